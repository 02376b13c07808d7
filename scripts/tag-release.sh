#!/usr/bin/env bash
# Commits the built Action on top of HEAD and tags it as vX.Y.Z and vX. It moves no branch and pushes nothing.
set -euo pipefail

tag="v$(node -p 'require("./package.json").version')"
export GIT_AUTHOR_NAME="Briefwright release" GIT_AUTHOR_EMAIL="release@localhost"
export GIT_COMMITTER_NAME="$GIT_AUTHOR_NAME" GIT_COMMITTER_EMAIL="$GIT_AUTHOR_EMAIL"
export GIT_INDEX_FILE="$(mktemp -d)/index"

git read-tree HEAD
git add --force dist/action
git tag "$tag" "$(git commit-tree "$(git write-tree)" -p HEAD -m "Release $tag")"
git tag --force "${tag%%.*}" "$tag"

name: Release

# Tags the version in package.json. The tag's commit is main plus the built Action, so that main holds no build output.
on:
  workflow_dispatch:

permissions: {}

concurrency:
  group: release

jobs:
  release:
    if: github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: npm test
      - run: bash scripts/tag-release.sh
      - name: Push the tags
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          tag="v$(node -p 'require("./package.json").version')"
          gh auth setup-git
          git push --atomic origin "refs/tags/$tag" "+refs/tags/${tag%%.*}"
          gh release create "$tag" --verify-tag --generate-notes

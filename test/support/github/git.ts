import { checkRefUpdate } from "../../../src/sandbox/activity/ref-rules.ts";
import { ApiError } from "../../../src/sandbox/errors.ts";
import { commitsBeyond, entryAt, readCommit } from "../../../src/sandbox/git/commits.ts";
import { TypedError } from "../../../src/sandbox/graphql/fields.ts";
import { commitIfAt, editsOf } from "../../../src/sandbox/graphql/mutations.ts";
import type { Credential } from "../../../src/sandbox/records.ts";
import { paged } from "../../../src/sandbox/rest/route.ts";
import type { World } from "../../../src/sandbox/world.ts";
import { wrapRoutes } from "./routes.ts";
import type { Settings } from "./settings.ts";

const CAPPED_BYTES = 16_000;

export function varyRulesets(world: World, settings: Settings) {
  function brokenRule(by: Credential, ref: string, sha: string) {
    const { customRefsEscapeRules, restrictedRefs, requireSignedCommits } = settings;
    if (customRefsEscapeRules && !/^refs\/(heads|tags)\//.test(ref)) return null;
    if (by.kind !== "user" && restrictedRefs !== null && ref.includes(restrictedRefs))
      return "Cannot update this protected ref.";
    if (!requireSignedCommits) return null;
    const branchHeads = world.git.refsUnder("refs/heads/").map(([, head]) => head);
    const areSigned = commitsBeyond(world.git, branchHeads, sha).every((commit) => world.signedCommits.has(commit));
    return areSigned ? null : "Commits must have verified signatures.";
  }

  checkRefUpdate.wrap(world, (usual, _, by, ref, sha) => {
    usual(world, by, ref, sha);
    const violation = sha && brokenRule(by, ref, sha);
    if (violation)
      throw new ApiError(settings.ruleViolationIs422 ? 422 : 409, `Repository rule violations found\n\n${violation}`);
  });

  wrapRoutes(world, {
    "GET ~/rules/branches/{branch}": (call, usual) =>
      settings.requireSignedCommits ? paged(call, ["required_signatures"], (type) => ({ type })) : usual(),
  });
}

export function varyOneCallCommits(world: World, settings: Settings) {
  editsOf.wrap(world, (usual, _, parent, input) => {
    if (settings.oneCallCommitsAreCapped && JSON.stringify(input.fileChanges?.additions ?? []).length > CAPPED_BYTES)
      throw new TypedError("UNPROCESSABLE", "The changes are too large.");
    return usual(world, parent, input).map((edit) => {
      const before = settings.oneCallCommitsKeepModes && edit.sha ? entryAt(world.git, parent, edit.path) : undefined;
      return before?.type === "blob" ? { ...edit, mode: before.mode } : edit;
    });
  });

  commitIfAt.wrap(world, (usual, _, by, branch, expected, commit) => {
    const head = world.git.branch(branch)!;
    const mayBeSame = settings.identicalCommitsBothSucceed && readCommit(world.git, head).parents.includes(expected);
    if (!mayBeSame || commit() !== head) usual(world, by, branch, expected, commit);
  });
}

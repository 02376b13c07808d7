import { ApiError } from "../errors.ts";
import { commitsBeyond, entryAt, readCommit } from "../git/commits.ts";
import type { Credential } from "../records.ts";
import type { World } from "../world.ts";
import { wrappable } from "../wrappable.ts";

const FORBIDDEN_IN_REF = /[\x00-\x20\x7f~^:?*[\\]|\.\.|@\{|\/[./]|\.lock(\/|$)|[./]$/;

function checkNewName(world: World, ref: string): void {
  if (!ref.startsWith("refs/") || ref.split("/").length < 3 || FORBIDDEN_IN_REF.test(ref)) {
    throw new ApiError(422, `${ref} is not a valid ref name.`);
  }
  const clashes = (other: string): boolean => other.startsWith(`${ref}/`) || ref.startsWith(`${other}/`);
  if ([...world.git.refs.keys()].some(clashes)) throw new ApiError(422, "Reference update failed");
}

function changesWorkflows(world: World, sha: string): boolean {
  const workflows = (commit: string): string | undefined => entryAt(world.git, commit, ".github/workflows")?.sha;
  const { parents } = readCommit(world.git, sha);
  return !(parents.length > 0 ? parents.map(workflows) : [undefined]).includes(workflows(sha));
}

/** Throws when GitHub would refuse to point `ref` at `sha`, or to delete it. */
export const checkRefUpdate = wrappable((world: World, by: Credential, ref: string, sha: string | null): void => {
  if (ref.startsWith("refs/pull/")) throw new ApiError(422, "refs/pull/* is read-only.");
  if (!world.git.refs.has(ref)) checkNewName(world, ref);
  if (sha === null) {
    if (ref === `refs/heads/${world.defaultBranch}`) throw new ApiError(422, "Cannot delete the default branch");
    return;
  }
  if (world.git.read(sha)?.type !== "commit") throw new ApiError(422, "Object does not exist");
  const branchHeads = world.git.refsUnder("refs/heads/").map(([, head]) => head);
  const arriving = commitsBeyond(world.git, branchHeads, sha);
  if (by.kind !== "user" && arriving.some((commit) => changesWorkflows(world, commit))) {
    throw new ApiError(
      403,
      "refusing to allow a GitHub App to create or update workflow without `workflows` permission",
    );
  }
});

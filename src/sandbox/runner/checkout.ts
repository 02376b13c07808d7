import { appendFileSync, cpSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { git } from "../../system/git.ts";
import { authenticate, authorize } from "../auth.ts";
import { found } from "../errors.ts";
import { FULL_NAME, type World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import type { BuiltInAction } from "./scope.ts";

/** A git folder with just this commit's history to the given depth, fetched once and copied for every job. */
function fetchedOnce(world: World, sha: string, depth: number): Promise<string> {
  return world.git.remember(`checkout ${sha} ${depth}`, async () => {
    const dir = join(world.dir, "checkouts", `${sha}-${depth}`);
    await git(world.dir, ["init", "--quiet", "--template=", dir]);
    await git(dir, [
      "fetch",
      "--quiet",
      "--keep",
      "--no-auto-gc",
      depth > 0 ? `--depth=${depth}` : "--update-shallow",
      world.git.dir,
      sha,
    ]);
    appendFileSync(
      join(dir, ".git/config"),
      `[remote "origin"]\nurl = ${world.repoPage}\nfetch = +refs/heads/*:refs/remotes/origin/*\n`,
    );
    return join(dir, ".git");
  });
}

interface Clone {
  sha: string;
  branch: string;
  token: string;
  masks: Set<string>;
  inputs: Parameters<BuiltInAction>[1];
}

export const cloneInto = wrappable(async (world, dir: string, clone: Clone): Promise<void> => {
  const { sha, branch, token, masks, inputs } = clone;
  const source = await fetchedOnce(world, sha, Number(inputs["fetch-depth"] || 1));
  rmSync(dir, { recursive: true, force: true });
  cpSync(source, join(dir, ".git"), { recursive: true });
  if (inputs["persist-credentials"] !== "false") {
    const basic = btoa(`x-access-token:${token}`);
    masks.add(basic);
    appendFileSync(join(dir, ".git/config"), `[http "${world.url}/"]\nextraheader = AUTHORIZATION: basic ${basic}\n`);
  }
  const folders = (inputs["sparse-checkout"] ?? "").split("\n").filter(Boolean);
  if (folders.length > 0) await git(dir, ["sparse-checkout", "set", "--cone", ...folders]);
  const onBranch = world.git.branch(branch) !== undefined;
  if (onBranch) writeFileSync(join(dir, ".git/packed-refs"), `${sha} refs/remotes/origin/${branch}\n`);
  await git(dir, ["checkout", "--quiet", "--force", ...(onBranch ? ["-B", branch] : ["--detach"]), sha]);
});

/** actions/checkout: a real shallow clone whose origin is the sandbox. */
export const checkout: BuiltInAction = async ({ world, github, workspace, token: jobToken, masks }, inputs) => {
  if (inputs.repository && inputs.repository !== FULL_NAME) throw new Error(`The sandbox holds only ${FULL_NAME}.`);
  const token = inputs.token || jobToken;
  authorize(found(authenticate(world, `token ${token}`), "Bad credentials"), "contents:read");
  const ref = inputs.ref || github.ref;
  const sha =
    ref === github.ref && !inputs.ref ? github.sha : found(world.git.resolve(ref), `Could not find the ref ${ref}.`);
  const branch = ref.replace(/^refs\/heads\//, "");

  const dir = resolve(workspace, inputs.path ?? "");
  await cloneInto(world, dir, { sha, branch, token, masks, inputs });
  return { ok: true, log: `Checked out ${ref} at ${sha}.`, outputs: { ref, commit: sha } };
};

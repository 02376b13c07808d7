import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { BRIEFS_DIR, featureBranch } from "../documents/paths.ts";
import type { State } from "../engine/state.ts";
import { gitBytes } from "../system/git.ts";
import { baseHead } from "./base.ts";
import { Branches } from "./branches.ts";
import type { Project } from "./project.ts";
import type { Thread, ThreadStore } from "./thread.ts";

/** From here on the feature's commits go to hidden refs, and the branches that it has stay where they are. */
export async function stopCommitting({ root }: Project, threads: ThreadStore, { feature }: State): Promise<void> {
  if (threads.read().noCommit) return;
  const [visible, hidden] = [new Branches(root, { noCommit: false }), new Branches(root, { noCommit: true })];
  for (const [branch, head] of await visible.heads()) {
    if (branch.split("--")[0] === featureBranch(feature)) await hidden.move(branch, await hidden.head(branch), head);
  }
  threads.change((thread) => {
    thread.noCommit = true;
  });
}

export function patchPath({ home }: Project, { feature }: State): string {
  return join(home, "patches", `${feature}.patch`);
}

/** The proven tasks as one patch. It leaves out the documents, which may be lying in the working folder already. */
export async function writePatch(project: Project, thread: Thread, state: State): Promise<string | null> {
  const head = await new Branches(project.root, thread).head(featureBranch(state.feature));
  if (!head) return null;
  const range = ["--merge-base", await baseHead(project, thread), head];
  const paths = [".", `:(exclude,literal)${BRIEFS_DIR}/${state.feature}`];
  const env = { GIT_LITERAL_PATHSPECS: "0" };
  const patch = await gitBytes(project.root, ["diff-tree", "-p", "--binary", ...range, "--", ...paths], { env });
  if (patch.length === 0) return null;
  const path = patchPath(project, state);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, patch);
  return path;
}

import { featureBranch } from "../../documents/paths.ts";
import type { EffectOf, ResultOf } from "../../engine/effects.ts";
import { Branches } from "../branches.ts";
import type { FeatureContext } from "../context.ts";
import { signerFor } from "../conventions.ts";
import type { Pull } from "../thread.ts";

/** A branch has one open pull request at most, which makes this safe to repeat. */
export function openPull({ threads }: FeatureContext, pull: Pick<Pull, "branch" | "title" | "draft">): number {
  return threads.change(({ pulls }) => {
    const open = pulls.find(({ branch, state }) => branch === pull.branch && state === "open");
    if (open) return open.number;
    const number = pulls.length + 1;
    pulls.push({ ...pull, number, state: "open" });
    return number;
  });
}

function changePull({ threads }: FeatureContext, number: number, change: Partial<Pull>): void {
  threads.change(({ pulls }) => {
    const pull = pulls.find((other) => other.number === number);
    if (pull && pull.state !== "merged") Object.assign(pull, change);
  });
}

export function updatePull(
  context: FeatureContext,
  { pull, open, draft }: Omit<EffectOf<"update-pull">, "type" | "id">,
): void {
  changePull(context, pull, {
    ...(open !== undefined && { state: open ? "open" : "closed" }),
    ...(draft !== undefined && { draft }),
  });
}

async function whyNotIntoBase({ thread }: FeatureContext, branches: Branches): Promise<string | null> {
  const { branch } = thread.base;
  if (thread.noCommit) return "This feature was run with --no-commit.";
  if (branch === null || !(await branches.head(branch))) return "The feature has no branch to go back to.";
  return (await branches.isCheckedOut(branch)) ? `${branch} is checked out, so it is yours to change.` : null;
}

/** A task becomes one commit on the feature branch. The feature keeps those commits. */
export async function mergePull(context: FeatureContext, effect: EffectOf<"merge">): Promise<ResultOf<"merge">> {
  const { thread, state, project } = context;
  const isTask = effect.task !== null;
  const branches = isTask
    ? context.branches
    : new Branches(project.root, { noCommit: false }, () => signerFor(context, thread));
  const obstacle = isTask ? null : await whyNotIntoBase(context, branches);
  if (obstacle) return { merged: false, conflict: false, message: obstacle };
  const target = isTask ? featureBranch(state.feature) : (thread.base.branch ?? "");
  const title = thread.pulls.find(({ number }) => number === effect.pull)?.title ?? state.title;
  if (!(await branches.merge(target, effect.sha, { title, squash: isTask, effect })))
    return { merged: false, conflict: true, message: `It conflicts with ${target}.` };
  changePull(context, effect.pull, { state: "merged", merged: effect.sha });
  return { merged: true };
}

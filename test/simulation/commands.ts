import { CONFIG_PATH } from "../../src/documents/config.ts";
import { documentPath } from "../../src/documents/paths.ts";
import { findTask, type State } from "../../src/engine/state.ts";
import { entryAt } from "../../src/sandbox/git/commits.ts";
import type { Desk } from "./desk.ts";

// Every command is given together with what it must bring about. The check is made on the very write that read it,
// so that nothing else can have had the effect in its place.

export const noEffect = (command: string) => `${command} had no effect`;

export async function command(desk: Desk, text: string, hasEffect: (after: State, before: State) => unknown, who = 0) {
  const verb = text.split(" ")[0]!;
  const { before, after } = await desk.say(`/brief ${text}`, who);
  desk.rig.demand(hasEffect(after, before), noEffect(verb));
  desk.rig.played.add(`/brief ${verb}`);
  return after;
}

/** For an effect that takes a while. People meanwhile do what the work is held up for. */
export async function until(desk: Desk, what: string, hasHappened: () => unknown) {
  desk.rig.awaited.add(noEffect(what));
  while (!hasHappened()) {
    await desk.rig.luck.pause(1000, 60_000);
    if (!hasHappened()) await unblock(desk);
  }
  desk.rig.awaited.delete(noEffect(what));
}

const documentIds = ({ rig: { world }, branch, state }: Desk) =>
  (["brief", "plan"] as const)
    .map((name) => entryAt(world.git, world.git.branch(branch())!, documentPath(state().feature, name))?.sha)
    .join();

/** The person has read the proposal that the bot last showed, whatever the branch holds by now. */
export function approve(desk: Desk) {
  const { seen } = desk.state();
  const shown = [seen.brief, seen.plan].join();
  desk.word.approved.add(shown);
  return command(
    desk,
    "approve",
    ({ locked }) => [locked?.brief, locked?.plan].join() === shown || documentIds(desk) !== shown,
    1,
  );
}

export function answer(desk: Desk, task: string) {
  const isForAnAgent = findTask(desk.state(), task)!.kind === "auto";
  const text = isForAnAgent ? `Use ${desk.rig.newWish("answer")}.` : "Yes";
  return command(desk, `answer ${task} ${text}`, (after) => findTask(after, task)!.status !== "asking");
}

export function verify(desk: Desk) {
  desk.word.verifications++;
  return command(desk, "verify", ({ phase }) => phase !== "ready");
}

export function drop(desk: Desk, task: string) {
  return command(desk, `drop ${task}`, (after) => ["dropped", "done"].includes(findTask(after, task)!.status));
}

export function retryTask(desk: Desk, task: string, text = `retry ${task}`) {
  // Naming the task asks for an agent, whatever work it has.
  if (text.includes(task)) desk.rig.writeOff(desk.issue, task);
  return command(desk, text, (after) => !["failed", "dropped"].includes(findTask(after, task)!.status));
}

async function clearProblem(desk: Desk) {
  const { rig, state } = desk;
  const swapped = rig.played.has("change swapped late") && state().parked.find(({ type }) => type === "publish");
  if (swapped && swapped.type === "publish" && JSON.stringify(state().problem).includes("has expired or changed")) {
    await drop(desk, swapped.task);
    await retryTask(desk, swapped.task);
    return;
  }
  if (state().problemKey?.kind === "refused") rig.settings.actionsMayOpenPulls = true;
  await command(desk, "retry", ({ problem }) => problem === null);
}

/** Once the first day's budget has held the work back and the second day's is spent too, it is lifted. */
function liftDailyBudget({ rig, push }: Desk) {
  rig.played.add("daily budget");
  if (new Date().getUTCHours() > 12 || rig.word.dailyUsd === 100) return;
  const { config } = rig.scenario;
  rig.word.dailyUsd = 100;
  push(rig.world.defaultBranch, CONFIG_PATH, () =>
    JSON.stringify({ ...config, budget: { ...config.budget, daily_usd: 100 } }),
  );
}

/** Does what the bot asks for when it cannot go on. Returns whether it was held up. */
export async function unblock(desk: Desk): Promise<boolean> {
  const { problem, emptyBudget, spentUsd } = desk.state();
  if (problem) await clearProblem(desk);
  else if (emptyBudget === "daily") liftDailyBudget(desk);
  else if (emptyBudget === "feature") {
    const amount = Math.ceil(spentUsd) + 1;
    desk.word.budgetUsd = amount;
    await command(desk, `budget ${amount}`, ({ budgetUsd }) => budgetUsd === amount);
  }
  return Boolean(problem) || emptyBudget === "feature";
}

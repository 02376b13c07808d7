import { CLEAR_REQUEST } from "../support/plans.ts";
import { answer, approve, command, retryTask, unblock, until } from "./commands.ts";
import { type Desk, deskOf } from "./desk.ts";
import { COMMAND_EPISODES, type Episode, MOMENTS } from "./episodes.ts";
import { GIT_EPISODES } from "./git-episodes.ts";
import type { Rig } from "./rig.ts";

export const ANSWERS = ["1. It writes every greeting to `first.csv`.", "2. `export()` returns 42 for a full log."];

const isInterviewed = ({ rig, issue }: Desk) => issue === 1 && rig.scenario.twists.has("interview");

async function interview(desk: Desk) {
  const { state, say } = desk;
  const { after } = await say("/brief");
  desk.rig.demand(after.phase !== "idle", "start had no effect");
  await until(desk, "start", () => state().interview?.rounds.length);
  await Promise.all(ANSWERS.map((text, who) => say(text, who)));
  desk.rig.played.add("interview");
  if (state().phase === "interview") await command(desk, "skip", () => true);
  await until(desk, "skip", () => state().phase !== "interview");
}

async function askForPlan(desk: Desk) {
  const { rig, issue, act } = desk;
  if (isInterviewed(desk)) await interview(desk);
  if (rig.scenario.twists.has("plan label")) {
    act("POST", `issues/${issue}/labels`, { labels: ["brief:plan"] });
    rig.played.add("plan label");
    await rig.luck.pause(1000, 60_000);
    // With no feature yet there is no sweep, and so nothing makes up for a lost event but another.
    if (!desk.state()) await desk.say("/brief status");
    await until(desk, "the label", () => desk.state().planRequest || desk.state().seen.plan);
  } else await command(desk, "plan", ({ planRequest }) => planRequest);
  if (issue === 2 && rig.scenario.twists.has("after")) {
    await command(desk, "after #1", ({ after }) => after.includes(1));
    desk.word.waitsFor = 1;
    rig.played.add("after");
  }
}

async function mergeFeature(desk: Desk) {
  desk.word.isMergeAskedFor = true;
  await command(desk, "merge", () => true);
  const isHeldBack = ({ phase, proposal } = desk.state()) => phase !== "ready" || proposal;
  await until(desk, "merge", () => desk.pull(desk.state().pull)!.merge || isHeldBack());
}

/** Any proven pull request, in any order: a stacked one may so be merged before what it builds on. */
function mergeTask({ rig, state, request, pull }: Desk) {
  const task = rig.luck.pick(state().tasks.filter(({ status }) => status === "review"));
  if (!task || pull(task.pull)?.state !== "open" || rig.scenario.config.merge === "auto") return;
  const isStacked = Object.keys(task.stackedOn).length > 0;
  if (rig.luck.chance(0.5) || (rig.scenario.isOneSitting && state().runs.length + state().outbox.length > 0)) return;
  const merge = { sha: task.provenHead, merge_method: rig.scenario.mergeMethod };
  // GitHub refuses when the branch has moved or conflicts, and the person then waits.
  let { status } = request("PUT", `pulls/${task.pull}/merge`, merge);
  if (status === 405 && merge.merge_method === "rebase")
    ({ status } = request("PUT", `pulls/${task.pull}/merge`, { ...merge, merge_method: "squash" }));
  rig.trace(`merge of ${task.id}: ${status}`);
  if (status === 200 && isStacked) rig.played.add("merge out of order");
}

/** What the bot asks of people, and nothing to repair it. */
async function doWhatIsAsked(desk: Desk) {
  const { phase, proposal, tasks, refinements, fixRequests } = desk.state();
  const [asking, failed] = ["asking", "failed"].map((wanted) => tasks.find(({ status }) => status === wanted));
  if (proposal?.comment && refinements.length === 0) await approve(desk);
  else if (asking) await answer(desk, asking.id);
  else if (failed) await retryTask(desk, failed.id, desk.rig.luck.pick(["retry", `retry ${failed.id}`]));
  else if (phase !== "ready") mergeTask(desk);
  else if (!proposal && refinements.length + fixRequests.length === 0) await mergeFeature(desk);
}

async function follow(desk: Desk) {
  const { rig, issue, state } = desk;
  const drawn = Object.entries({ ...COMMAND_EPISODES, ...GIT_EPISODES }).filter(
    ([name]) => issue === 1 && rig.scenario.twists.has(name as never),
  );
  const fromSomeMoment = ({ moments, play }: Episode) => ({
    moments: moments.slice(rig.luck.between(0, moments.length)),
    play,
  });
  const episodes = new Map(drawn.map(([name, episode]) => [name, fromSomeMoment(episode)]));

  async function playEpisode() {
    for (const [name, { moments, play }] of episodes) {
      if (!moments.some((moment) => MOMENTS[moment](state())) || (await play(desk)) === false) continue;
      episodes.delete(name);
      rig.played.add(name);
      return true;
    }
    return false;
  }

  await askForPlan(desk);
  while (state().phase !== "done") {
    const isMerged = desk.pull(state().pull)?.merge;
    if (!isMerged && !(await unblock(desk)) && !(await playEpisode())) await doWhatIsAsked(desk);
    await rig.luck.pause(200, rig.luck.pick([3000, 120_000]));
  }
}

/** Two maintainers take each issue to its merge, with the episodes that the seed has drawn. */
export function startPeople(rig: Rig) {
  const desks = rig.scenario.issues.map((issue) => deskOf(rig, issue));
  desks[0]!.act("POST", "labels", { name: "brief:plan" });
  for (const desk of desks) {
    const body = isInterviewed(desk) ? "We should be able to export stuff." : CLEAR_REQUEST;
    desk.act("POST", "issues", { title: desk.issue === 1 ? "Add an export" : "Greet visitors", body });
  }
  return Promise.all(desks.map(follow));
}

import { play, prepare } from "../src/sandbox/demo/play.ts";
import { scenarios } from "../src/sandbox/demo/scenarios.ts";
import { actionInProcess } from "../test/support/action-in-process.ts";
import type { Hosted } from "../test/support/sandbox.ts";
import { changesIn, inSetting, isOurs, isWrite, jobsRun, type Setting } from "./setting.ts";

// Whole features as a user meets them, on the Action alone, from the first command to the merge. Requests are counted
// as in traffic.ts. The scripted agent is a command agent, so no examiner runs, which would add no job.

const HOURS_IN_MONTH = 720;
const CHAIN_OF_FIVE = Object.fromEntries(
  [1, 2, 3, 4, 5].map((n) => [`T${n}`, { depends_on: n > 1 ? [`T${n - 1}`] : [] }]),
);

function costOf(name: string, hosted: Hosted): Record<string, number> {
  const requests = hosted.sandbox.requests.filter(isOurs);
  return {
    [`${name}_jobs`]: jobsRun(hosted),
    [`${name}_writes`]: requests.filter(isWrite).length,
    [`${name}_changes`]: changesIn(requests),
    [`${name}_requests`]: requests.length,
  };
}

async function oneTask(setting: Setting): Promise<object> {
  for (const command of ["plan", "approve", "merge"]) await setting.maintainer.comment(1, `/brief ${command}`);
  if ((await setting.state()).phase !== "done") throw new Error("The one-task feature did not finish.");
  return costOf("one_task", setting);
}

async function threeTasks(): Promise<object> {
  const { story } = scenarios;
  if (!story) throw new Error("The demo has no story.");
  const demo = await prepare(story, "action", { runAction: actionInProcess });
  try {
    if ((await demo.maintainer.state(await play(demo, story)))?.phase !== "done")
      throw new Error("The demo's feature did not finish.");
    return costOf("three_task", demo.hosted);
  } finally {
    await demo.close();
  }
}

/** In one sitting, a reviewer merges the pull requests that were waiting when it began. */
async function sittings({ maintainer, propose, state }: Setting): Promise<number> {
  await propose(CHAIN_OF_FIVE);
  await maintainer.comment(1, "/brief approve");
  for (let count = 0; ; count++) {
    const { tasks } = await state();
    if (tasks.every(({ status }) => status === "done")) return count;
    const waiting = tasks.flatMap(({ status, pull }) => (status === "review" && pull ? [pull] : []));
    if (waiting.length === 0) throw new Error("The chain of five is stuck.");
    for (const pull of waiting) await maintainer.merge(pull);
  }
}

/** Every hourly tick of a month, of which GitHub runs those whose workflow is switched on. */
async function jobsInIdleMonth(setting: Setting): Promise<number> {
  const before = jobsRun(setting);
  for (let hour = 0; hour < HOURS_IN_MONTH; hour++) await setting.sweep();
  return jobsRun(setting) - before;
}

/** GitHub adds a workflow switched on, so the first tick after an install runs one job, which switches it off. */
async function idleMonths(setting: Setting): Promise<object> {
  const install_jobs = await jobsInIdleMonth(setting);
  await setting.maintainer.comment(1, "/brief");
  await setting.maintainer.comment(1, "/brief cancel");
  return { install_jobs, idle_month_jobs: await jobsInIdleMonth(setting) };
}

export async function measureFeatures(): Promise<object> {
  return {
    ...(await inSetting("action", {}, oneTask)),
    ...(await threeTasks()),
    sittings: await inSetting("action", { start: "proven" }, sittings),
    ...(await inSetting("action", {}, idleMonths)),
  };
}

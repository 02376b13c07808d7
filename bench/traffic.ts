import { setTimeout as sleep } from "node:timers/promises";
import type { Hosting } from "../src/sandbox/hosted.ts";
import { CLEAR_REQUEST } from "../test/support/plans.ts";
import { changesIn, inSetting, isWrite, jobsRun, type Setting } from "./setting.ts";

// A ten-task feature from approval to its merge, with every task passing at its first attempt. Every API request of
// the app and the jobs is counted, but not git fetches, artifact uploads or the maintainer's own. The figures are the
// worst of the set-ups. A write is a request that changes anything, since GitHub does not say which ones create content.

const AFTER = {
  T1: [],
  T2: [],
  T3: [],
  T4: ["T1"],
  T5: ["T1", "T2"],
  T6: ["T3"],
  T7: ["T4"],
  T8: ["T5", "T6"],
  T9: ["T7"],
  T10: ["T8", "T9"],
};
const ANSWER = /addComment|addReaction/;
const TEN_TASKS = Object.fromEntries(Object.entries(AFTER).map(([id, depends_on]) => [id, { depends_on }]));

async function buildAndMerge({ maintainer, state }: Setting): Promise<void> {
  await maintainer.comment(1, "/brief approve");
  for (const _task of Object.keys(AFTER)) {
    const pull = (await state()).tasks.find(({ status }) => status === "review")?.pull;
    if (pull) await maintainer.merge(pull);
  }
  await maintainer.comment(1, "/brief merge");
  if ((await state()).phase !== "done") throw new Error("The ten-task feature did not finish.");
}

function perTask(
  hosting: Hosting,
  merge: string,
): Promise<Record<"writes" | "changes" | "requests" | "runner_jobs", number>> {
  return inSetting(hosting, { merge }, async (setting) => {
    await setting.propose(TEN_TASKS);
    const jobsBefore = jobsRun(setting);
    const requests = await setting.requestsDuring(() => buildAndMerge(setting));
    return {
      writes: requests.filter(isWrite).length / 10,
      changes: changesIn(requests) / 10,
      requests: requests.length / 10,
      runner_jobs: jobsRun(setting) - jobsBefore,
    };
  });
}

/** Holds requests in batches, so that those made side by side count as one round trip. */
async function roundTripsToAnswer({ sandbox, maintainer }: Setting, issue: number, command: string): Promise<number> {
  let [rounds, answeredIn] = [0, 0];
  let batch: Promise<unknown> | null = null;
  const undo = sandbox.intercept(async (traffic) => {
    if (traffic.kind !== "request" || traffic.token === "user" || answeredIn > 0) return undefined;
    if (!batch) rounds++;
    if (ANSWER.test(JSON.stringify(traffic.body ?? ""))) answeredIn = rounds;
    await (batch ??= sleep(100).then(() => (batch = null)));
    return undefined;
  });
  await maintainer.comment(issue, command).finally(undo);
  return answeredIn;
}

function idleCost(hosting: Hosting): Promise<{ requests: number; jobs: number }> {
  return inSetting(hosting, {}, async (setting) => {
    const requests = await setting.requestsDuring(() => setting.maintainer.comment(1, "An ordinary comment."));
    return { requests: requests.length, jobs: jobsRun(setting) };
  });
}

export async function measureTraffic(): Promise<object> {
  const features = {
    action_auto: await perTask("action", "auto"),
    action_manual: await perTask("action", "manual"),
    app_manual: await perTask("app", "manual"),
  };
  const idle = [await idleCost("app"), await idleCost("action")];
  const round_trips_to_answer = await inSetting("action", {}, async (setting) => ({
    first_in_repository: await roundTripsToAnswer(setting, 1, "/brief"),
    first_on_issue: await roundTripsToAnswer(
      setting,
      await setting.maintainer.openIssue("Another", CLEAR_REQUEST),
      "/brief",
    ),
    later: await roundTripsToAnswer(setting, 1, "/brief status"),
  }));
  return {
    writes_per_task: Math.max(...Object.values(features).map(({ writes }) => writes)),
    requests_per_task: Math.max(...Object.values(features).map(({ requests }) => requests)),
    ten_task_feature: features,
    idle_event_requests: Math.max(...idle.map(({ requests }) => requests)),
    idle_event_runner_jobs: Math.max(...idle.map(({ jobs }) => jobs)),
    round_trips_to_answer,
  };
}

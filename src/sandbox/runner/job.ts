import { type Contexts, holds, type Status } from "../../setup/ci/evaluate.ts";
import { messageOf } from "../../system/errors.ts";
import { addCheckRun, completeCheckRun } from "../activity/checks.ts";
import type { Conclusion, Credential, JobRecord, Permissions } from "../records.ts";
import { ACTIONS_BOT, now, type World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { inTurn } from "./concurrency.ts";
import { child, textOf, textsOf } from "./expressions.ts";
import { withMachine } from "./machine.ts";
import type { RunScope } from "./scope.ts";
import { runSteps } from "./steps.ts";
import type { Job } from "./workflow.ts";

const SCOPES = ["actions", "checks", "contents", "issues", "pull_requests", "statuses"];
const DEFAULT_TIMEOUT_MINUTES = 360;
/** The events whose jobs show as checks on a pull request. */
const CHECKED_EVENTS = ["push", "pull_request", "pull_request_review"];

/** A job's own setting replaces the workflow's. Naming any scope leaves the others with nothing. */
function permissionsOf({ workflow }: RunScope, job: Job): Permissions {
  const setting = child(job.token, "permissions") ?? child(workflow.root, "permissions");
  const all = textOf(setting).replace("-all", "");
  const named = setting ? Object.entries(textsOf(setting)) : [["contents", "read"]];
  const levels = all
    ? SCOPES.map((scope) => [scope, all])
    : named.map(([scope = "", level]) => [scope.replaceAll("-", "_"), level]);
  return { ...Object.fromEntries(levels.filter(([, level]) => level !== "none")), metadata: "read" };
}

export const performJob = wrappable(
  async (
    world: World,
    scope: RunScope,
    job: Job,
    record: JobRecord,
    contexts: Contexts,
    stop: AbortController,
  ): Promise<Conclusion> => {
    const { run } = scope;
    record.status = "in_progress";
    const { name, permissions } = record;
    const credential: Credential = {
      kind: "job",
      account: ACTIONS_BOT,
      permissions,
      expiresAt: Infinity,
      job: { runId: run.id, name },
    };
    const check = CHECKED_EVENTS.includes(run.event) ? addCheckRun(world, credential, name, run.sha) : undefined;
    if (check)
      Object.assign(check, {
        id: record.id,
        status: "in_progress",
        detailsUrl: `${world.repoPage}/actions/runs/${run.id}/job/${record.id}`,
      });
    const minutes = Number(textOf(child(job.token, "timeout-minutes"), contexts)) || DEFAULT_TIMEOUT_MINUTES;
    const timeout = setTimeout(() => stop.abort(), minutes * 60_000);
    let conclusion: Conclusion = "failure";
    try {
      conclusion = await withMachine(scope, record, credential, (machine) =>
        runSteps(machine, job, contexts, stop.signal),
      );
      return conclusion;
    } finally {
      clearTimeout(timeout);
      if (check) completeCheckRun(world, credential, check, conclusion);
    }
  },
);

async function conclude(scope: RunScope, job: Job, record: JobRecord, earlier: JobRecord[]): Promise<Conclusion> {
  const { world, run, github, vars } = scope;
  const direct = earlier.filter(({ name }) => job.needs.includes(name));
  const needs = Object.fromEntries(
    direct.map(({ name, conclusion, outputs }) => [name, { result: conclusion, outputs }]),
  );
  const contexts = { github, vars, inputs: run.inputs, needs };
  const status = (): Status => ({
    cancelled: run.stop.signal.aborted,
    success: !run.stop.signal.aborted && earlier.every(({ conclusion }) => conclusion === "success"),
    failure: earlier.some(({ conclusion }) => conclusion === "failure"),
  });
  if (!holds(job.condition, contexts, status())) return "skipped";

  const stop = new AbortController();
  // Cancelling a run spares the jobs whose condition still holds, such as `always()`.
  run.stop.signal.addEventListener("abort", () => holds(job.condition, contexts, status()) || stop.abort());
  let conclusion: Conclusion = "cancelled";
  await inTurn(world, { token: child(job.token, "concurrency"), contexts }, stop, async () => {
    if (!world.shutdown.signal.aborted) conclusion = await performJob(world, scope, job, record, contexts, stop);
  });
  return conclusion;
}

/** `earlier` holds every job that this one waited for, directly or not. */
export async function runJob(scope: RunScope, job: Job, earlier: JobRecord[]): Promise<JobRecord> {
  const record: JobRecord = {
    id: scope.world.nextId(),
    name: job.name,
    status: "queued",
    conclusion: null,
    permissions: permissionsOf(scope, job),
    outputs: {},
    steps: [],
    startedAt: now(),
    completedAt: null,
  };
  scope.run.jobs.push(record);
  const conclusion = await conclude(scope, job, record, earlier).catch((error) => {
    record.steps.push({ name: "Set up job", conclusion: "failure", log: messageOf(error), summary: "" });
    return "failure";
  });
  return Object.assign(record, { status: "completed", conclusion, completedAt: now() });
}

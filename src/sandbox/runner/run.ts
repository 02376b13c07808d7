import { messageOf } from "../../system/errors.ts";
import { emit } from "../activity/events.ts";
import { runJson, workflowJson } from "../json/runs.ts";
import type { Credential, JobRecord, Payload, Run } from "../records.ts";
import { FULL_NAME, now, OWNER, REPO_ID, type World } from "../world.ts";
import { inTurn } from "./concurrency.ts";
import { child, textOf } from "./expressions.ts";
import { runJob } from "./job.ts";
import type { RunScope } from "./scope.ts";
import type { Job, Workflow } from "./workflow.ts";

export interface WorkflowFile {
  id: number;
  path: string;
  workflow: Workflow | Error;
}

/** The commit that a run takes its workflow from. For a pull request it is the merge commit, and not the head. */
export interface Source {
  ref: string;
  sha: string;
  head: { ref: string; sha: string };
  base?: string;
}

export interface Trigger extends Source {
  event: string;
  payload: Payload;
  by: Credential;
  inputs: Record<string, unknown>;
  needsApproval?: boolean;
}

function githubContext(world: World, run: Run, trigger: Trigger): RunScope["github"] {
  return {
    event: trigger.payload,
    event_name: trigger.event,
    ref: trigger.ref,
    ref_name: trigger.ref.replace(/^refs\/\w+\//, ""),
    sha: trigger.sha,
    head_ref: trigger.base ? trigger.head.ref : "",
    base_ref: trigger.base ?? "",
    actor: trigger.by.account.login,
    repository: FULL_NAME,
    repository_id: String(REPO_ID),
    repository_owner: OWNER,
    run_id: String(run.id),
    run_number: String(run.number),
    run_attempt: "1",
    workflow: run.workflow.name,
    workflow_ref: `${FULL_NAME}/${run.workflow.path}@${trigger.ref}`,
    server_url: world.url,
    api_url: world.apiUrl,
    graphql_url: `${world.apiUrl}/graphql`,
  };
}

function announceRun(world: World, run: Run, action: string): void {
  run.updatedAt = now();
  emit(world, run.startedBy, "workflow_run", {
    action,
    workflow: workflowJson(world, run),
    workflow_run: runJson(world, run),
  });
}

function finish(world: World, run: Run, conclusion: Run["conclusion"]): void {
  Object.assign(run, { status: "completed", conclusion });
  announceRun(world, run, "completed");
}

async function runJobs(scope: RunScope): Promise<void> {
  const { world, run, workflow } = scope;
  // A job's promise gives its own record and those of all the jobs that it waited for.
  const started = new Map<Job, Promise<JobRecord[]>>();
  const start = (job: Job): Promise<JobRecord[]> => {
    const needed = workflow.jobs.filter(({ name }) => job.needs.includes(name));
    const records =
      started.get(job) ??
      Promise.all(needed.map(start)).then(async (earlier) => [
        ...earlier.flat(),
        await runJob(scope, job, earlier.flat()),
      ]);
    started.set(job, records);
    return records;
  };
  run.status = "in_progress";
  announceRun(world, run, "in_progress");
  await Promise.all(workflow.jobs.map(start));
}

async function execute(scope: RunScope): Promise<void> {
  const { world, run, workflow, github, vars } = scope;
  const contexts = { github, vars, inputs: run.inputs };
  try {
    run.title = textOf(child(workflow.root, "run-name"), contexts).trim() || run.title;
    announceRun(world, run, "requested");
    run.status = "pending";
    await inTurn(world, { token: child(workflow.root, "concurrency"), contexts }, run.stop, () => runJobs(scope));
  } catch (error) {
    run.error = messageOf(error);
    return finish(world, run, "startup_failure");
  }
  const worst = (["failure", "cancelled", "success"] as const).find((result) =>
    run.jobs.some((job) => job.conclusion === result),
  );
  finish(world, run, run.stop.signal.aborted ? "cancelled" : (worst ?? "skipped"));
}

export function startRun(world: World, { id, path, workflow }: WorkflowFile, trigger: Trigger): Run {
  const name = (!(workflow instanceof Error) && textOf(child(workflow.root, "name"))) || path;
  const run: Run = {
    id: world.nextId(),
    number: world.runs.filter((other) => other.workflow.id === id).length + 1,
    workflow: { id, path, name },
    title: name,
    event: trigger.event,
    inputs: trigger.inputs,
    branch: trigger.head.ref,
    sha: trigger.head.sha,
    startedBy: trigger.by,
    status: "queued",
    conclusion: null,
    jobs: [],
    artifacts: [],
    createdAt: now(),
    updatedAt: now(),
    stop: new AbortController(),
  };
  world.runs.push(run);
  if (workflow instanceof Error) {
    run.error = workflow.message;
    finish(world, run, "startup_failure");
    return run;
  }
  const begin = (): void => {
    if (trigger.ref.startsWith("refs/pull/")) world.git.setRef(trigger.ref, trigger.sha);
    const scope = { world, run, workflow, github: githubContext(world, run, trigger), vars: { ...world.vars } };
    // The request that caused the run finishes its own changes first.
    world.track(Promise.resolve(scope).then(execute));
  };
  if (trigger.needsApproval) {
    run.approve = (by) => {
      Object.assign(run, { status: "queued", conclusion: null, startedBy: by, approve: undefined });
      begin();
    };
    finish(world, run, "action_required");
  } else begin();
  return run;
}

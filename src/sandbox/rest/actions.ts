import { randomUUID } from "node:crypto";
import * as z from "zod";
import { ApiError, found, parse } from "../errors.ts";
import { artifactJson, jobJson, runJson, runUrls } from "../json/runs.ts";
import type { Run } from "../records.ts";
import { dispatchWorkflow } from "../runner/dispatch.ts";
import { jobLog } from "../runner/log.ts";
import { workflowFileNamed } from "../runner/triggers.ts";
import type { World } from "../world.ts";
import { type Call, NO_CONTENT, ok, paged, type Reply, type Route, route } from "./route.ts";

const Dispatch = z.object({
  ref: z.string(),
  inputs: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String)).default({}),
  return_run_details: z.boolean().optional(),
});

function runOf({ world, param }: Call): Run {
  return found(world.runs.find(({ id }) => id === Number(param("run_id"))));
}

function createdMatches(run: Run, filter: string | undefined): boolean {
  if (!filter) return true;
  const [, operator = "", time = ""] = /^([<>]=?)(.+)$/.exec(filter) ?? [];
  const difference = Date.parse(run.createdAt) - Date.parse(time);
  if (Number.isNaN(difference))
    throw new ApiError(422, "The sandbox reads `created` only as <, <=, > or >= and a time.");
  if (difference === 0) return operator.endsWith("=");
  return operator.startsWith(difference > 0 ? ">" : "<");
}

function listRuns(call: Call, runs: Run[]): Reply {
  const { event, branch, head_sha, status, created } = call.query;
  const matching = runs
    .filter((run) => run.event === (event ?? run.event) && run.branch === (branch ?? run.branch))
    .filter((run) => run.sha === (head_sha ?? run.sha) && createdMatches(run, created))
    .filter((run) => !status || run.status === status || run.conclusion === status);
  return paged(call, matching.reverse(), (run) => runJson(call.world, run), "workflow_runs");
}

function redirectToDownload(world: World, type: string, bytes: Uint8Array): Reply {
  const path = `/downloads/${randomUUID()}`;
  world.downloads.set(path, { type, bytes });
  return { status: 302, headers: { location: world.url + path } };
}

export const actionRoutes: Route[] = [
  route("POST ~/actions/workflows/{workflow_id}/dispatches", "actions:write", ({ world, by, param, body }) => {
    const { ref, inputs, return_run_details } = parse(Dispatch, body);
    const file = workflowFileNamed(world, param("workflow_id"));
    const run = dispatchWorkflow(world, by, file, ref, inputs);
    return return_run_details ? ok({ workflow_run_id: run.id, ...runUrls(world, run) }) : NO_CONTENT;
  }),

  route("GET ~/actions/workflows/{workflow_id}/runs", "actions:read", (call) => {
    const { id } = workflowFileNamed(call.world, call.param("workflow_id"));
    return listRuns(
      call,
      call.world.runs.filter((run) => run.workflow.id === id),
    );
  }),

  route("PUT ~/actions/workflows/{workflow_id}/enable", "actions:write", ({ world, param }) => {
    world.disabledWorkflows.delete(workflowFileNamed(world, param("workflow_id")).path);
    return NO_CONTENT;
  }),

  route("PUT ~/actions/workflows/{workflow_id}/disable", "actions:write", ({ world, param }) => {
    const { path } = workflowFileNamed(world, param("workflow_id"));
    if (world.disabledWorkflows.has(path)) throw new ApiError(403, "Unable to disable a workflow that is not active.");
    world.disabledWorkflows.add(path);
    return NO_CONTENT;
  }),

  route("POST ~/actions/runs/{run_id}/approve", "actions:write", (call) => {
    const { approve } = runOf(call);
    if (!approve || call.by.kind === "job") throw new ApiError(403, "This run is not waiting for your approval.");
    approve(call.by);
    return { status: 201, body: {} };
  }),

  route("GET ~/actions/runs", "actions:read", (call) => listRuns(call, call.world.runs)),
  route("GET ~/actions/runs/{run_id}", "actions:read", (call) => ok(runJson(call.world, runOf(call)))),

  route("POST ~/actions/runs/{run_id}/cancel", "actions:write", (call) => {
    const run = runOf(call);
    if (run.status === "completed") throw new ApiError(409, "Cannot cancel a workflow run that is completed.");
    run.stop.abort();
    return { status: 202, body: {} };
  }),

  route("GET ~/actions/runs/{run_id}/jobs", "actions:read", (call) => {
    const run = runOf(call);
    return paged(call, run.jobs, (job) => jobJson(call.world, run, job), "jobs");
  }),

  route("GET ~/actions/runs/{run_id}/artifacts", "actions:read", (call) => {
    const run = runOf(call);
    const artifacts = run.artifacts.filter(({ name }) => name === (call.query.name ?? name));
    return paged(call, artifacts, (artifact) => artifactJson(call.world, run, artifact), "artifacts");
  }),

  route("GET ~/actions/artifacts/{artifact_id}/{archive_format}", "actions:read", ({ world, param }) => {
    const artifact = world.runs.flatMap((run) => run.artifacts).find(({ id }) => id === Number(param("artifact_id")));
    return redirectToDownload(world, "application/zip", found(artifact).zip);
  }),

  route("GET ~/actions/jobs/{job_id}/logs", "actions:read", ({ world, param }) => {
    const job = world.runs.flatMap((run) => run.jobs).find(({ id }) => id === Number(param("job_id")));
    const hasLog = job?.status === "completed" && job.conclusion !== "skipped";
    return redirectToDownload(world, "text/plain", Buffer.from(jobLog(found(hasLog ? job : null))));
  }),
];

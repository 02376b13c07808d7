import type {
  BranchFilterConfig,
  TagFilterConfig,
  TypesFilterConfig,
} from "@actions/workflow-parser/model/workflow-template";
import * as z from "zod";
import { isListed } from "../../github/push-workflows.ts";
import { userCredential } from "../auth.ts";
import { ApiError, found } from "../errors.ts";
import { entryAt, mergedTree, readCommit, writeCommit } from "../git/commits.ts";
import { readBlob } from "../git/trees.ts";
import { type Credential, isPull, type Payload } from "../records.ts";
import { OWNER_ACCOUNT, type World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { type Source, startRun, type Trigger, type WorkflowFile } from "./run.ts";
import { readWorkflow } from "./workflow.ts";

const FIRST_WORKFLOW_ID = 300;
const PULL_ACTIVITY = ["opened", "synchronize", "reopened"];
const SKIP_CI = /\[(skip ci|ci skip|no ci|skip actions|actions skip)\]/i;
const EventFields = z.object({
  action: z.string().default(""),
  ref: z.string().optional(),
  pull_request: z.object({ number: z.number() }).optional(),
  workflow_run: z.object({ id: z.number() }).optional(),
});
type EventFields = z.infer<typeof EventFields>;

export function workflowFilesAt(world: World, commit: string): WorkflowFile[] {
  return world.workflowFiles.flatMap((name, index) => {
    const path = `.github/workflows/${name}`;
    const entry = entryAt(world.git, commit, path);
    return entry
      ? [{ id: FIRST_WORKFLOW_ID + index, path, workflow: readWorkflow(readBlob(world.git, entry.sha).toString()) }]
      : [];
  });
}

function enabledFilesAt(world: World, commit: string): WorkflowFile[] {
  return workflowFilesAt(world, commit).filter(({ path }) => !world.disabledWorkflows.has(path));
}

export function refSource(world: World, ref: string): Source | undefined {
  const sha = world.git.refs.get(ref);
  return sha ? { ref, sha, head: { ref: ref.replace(/^refs\/\w+\//, ""), sha } } : undefined;
}

function defaultSource(world: World): Source {
  return found(refSource(world, `refs/heads/${world.defaultBranch}`));
}

/** By file name or id. Only a file on the default branch counts. */
export function workflowFileNamed(world: World, name: string): WorkflowFile {
  const files = workflowFilesAt(world, defaultSource(world).sha);
  const file = files.find(({ id, path }) => String(id) === name || `/${path}`.endsWith(`/${name}`));
  if (!file) throw new ApiError(404, "Not Found");
  return file;
}

/** A pull request's workflows come from its merge commit, so one that conflicts starts none. */
function pullSource(world: World, number: number): Source | undefined {
  const { base, head, merge } = found(world.issues.filter(isPull).find((pull) => pull.number === number));
  const sides = { base: base.ref, head: { ...head } };
  if (merge) return { ref: `refs/heads/${base.ref}`, sha: merge.sha, ...sides };
  const tree = mergedTree(world.git, base.sha, head.sha);
  if (!tree) return undefined;
  const draft = { tree, parents: [base.sha, head.sha], message: `Merge ${head.sha} into ${base.sha}` };
  return {
    ref: `refs/pull/${number}/merge`,
    sha: writeCommit(world.git, { ...readCommit(world.git, head.sha), ...draft }),
    ...sides,
  };
}

function sourceOf(world: World, event: string, { ref, pull_request }: EventFields): Source | undefined {
  if (pull_request) return pullSource(world, pull_request.number);
  return event === "push" && ref ? refSource(world, ref) : defaultSource(world);
}

function passesFilters(
  filters: TypesFilterConfig & BranchFilterConfig & TagFilterConfig,
  trigger: Trigger,
  action: string,
  branch: string,
): boolean {
  const types = filters.types ?? (trigger.event === "pull_request" ? PULL_ACTIVITY : [action]);
  if (!types.includes(action)) return false;
  const branches = [filters.branches, filters["branches-ignore"]];
  const tags = [filters.tags, filters["tags-ignore"]];
  const [[only, ignored], others] = trigger.ref.startsWith("refs/tags/") ? [tags, branches] : [branches, tags];
  if (!only && !ignored) return !others.some(Boolean);
  return isListed(only ?? ["**"], branch) && !isListed(ignored ?? [], branch);
}

/** Starts the workflows that listen to an event. What a GITHUB_TOKEN does starts none, or waits for approval. */
export const startWorkflows = wrappable((world: World, event: string, payload: Payload, by: Credential): void => {
  const fields = EventFields.parse(payload);
  const pullActivity = event === "pull_request" && PULL_ACTIVITY.includes(fields.action);
  if (by.kind === "job" && !pullActivity) return;
  const source = sourceOf(world, event, fields);
  if (!source) return;
  if ((event === "push" || pullActivity) && SKIP_CI.test(readCommit(world.git, source.head.sha).message)) return;
  const trigger = { ...source, event, payload, by, inputs: {}, needsApproval: by.kind === "job" && pullActivity };
  const cause = world.runs.find(({ id }) => id === fields.workflow_run?.id);
  // For `workflow_run` the filter is about the run that ended, although the new one runs on the default branch.
  const branch = cause?.branch ?? source.base ?? source.head.ref;
  for (const file of enabledFilesAt(world, source.sha)) {
    if (file.workflow instanceof Error) {
      if (!cause) startRun(world, file, trigger);
      continue;
    }
    const { events } = file.workflow;
    // GitHub lets such chains grow to three levels. One is enough here, and cannot loop.
    if (cause && (cause.event === "workflow_run" || !events.workflow_run?.workflows?.includes(cause.workflow.name)))
      continue;
    const filters = events[event];
    if (filters && passesFilters(filters, trigger, fields.action, branch)) startRun(world, file, trigger);
  }
});

export function fireSchedule(world: World): void {
  const by = userCredential(OWNER_ACCOUNT);
  const source = defaultSource(world);
  for (const file of enabledFilesAt(world, source.sha)) {
    const schedule = file.workflow instanceof Error ? undefined : file.workflow.events.schedule?.[0]?.cron;
    // Unlike other events, a schedule's payload may lack the repository, so a workflow must not count on it.
    if (schedule) startRun(world, file, { ...source, event: "schedule", payload: { schedule }, by, inputs: {} });
  }
}

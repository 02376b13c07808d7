import type { RestEndpointMethodTypes } from "@octokit/rest";
import { runTitle, titleOfRun, WORKFLOW_FILE } from "../engine/names.ts";
import type { Repository } from "./client.ts";
import { unless } from "./errors.ts";

const CLOCK_SLACK_MS = 10 * 60_000;
const PAGE_SIZE = 100;
const MOST_PAGES = 3;

type WorkflowRun = RestEndpointMethodTypes["actions"]["getWorkflowRun"]["response"]["data"];

export interface ListedRun {
  id: number;
  title: string;
  isOver: boolean;
  cancelled: boolean;
  updatedAt: string;
}

/** A run from any other branch could have used an altered workflow, so nothing that it says counts. */
function trustedRuns(runs: WorkflowRun[], trustedBranch: string): ListedRun[] {
  return runs
    .filter(({ event, head_branch }) => event === "workflow_dispatch" && head_branch === trustedBranch)
    .map((run) => ({
      id: run.id,
      title: titleOfRun(run),
      isOver: run.status === "completed",
      cancelled: run.conclusion === "cancelled",
      updatedAt: run.updated_at,
    }))
    .sort((first, second) => first.id - second.id);
}

/**
 * Dispatched runs of our workflow, oldest first: the newest, and all that were started after `since`. A filtered list
 * comes from a search index that can be most of an hour behind, so it is asked only for what lies many pages back.
 */
export async function listRuns(
  { octokit, names }: Repository,
  trustedBranch: string,
  since: string,
): Promise<ListedRun[]> {
  const { listWorkflowRuns } = octokit.rest.actions;
  const all = { ...names, workflow_id: WORKFLOW_FILE, per_page: PAGE_SIZE };
  const from = Date.parse(since) - CLOCK_SLACK_MS;
  const runs: WorkflowRun[] = [];
  for (let page = 1; page <= MOST_PAGES; page++) {
    const newest = (await unless([404], listWorkflowRuns({ ...all, page })))?.data.workflow_runs ?? [];
    runs.push(...newest);
    if (newest.length < PAGE_SIZE || newest.some(({ created_at }) => Date.parse(created_at) < from))
      return trustedRuns(runs, trustedBranch);
  }
  const created = `>=${new Date(from).toISOString().replace(/\.\d+/, "")}`;
  const searched = await octokit.paginate(listWorkflowRuns, { ...all, event: "workflow_dispatch", created });
  const older = searched.filter(({ id }) => !runs.some((run) => run.id === id));
  return trustedRuns([...runs, ...older], trustedBranch);
}

/** Nothing when there is no such run, or it is not one of our workflow on the trusted branch. */
export async function runById({ octokit, names }: Repository, trustedBranch: string, id: number): Promise<ListedRun[]> {
  const run = (await unless([404], octokit.rest.actions.getWorkflowRun({ ...names, run_id: id })))?.data;
  const isOurs = run?.path.replace(/@.*/, "") === `.github/workflows/${WORKFLOW_FILE}`;
  return trustedRuns(run && isOurs ? [run] : [], trustedBranch);
}

/** Of runs that were dispatched twice, the first is the real one. The work job applies the same rule. */
export function runNamed(runs: ListedRun[], key: string): ListedRun | undefined {
  return runs.find(({ title }) => title === runTitle(key));
}

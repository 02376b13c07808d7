import { unzipSync } from "fflate";
import type * as z from "zod";
import { runTitle, titleOfRun, WORKFLOW_FILE } from "../engine/names.ts";
import { MOST_RESULT_BYTES, RESULT_FILE } from "../engine/results.ts";
import type { Repository } from "./client.ts";
import { unless } from "./errors.ts";
import { readPastLag } from "./lag.ts";

const CLOCK_SLACK_MS = 10 * 60_000;

export interface ListedRun {
  id: number;
  title: string;
  isOver: boolean;
  cancelled: boolean;
}

/**
 * Dispatched runs of our workflow, oldest first. A run from any other branch could have used an altered workflow,
 * so nothing that it says counts.
 */
export async function listRuns(
  { octokit, names }: Repository,
  trustedBranch: string,
  since: string,
): Promise<ListedRun[]> {
  const created = `>=${new Date(Date.parse(since) - CLOCK_SLACK_MS).toISOString().replace(/\.\d+/, "")}`;
  const filter = {
    workflow_id: WORKFLOW_FILE,
    event: "workflow_dispatch",
    branch: trustedBranch,
    created,
    per_page: 100,
  };
  const runs = await unless([404], octokit.paginate(octokit.rest.actions.listWorkflowRuns, { ...names, ...filter }));
  return (runs ?? [])
    .map((run) => ({
      id: run.id,
      title: titleOfRun(run),
      isOver: run.status === "completed",
      cancelled: run.conclusion === "cancelled",
    }))
    .sort((first, second) => first.id - second.id);
}

/** Of runs that were dispatched twice, the first is the real one. The work job applies the same rule. */
export function runNamed(runs: ListedRun[], key: string): ListedRun | undefined {
  return runs.find(({ title }) => title === runTitle(key));
}

export async function listArtifacts({ octokit, names }: Repository, runId: number): Promise<Map<string, number>> {
  const { data } = await octokit.rest.actions.listWorkflowRunArtifacts({ ...names, run_id: runId, per_page: 100 });
  const usable = data.artifacts.filter(({ expired, size_in_bytes }) => !expired && size_in_bytes <= MOST_RESULT_BYTES);
  return new Map(usable.map(({ name, id }) => [name, id]));
}

/** Null for an artifact that is gone, oversized or malformed: it is untrusted, and worth no more than none. */
export async function readArtifact<T>(
  { octokit, names }: Repository,
  id: number | undefined,
  schema: z.ZodType<T>,
): Promise<T | null> {
  if (id === undefined) return null;
  // The listing that named it may be ahead of the download.
  const reply = await readPastLag(
    () =>
      unless([404, 410], octokit.rest.actions.downloadArtifact({ ...names, artifact_id: id, archive_format: "zip" })),
    Boolean,
  );
  if (!(reply?.data instanceof ArrayBuffer)) return null;
  try {
    const filter = (file: { name: string; originalSize: number }): boolean =>
      file.name === RESULT_FILE && file.originalSize <= MOST_RESULT_BYTES;
    const file = unzipSync(new Uint8Array(reply.data), { filter })[RESULT_FILE];
    return schema.safeParse(JSON.parse(new TextDecoder().decode(file))).data ?? null;
  } catch {
    return null;
  }
}

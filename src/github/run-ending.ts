import { VERIFY_ARTIFACT, WORK_ARTIFACT } from "../engine/results.ts";
import { listArtifacts } from "./artifacts.ts";
import type { Repository } from "./client.ts";
import { LONG_WAITS_MS, LONGEST_LAG_MS, readPastLag } from "./lag.ts";

const ARTIFACT_OF_JOB = Object.entries({ work: WORK_ARTIFACT, verify: VERIFY_ARTIFACT });

/** How a run's jobs ended, and what they left. */
export interface Ending {
  /** Conclusions by the job's name. */
  jobs: Map<string, string | null>;
  /** Ids by the artifact's name. */
  artifacts: Map<string, number>;
}

/** What the workflow tells a publish job about the run that it is part of. GitHub's API can lag behind that. */
export interface OwnRun extends Ending {
  id: number;
  key: string;
  branch: string;
}

interface Seen extends Ending {
  /** GitHub contradicts itself, so a later reading will show more. */
  isBehind: boolean;
}

function isWhole({ jobs, artifacts }: Ending): boolean {
  return ARTIFACT_OF_JOB.every(
    ([job, artifact]) => jobs.get(job) === "skipped" || (Boolean(jobs.get(job)) && artifacts.has(artifact)),
  );
}

async function askGitHub(repository: Repository, runId: number, known: Ending | undefined): Promise<Seen> {
  const { octokit, names } = repository;
  const listed = known
    ? []
    : (await octokit.rest.actions.listJobsForWorkflowRun({ ...names, run_id: runId })).data.jobs;
  const jobs = known?.jobs ?? new Map(listed.map(({ name, conclusion }) => [name, conclusion]));
  const artifacts = new Map([...(await listArtifacts(repository, runId)), ...(known?.artifacts ?? [])]);
  const hasUploaded = (job: string): boolean =>
    listed
      .flatMap(({ name, steps = [] }) => (name === job ? steps : []))
      .some(({ name, conclusion }) => name.includes("upload-artifact") && conclusion === "success");
  const isBehind = ARTIFACT_OF_JOB.some(([job, artifact]) =>
    artifacts.has(artifact) ? !jobs.get(job) : jobs.get(job) === null || hasUploaded(job),
  );
  return { jobs, artifacts, isBehind };
}

/** For a run whose work and verify jobs are known to have ended. What `known` says is not asked for. */
export async function readEnding(repository: Repository, runId: number, known?: Ending): Promise<Seen> {
  if (known && isWhole(known)) return { ...known, isBehind: false };
  return readPastLag(
    () => askGitHub(repository, runId, known),
    (seen, waitedMs) => isWhole(seen) || (!seen.isBehind && waitedMs > LONGEST_LAG_MS),
    LONG_WAITS_MS,
  );
}

import type { Config } from "../../documents/config.ts";
import type { Outcome } from "../../engine/effects.ts";
import type { Facts, FinishedRun } from "../../engine/facts.ts";
import { VERIFY_ARTIFACT, verifyResultSchema, WORK_ARTIFACT, workResultSchema } from "../../engine/results.ts";
import { findTask, type Run, type State } from "../../engine/state.ts";
import { guardAgain } from "../../host/guard-again.ts";
import { readerOf } from "../files.ts";
import { readPastLag } from "../lag.ts";
import { type ListedRun, listArtifacts, listRuns, readArtifact, runNamed } from "../runs.ts";
import type { Session } from "../session.ts";

async function readResults(
  session: Session,
  state: State,
  run: Run,
  listed: ListedRun,
  config: Config,
): Promise<FinishedRun> {
  const { repository } = session;
  const { octokit, names } = repository;
  async function readWhole(): Promise<{ artifacts: Map<string, number>; jobs: Map<string, string | null> }> {
    const { data } = await octokit.rest.actions.listJobsForWorkflowRun({ ...names, run_id: listed.id });
    const jobs = new Map(data.jobs.map(({ name, conclusion }) => [name, conclusion]));
    return { jobs, artifacts: await listArtifacts(repository, listed.id) };
  }
  // Paid work must not be written off because its artifact is not listed yet.
  const { artifacts, jobs } = await readPastLag(readWhole, (found) =>
    Object.entries({ work: WORK_ARTIFACT, verify: VERIFY_ARTIFACT }).every(
      ([job, artifact]) => found.jobs.get(job) === "skipped" || (found.jobs.get(job) && found.artifacts.has(artifact)),
    ),
  );
  const ownOnly = <T extends { run: string }>(result: T | null): T | null => (result?.run === run.key ? result : null);
  const work = ownOnly(await readArtifact(repository, artifacts.get(WORK_ARTIFACT), workResultSchema));
  const verify = ownOnly(await readArtifact(repository, artifacts.get(VERIFY_ARTIFACT), verifyResultSchema));
  const task = findTask(state, run.subject);
  const needsGuard = task && work?.task?.change.base === run.base && !run.superseded;
  return {
    id: listed.id,
    cancelled: listed.cancelled || jobs.get("work") === "cancelled",
    work,
    verify,
    verifyJobSucceeded: jobs.get("verify") === "success",
    guard: needsGuard && work?.task ? await guardAgain(readerOf(repository), work.task.change, task, config) : null,
  };
}

async function runsOf(session: Session, { runs }: State, trustedBranch: string): Promise<ListedRun[]> {
  const [since] = runs.map(({ startedAt }) => startedAt).sort();
  if (!since) return [];
  // A run's own publish job, or the event of its end, knows that it exists.
  const lacksJudged = (listing: ListedRun[]): boolean =>
    session.judgedRun !== null &&
    runs.some(({ id }) => (id ?? session.judgedRun) === session.judgedRun) &&
    !listing.some(({ id }) => id === session.judgedRun);
  session.listedRuns ??= await readPastLag(
    () => listRuns(session.repository, trustedBranch, since),
    (listing) => !lacksJudged(listing),
  );
  return session.listedRuns;
}

/**
 * Runs can be seen in GitHub's list, and effects are performed in order. So an outbox that ends with dispatches, after
 * nothing whose outcome matters, needs no second write to say that it is done.
 */
export async function recognizeDispatches(
  session: Session,
  state: State,
  trustedBranch: string,
): Promise<Outcome[] | null> {
  const { outbox } = state;
  if (outbox.at(-1)?.type !== "dispatch" || outbox.some(({ type }) => type !== "dispatch" && type !== "delete-branch"))
    return null;
  const listing = await runsOf(session, state, trustedBranch);
  const outcomes = outbox.flatMap((effect): Outcome[] => {
    if (effect.type !== "dispatch") return [{ effect, result: undefined }];
    const listed = runNamed(listing, effect.run);
    return listed ? [{ effect, result: { runId: listed.id } }] : [];
  });
  if (outcomes.length === outbox.length) return outcomes;
  session.listedRuns = null;
  return null;
}

export async function observeRuns(
  session: Session,
  state: State,
  trustedBranch: string,
  config: Config,
): Promise<Facts["runs"]> {
  const found: Facts["runs"] = new Map();
  const listing = await runsOf(session, state, trustedBranch);
  for (const run of state.runs) {
    const listed = runNamed(listing, run.key) ?? listing.find(({ id }) => id === run.id);
    if (!listed) continue;
    // A publish job reads its own run, which is not over until that job is.
    if (listed.isOver || listed.id === session.judgedRun) {
      const finished = session.finishedRuns.get(listed.id) ?? (await readResults(session, state, run, listed, config));
      session.finishedRuns.set(listed.id, finished);
      found.set(run.key, finished);
    } else found.set(run.key, { id: listed.id, running: true });
  }
  return found;
}

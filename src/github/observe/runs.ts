import type * as z from "zod";
import type { Config } from "../../documents/config.ts";
import type { EffectType, Outcome } from "../../engine/effects.ts";
import type { Facts, FinishedRun } from "../../engine/facts.ts";
import { runTitle } from "../../engine/names.ts";
import { VERIFY_ARTIFACT, verifyResultSchema, WORK_ARTIFACT, workResultSchema } from "../../engine/results.ts";
import { findTask, type Run, type State } from "../../engine/state.ts";
import { guardAgain } from "../../host/guard-again.ts";
import { CutDownload, readArtifact } from "../artifacts.ts";
import { readerOf } from "../files.ts";
import { readPastLag } from "../lag.ts";
import { readEnding } from "../run-ending.ts";
import { type ListedRun, listRuns, runById, runNamed } from "../runs.ts";
import type { Session } from "../session.ts";

/** For this long after a run's end, results that GitHub will not give are waited for and not written off. */
const PATIENCE_MS = 3 * 3_600_000;

const NEED_NO_RECORD: EffectType[] = ["dispatch", "delete-branch", "react", "labels"];

/** Null when they cannot be read yet. */
async function readResults(
  { repository, ownRun }: Session,
  state: State,
  run: Run,
  listed: ListedRun,
  config: Config,
): Promise<FinishedRun | null> {
  const mayWait = Date.now() - Date.parse(listed.updatedAt) < PATIENCE_MS;
  const known = ownRun?.id === listed.id ? ownRun : undefined;
  const { artifacts, jobs, isBehind } = await readEnding(repository, listed.id, known);
  if (isBehind && mayWait) return null;
  let wasCut = false;
  async function read<T extends { run: string }>(name: string, schema: z.ZodType<T>): Promise<T | null> {
    const result = await readArtifact(repository, artifacts.get(name), schema).catch((error: unknown) => {
      if (!(error instanceof CutDownload)) throw error;
      wasCut = true;
    });
    return result?.run === run.key ? result : null;
  }
  const [work, verify] = await Promise.all([
    read(WORK_ARTIFACT, workResultSchema),
    read(VERIFY_ARTIFACT, verifyResultSchema),
  ]);
  if (wasCut && mayWait) return null;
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

/** The publish job's own run, if it is the real one of its name: the work job of a second dispatch leaves nothing. */
function ownListing({ ownRun }: Session, trustedBranch: string): ListedRun[] {
  if (ownRun?.branch !== trustedBranch || !ownRun.artifacts.has(WORK_ARTIFACT)) return [];
  const updatedAt = new Date().toISOString();
  return [{ id: ownRun.id, title: runTitle(ownRun.key), isOver: false, cancelled: false, updatedAt }];
}

/** The list goes back only for runs whose id is not known. A known one that is further back is asked for by its id. */
async function findRuns({ repository, judgedRun }: Session, runs: Run[], trustedBranch: string): Promise<ListedRun[]> {
  const [since = new Date().toISOString()] = runs.flatMap(({ id, startedAt }) => (id === null ? startedAt : [])).sort();
  const found = await listRuns(repository, trustedBranch, since);
  for (const wanted of new Set(runs.map(({ id }) => id ?? judgedRun))) {
    if (wanted !== null && !found.some(({ id }) => id === wanted))
      found.push(...(await runById(repository, trustedBranch, wanted)));
  }
  return found.sort((first, second) => first.id - second.id);
}

/** A dispatch that was resumed may have found a run that is over, and one without an id has to be looked for. */
export function noteDispatches(session: Session, outcomes: Outcome[]): void {
  for (const outcome of outcomes) {
    if (outcome.effect.type !== "dispatch") continue;
    const { effect, ...ending } = outcome as Outcome<"dispatch">;
    const id = "result" in ending && !effect.resumed ? ending.result.runId : null;
    const started = { title: runTitle(effect.run), isOver: false, cancelled: false, updatedAt: effect.since };
    if (id === null) session.listedRuns = null;
    else session.startedRuns.push({ id, ...started });
  }
}

async function runsOf(session: Session, state: State, trustedBranch: string): Promise<ListedRun[]> {
  const own = [...ownListing(session, trustedBranch), ...session.startedRuns];
  const runs = state.runs.filter(({ key }) => !runNamed(own, key));
  if (runs.length === 0) return own;
  // A run's own publish job, or the event of its end, knows that it exists.
  const lacksJudged = (listing: ListedRun[]): boolean =>
    session.judgedRun !== null &&
    runs.some(({ id }) => (id ?? session.judgedRun) === session.judgedRun) &&
    ![...own, ...listing].some(({ id }) => id === session.judgedRun);
  session.listedRuns ??= await readPastLag(
    () => findRuns(session, runs, trustedBranch),
    (listing) => !lacksJudged(listing),
  );
  return [...own, ...session.listedRuns];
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
  if (outbox.at(-1)?.type !== "dispatch" || !outbox.every(({ type }) => NEED_NO_RECORD.includes(type))) return null;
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
    const hasEnded = listed.isOver || listed.id === session.judgedRun;
    const finished =
      hasEnded && (session.finishedRuns.get(listed.id) ?? (await readResults(session, state, run, listed, config)));
    if (finished) session.finishedRuns.set(listed.id, finished);
    found.set(run.key, finished || { id: listed.id, running: true });
  }
  return found;
}

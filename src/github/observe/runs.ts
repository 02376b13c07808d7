import type { Config } from "../../documents/config.ts";
import type { Facts, FinishedRun } from "../../engine/facts.ts";
import {
  type TaskWork,
  VERIFY_ARTIFACT,
  verifyResultSchema,
  WORK_ARTIFACT,
  workResultSchema,
} from "../../engine/results.ts";
import { findTask, type Run, type State, type TaskState } from "../../engine/state.ts";
import { withPeopleFiles } from "../../engine/tasks.ts";
import type { CheckResult } from "../../proof/report.ts";
import type { Repository } from "../client.ts";
import { readFiles } from "../files.ts";
import { type ListedRun, listArtifacts, listRuns, readArtifact, runNamed } from "../runs.ts";
import type { Session } from "../session.ts";

async function guardAgain(
  repository: Repository,
  work: TaskWork,
  task: TaskState,
  config: Config,
): Promise<CheckResult> {
  const { guard } = await import("../../proof/guard/guard.ts");
  const { base, files } = work.change;
  const before = await readFiles(
    repository,
    files.map(({ path }) => ({ ref: base, path })),
  );
  const changed = files.map(({ path, mode, content }, index) => ({
    path,
    mode,
    before: before[index] ?? null,
    after: content === null ? null : Buffer.from(content, "base64"),
  }));
  const checks = Object.values(config.checks).map((check) => (typeof check === "string" ? check : check.run));
  return guard({ files: changed, task: withPeopleFiles(task), commands: [...task.verify, ...checks] });
}

async function readResults(
  session: Session,
  state: State,
  run: Run,
  listed: ListedRun,
  config: Config,
): Promise<FinishedRun> {
  const { repository } = session;
  const artifacts = await listArtifacts(repository, listed.id);
  const ownOnly = <T extends { run: string }>(result: T | null): T | null => (result?.run === run.key ? result : null);
  const work = ownOnly(await readArtifact(repository, artifacts.get(WORK_ARTIFACT), workResultSchema));
  const verify = ownOnly(await readArtifact(repository, artifacts.get(VERIFY_ARTIFACT), verifyResultSchema));
  const jobs =
    verify &&
    (await repository.octokit.rest.actions.listJobsForWorkflowRun({ ...repository.names, run_id: listed.id }));
  const task = findTask(state, run.subject);
  const needsGuard = task && work?.task?.change.base === run.base && !run.superseded;
  return {
    id: listed.id,
    cancelled: listed.cancelled,
    work,
    verify,
    verifyJobSucceeded:
      jobs?.data.jobs.some(({ name, conclusion }) => name === "verify" && conclusion === "success") ?? false,
    guard: needsGuard && work?.task ? await guardAgain(repository, work.task, task, config) : null,
  };
}

export async function observeRuns(
  session: Session,
  state: State,
  defaultBranch: string,
  config: Config,
): Promise<Facts["runs"]> {
  const found: Facts["runs"] = new Map();
  const dispatched = state.runs.filter((run) => run.dispatched);
  const [since] = dispatched.map(({ startedAt }) => startedAt).sort();
  if (!since) return found;
  const listing = await listRuns(session.repository, defaultBranch, since);
  for (const run of dispatched) {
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

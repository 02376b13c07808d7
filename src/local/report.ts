import { defaultConfig } from "../documents/config.ts";
import { featureBranch } from "../documents/paths.ts";
import type { LedgerEntry } from "../engine/ledger.ts";
import { nextActions } from "../engine/next-actions.ts";
import { isOpen, type State, type TaskState } from "../engine/state.ts";
import { moveFeature } from "../engine/transitions.ts";
import { blockedOn } from "../views/next-actions.ts";
import type { HostWords } from "../views/view.ts";
import { isMerged } from "./base.ts";
import { liveDriver } from "./lock.ts";
import type { Project } from "./project.ts";
import { type RunRecord, RunRecords } from "./run-records.ts";
import { readStored } from "./store.ts";
import { renderMarkdown } from "./terminal/markdown.ts";
import { runName } from "./terminal/progress.ts";
import { terminalWords } from "./terminal/words.ts";
import { ThreadStore } from "./thread.ts";

interface RunReport extends Pick<RunRecord, "id" | "kind" | "subject" | "startedAt" | "costUsd"> {
  status: NonNullable<RunRecord["outcome"]> | "queued" | "running";
  log: string;
}

/** A local feature, with every key of an entry in the ledger. */
export interface FeatureReport extends LedgerEntry {
  local: true;
  /** Null before the brief is written, and with `--no-commit`. */
  branch: string | null;
  /** The id of the process that is working on it. */
  process: number | null;
  tasks: Pick<TaskState, "id" | "title" | "kind" | "status" | "attempts" | "attemptLimit" | "costUsd">[];
  runs: RunReport[];
  lastFailure: { run: number; of: string; reason: string; report: string } | null;
}

function statusOf({ stage, outcome }: RunRecord, isLive: boolean): RunReport["status"] {
  return outcome ?? (stage === "queued" ? "queued" : isLive ? "running" : "interrupted");
}

function lastFailureIn(runs: RunRecord[]): FeatureReport["lastFailure"] {
  const run = runs.findLast(({ failure }) => failure);
  if (!run?.failure) return null;
  const [firstLine = ""] = run.failure.trim().split("\n");
  return { run: run.id, of: runName(run), reason: run.tried.at(-1) ?? firstLine, report: run.failure.trim() };
}

/** What the person has to do, as Markdown. The engine expects its runs to go on by themselves, and here they do not. */
function waitingOn(state: State, host: HostWords, runs: RunRecord[], isLive: boolean): string | null {
  if (state.phase === "idle") return `${host.command("")} starts it.`;
  if (!isOpen(state.phase)) return null;
  if (state.phase === "interview")
    return `Answer with ${host.command("")}, or go on with assumptions: ${host.command("skip")}.`;
  const config = { ...defaultConfig(), merge: "auto" as const };
  const blocker = blockedOn(nextActions(state, { config, configErrors: [], pulls: new Map(), closedIssues: [] }), host);
  if (isLive) return blocker;
  const wasStopped = state.runs.length > 0 || (state.problem !== null && runs.at(-1)?.outcome === "interrupted");
  return (wasStopped ? null : blocker) ?? `${host.command(state.planRequest ? "plan" : "resume")} goes on from here.`;
}

function unstartedEntry({ issue, feature, phase, type, priority, after }: State, title: string): LedgerEntry {
  const idle = { active: false, wantsSlot: false, wantsDailyBudget: false, isWindingUp: false, blockedOn: null };
  const counts = { tasksDone: 0, tasksTotal: 0, spentUsd: 0, reservedUsd: 0 };
  return { issue, title, feature, phase, type, priority, after, ...idle, ...counts };
}

/** Only reads, so it can look on while another process works. */
export async function reportOn(project: Project, issue: number, flags = ""): Promise<FeatureReport> {
  const thread = new ThreadStore(project, issue).read();
  const { state, ledger } = readStored(project, issue, thread.title);
  if (await isMerged(project, state)) moveFeature(state, "merge");
  const entry = ledger.features.find((other) => other.issue === issue);
  const records = new RunRecords(project, issue);
  const runs = records.all();
  const pid = liveDriver(thread);
  const waiting = waitingOn(state, terminalWords({ project, state, thread, flags }), runs, pid !== null);
  const plainly = { colour: false, width: Number.POSITIVE_INFINITY };
  // The engine hears of a run's attempts only when the run has ended.
  const uncounted = (task: string): number =>
    runs.find(({ id, subject }) => subject === task && state.runs.some((run) => run.id === id))?.tried.length ?? 0;
  return {
    ...(entry ?? unstartedEntry(state, thread.title)),
    phase: state.phase,
    blockedOn: waiting && renderMarkdown(waiting, plainly),
    local: true,
    branch: state.head === null || thread.noCommit ? null : featureBranch(state.feature),
    process: pid,
    tasks: state.tasks.map(({ id, title, kind, status, attempts, attemptLimit, costUsd }) => ({
      id,
      title,
      kind,
      status,
      attemptLimit,
      costUsd,
      attempts: attempts + uncounted(id),
    })),
    runs: runs.map((run) => {
      const { id, kind, subject, startedAt, costUsd } = run;
      return { id, kind, subject, startedAt, costUsd, status: statusOf(run, pid !== null), log: records.logPath(id) };
    }),
    lastFailure: lastFailureIn(runs),
  };
}

import { isOutsideTheTask } from "../agents/agent.ts";
import type { Review } from "../change/report.ts";
import type { TaskWork } from "../engine/results.ts";
import type { TaskState } from "../engine/state.ts";
import { paragraphs } from "../text/layout.ts";
import { disputeOf } from "./acceptance.ts";
import { askToAmend, CANCELLED, type Ending, setUpFault } from "./ending.ts";
import type { WorkJob } from "./job.ts";
import { withSelfCheck } from "./self-check.ts";
import { taskPrompt } from "./task-prompt.ts";
import { explanationIn, type TaskResult, taskResultSchema } from "./task-result.ts";
import { describeSituation, segmentsFor } from "./task-situation.ts";
import { setUpFaultAtBase, type Verdict, verdictOn } from "./task-verdict.ts";
import type { WorkTree } from "./work-tree.ts";

/** What a run's agents have done and said. */
export interface Progress extends Omit<TaskWork, "change" | "withheld" | "ending" | "question"> {
  deferred: string[];
  /** Of the work as it now stands. */
  review?: Review;
}

export function noProgress(): Progress {
  return { attempts: 0, tried: [], summary: "", howToCheck: "", deviations: [], deadEnds: [], deferred: [] };
}

/** What a worker leaves of the run's reservation, so that its work can be reviewed. */
const REVIEWERS_SHARE = 0.1;

type Question = NonNullable<TaskWork["question"]>;

/** `stumbled` and `blocked` may have done the work all the same. `blocked` blames the environment. */
type ProcessEnd = { kind: "done" | "stumbled" | "blocked"; said: string } | { kind: "over"; ending: Ending };

/** Fresh agent processes and the proof, in turn, until the task is proven, asks something or runs out. */
export class TaskLoop {
  readonly progress = noProgress();
  hasPassed = false;
  private segment = 1;
  private readonly segments: number;

  constructor(
    private readonly job: WorkJob,
    private readonly task: TaskState,
    private readonly tree: WorkTree,
    /** Whether the tree holds work that may need no agent. */
    private readonly hasKeptWork: boolean,
  ) {
    this.segments = task.attempts === 0 && !hasKeptWork ? segmentsFor(task.size) : 1;
  }

  private get failure(): string | null {
    return this.progress.failure ?? this.task.failure;
  }

  private situation(): string[] {
    const { job, task, tree, progress, segment, segments, failure } = this;
    const hasEarlierWork = job.run.head !== null || progress.attempts > 0 || segment > 1;
    return describeSituation({
      segment,
      segments,
      failure,
      earlierWork: hasEarlierWork ? progress.summary || task.summary : null,
      conflicts: progress.attempts === 0 ? tree.conflicts : [],
      setupFailure: tree.setupFailure,
      tried: [...task.tried, ...progress.tried],
      deadEnds: progress.deadEnds,
    });
  }

  private keepNotes(result: TaskResult): void {
    const { summary, how_to_check, deviations, dead_ends, design_notes, deferred, threads } = result;
    const { progress } = this;
    progress.summary = summary || progress.summary;
    if (threads.length > 0) progress.threads = [...threads, ...(progress.threads ?? [])];
    progress.howToCheck = how_to_check || progress.howToCheck;
    progress.deviations = [...new Set([...progress.deviations, ...deviations])];
    progress.deadEnds = [...new Set([...progress.deadEnds, ...dead_ends])];
    progress.designNotes = [...new Set([...(progress.designNotes ?? []), ...design_notes])];
    progress.deferred = [...new Set([...progress.deferred, ...deferred])];
  }

  private async runProcess(): Promise<ProcessEnd> {
    const { job } = this;
    const place = await this.tree.prepare();
    const sparedUsd = job.config.review ? job.run.reservedUsd * REVIEWERS_SHARE : 0;
    this.progress.review = undefined;
    const outcome = await withSelfCheck(job, this.task, this.tree, async (offer) => {
      const prompt = await taskPrompt(job, this.task, [...this.situation(), offer]);
      const request = { job: "task", prompt, ...place, resultSchema: taskResultSchema } as const;
      return job.meter.ask(request, job.meter.leftUsd - sparedUsd);
    });
    if (!outcome.ok) {
      const { cause, message } = outcome;
      if (cause !== "budget" && !isOutsideTheTask(cause)) return { kind: "stumbled", said: message };
      return { kind: "over", ending: { ending: "interrupted", stop: cause === "budget" ? null : message } };
    }
    const { result } = outcome;
    this.keepNotes(result);
    if (result.status === "done") return { kind: "done", said: "" };
    if (result.status === "stuck") return { kind: "stumbled", said: `The agent was stuck. ${explanationIn(result)}` };
    if (result.status === "environment")
      return { kind: "blocked", said: `The agent says that the environment is in its way. ${explanationIn(result)}` };
    if (result.status === "plan-wrong")
      return { kind: "over", ending: askToAmend(explanationIn(result), result.amendment ?? { files: [] }) };
    return { kind: "over", ending: { ending: "question", question: this.questionIn(result.status, result) } };
  }

  /** A gap in the brief is how an agent that does not know `dispute` objects to a test. */
  private questionIn(status: Question["kind"] | "dispute", { question, summary }: TaskResult): Question {
    const text = question || summary;
    if (status !== "dispute" && status !== "spec-gap") return { kind: status, text };
    return { kind: "spec-gap", text: disputeOf(this.job, this.task, this.failure, text) };
  }

  private async judge(): Promise<Verdict> {
    const { progress } = this;
    const verdict = await verdictOn(this.job, this.task, await this.tree.snapshot());
    const { review, stop, deferred = [] } = verdict.reviewed ?? {};
    this.hasPassed = verdict.kind === "passed";
    progress.review = review;
    progress.unreviewed = stop ?? undefined;
    if (this.hasPassed) progress.deferred = [...new Set([...progress.deferred, ...deferred])];
    return verdict;
  }

  /** Returns null when the verdict blames the work, so that an agent is needed. */
  private async judgeKeptWork(): Promise<Ending | null> {
    const verdict = await this.judge();
    if (this.job.signal.aborted && verdict.kind !== "passed") return CANCELLED;
    if (verdict.kind !== "failed") return verdict.kind === "passed" ? {} : setUpFault(verdict.fault);
    this.progress.failure = verdict.report;
    return null;
  }

  /** Returns null when the attempt failed, so that another may follow. */
  private async attempt(): Promise<Ending | null> {
    const { job, progress } = this;
    let end = await this.runProcess();
    while (end.kind === "done" && this.segment < this.segments) {
      this.segment++;
      end = await this.runProcess();
    }
    if (end.kind === "over") return end.ending;

    const unfinished: Verdict = { kind: "failed", reason: `Segment ${this.segment} failed.`, report: "" };
    const verdict = this.segment < this.segments ? unfinished : await this.judge();
    if (job.signal.aborted && verdict.kind !== "passed") return CANCELLED;
    if (verdict.kind === "set-up") return setUpFault(paragraphs(verdict.fault, end.said));
    if (verdict.kind === "failed" && end.kind === "blocked") return setUpFault(end.said);
    const fault = verdict.kind === "failed" && verdict.isEmpty ? await setUpFaultAtBase(job) : null;
    if (fault !== null) return setUpFault(paragraphs(fault, end.said));
    // Sound work that a maintainer's note may have asked for is theirs to rule on, and not another agent's to undo.
    const files = verdict.kind === "failed" && this.task.notes.length > 0 ? (verdict.onlyOutOfScope ?? []) : [];
    if (files.length > 0)
      return askToAmend(`The work passes, but changes files that the task does not list. ${progress.summary}`, {
        files,
      });
    progress.attempts++;
    if (verdict.kind === "passed") {
      if (end.said) progress.deviations.push(`The work passed, but its agent did not call it done. ${end.said}`);
      return {};
    }

    const line = `Attempt ${this.task.attempts + progress.attempts}: ${`${end.said} ${verdict.reason}`.trim()}`;
    progress.failure = paragraphs(end.said, verdict.report);
    progress.tried.push(line);
    job.onFailedAttempt?.(line, progress.failure);
    job.log(progress.failure);
    return null;
  }

  async run(): Promise<Ending> {
    const { job, progress } = this;
    let ending = this.hasKeptWork ? await this.judgeKeptWork() : null;
    while (!ending && progress.attempts < job.run.attempts) ending = await this.attempt();
    return ending ?? {};
  }
}

import { isOutsideTheTask } from "../agents/agent.ts";
import type { TaskWork } from "../engine/results.ts";
import type { TaskState } from "../engine/state.ts";
import { paragraphs } from "../text/layout.ts";
import type { WorkJob } from "./job.ts";
import { taskPrompt } from "./task-prompt.ts";
import { explanationIn, type TaskResult, taskResultSchema } from "./task-result.ts";
import { describeSituation, segmentsFor } from "./task-situation.ts";
import { type Verdict, verdictOn } from "./task-verdict.ts";
import type { WorkTree } from "./work-tree.ts";

/** How a run ends. Without any of these, the work is finished and goes to the verify job. */
export interface Ending extends Partial<Pick<TaskWork, "ending" | "question">> {
  stop?: string | null;
  isSetUpFault?: boolean;
}

/** What a run's agents have done and said. */
export interface Progress extends Omit<TaskWork, "change" | "withheld" | "ending" | "question"> {
  deferred: string[];
}

export function noProgress(): Progress {
  return { attempts: 0, tried: [], summary: "", howToCheck: "", deviations: [], deadEnds: [], deferred: [] };
}

export function setUpFault(stop: string): Ending {
  return { ending: "interrupted", stop, isSetUpFault: true };
}

const CANCELLED: Ending = { ending: "interrupted", stop: "The run was cancelled." };

/** `stumbled` and `blocked` may have done the work all the same. `blocked` blames the environment. */
type ProcessEnd = { kind: "done" | "stumbled" | "blocked"; said: string } | { kind: "over"; ending: Ending };

/** Fresh agent processes and the proof, in turn, until the task is proven, asks something or runs out. */
export class TaskLoop {
  readonly progress = noProgress();
  private failure: string | null;
  private segment = 1;
  private readonly segments: number;

  constructor(
    private readonly job: WorkJob,
    private readonly task: TaskState,
    private readonly tree: WorkTree,
  ) {
    this.failure = task.failure;
    this.segments = task.attempts === 0 && !task.hasUnjudgedWork ? segmentsFor(task.size) : 1;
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

  private keepNotes({ summary, how_to_check, deviations, dead_ends, deferred }: TaskResult): void {
    const { progress } = this;
    progress.summary = summary || progress.summary;
    progress.howToCheck = how_to_check || progress.howToCheck;
    progress.deviations = [...new Set([...progress.deviations, ...deviations])];
    progress.deadEnds = [...new Set([...progress.deadEnds, ...dead_ends])];
    progress.deferred = [...new Set([...progress.deferred, ...deferred])];
  }

  private async runProcess(): Promise<ProcessEnd> {
    const { job } = this;
    const place = await this.tree.prepare();
    const prompt = await taskPrompt(job, this.task, this.situation());
    const outcome = await job.meter.ask({ job: "task", prompt, ...place, resultSchema: taskResultSchema });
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
    const question = { kind: result.status, text: result.question || result.summary };
    return { kind: "over", ending: { ending: "question", question } };
  }

  private async judge(): Promise<Verdict> {
    return verdictOn(this.job, this.task, await this.tree.snapshot());
  }

  /** Returns null when the verdict blames the work, so that an agent is needed. */
  private async judgeKeptWork(): Promise<Ending | null> {
    const verdict = await this.judge();
    if (this.job.signal.aborted) return CANCELLED;
    if (verdict.kind !== "failed") return verdict.kind === "passed" ? {} : setUpFault(verdict.fault);
    this.failure = verdict.report;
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

    const unfinished = { kind: "failed", reason: `Segment ${this.segment} failed.`, report: "" } as const;
    const verdict = this.segment < this.segments ? unfinished : await this.judge();
    if (job.signal.aborted && verdict.kind !== "passed") return CANCELLED;
    if (verdict.kind === "set-up") return setUpFault(paragraphs(verdict.fault, end.said));
    if (verdict.kind === "failed" && end.kind === "blocked") return setUpFault(end.said);
    progress.attempts++;
    if (verdict.kind === "passed") return {};

    const line = `Attempt ${this.task.attempts + progress.attempts}: ${`${end.said} ${verdict.reason}`.trim()}`;
    this.failure = paragraphs(end.said, verdict.report);
    progress.tried.push(line);
    job.onFailedAttempt?.(line, this.failure);
    job.log(this.failure);
    return null;
  }

  async run(): Promise<Ending> {
    const { job, task, progress } = this;
    let ending = task.hasUnjudgedWork && job.run.head !== null ? await this.judgeKeptWork() : null;
    while (!ending && progress.attempts < job.run.attempts) ending = await this.attempt();
    return ending ?? {};
  }
}

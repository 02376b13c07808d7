import * as z from "zod";
import { isOutsideTheTask } from "../agents/agent.ts";
import { failureReport } from "../change/failure-report.ts";
import type { TaskWork } from "../engine/results.ts";
import type { TaskState } from "../engine/state.ts";
import { judgeTask } from "../proof/judge-task.ts";
import { proofSetting, type WorkJob } from "./job.ts";
import { section } from "./prompts.ts";
import { taskPrompt } from "./task-prompt.ts";
import type { WorkTree } from "./work-tree.ts";

const text = z.string().default("");
const lines = z.array(z.string()).default([]);

const taskResultSchema = z.object({
  status: z.enum(["done", "spec-gap", "architecture", "credential", "stuck"]).default("done"),
  summary: text,
  question: text,
  how_to_check: text,
  deviations: lines,
  dead_ends: lines,
  deferred: lines,
});

/** How many fresh processes share a task, by its `size`. */
function segmentsFor(size = 0): number {
  return size < 20 ? 1 : size <= 35 ? 2 : size <= 50 ? 3 : 4;
}

export interface Progress extends Omit<TaskWork, "change" | "withheld"> {
  stop: string | null;
  deferred: string[];
}

/** `over`: the run ends here, as `progress` says. `stumbled`: the process failed, though it may have done the work. */
type ProcessEnd = { kind: "done" } | { kind: "over" } | { kind: "stumbled"; reason: string };

/** Fresh agent processes and the proof, in turn, until the task is proven, asks something or runs out. */
export class TaskLoop {
  readonly progress: Progress = {
    ending: "finished",
    attempts: 0,
    tried: [],
    summary: "",
    howToCheck: "",
    deviations: [],
    deadEnds: [],
    question: null,
    stop: null,
    deferred: [],
  };
  private failure: string | null;
  private segment = 1;
  private readonly segments: number;

  constructor(
    private readonly job: WorkJob,
    private readonly task: TaskState,
    private readonly tree: WorkTree,
  ) {
    this.failure = task.failure;
    this.segments = task.attempts === 0 ? segmentsFor(task.size) : 1;
  }

  private situation(): string[] {
    const { segment, segments, progress, tree } = this;
    const share =
      segment < segments
        ? "Do about that share of it, in order, and leave the rest."
        : "Finish everything that is left.";
    const hasEarlierWork = this.job.run.head !== null || progress.attempts > 0 || segment > 1;
    return [
      section(
        "Your segment",
        segments > 1 ? `Fresh agents share this task, and you have segment ${segment} of ${segments}. ${share}` : "",
      ),
      section(
        "Earlier work",
        hasEarlierWork
          ? `The tree holds earlier work on this task, perhaps by people too. Build on it. ${progress.summary || this.task.summary}`
          : "",
      ),
      section(
        "Resolve the conflict markers in these files, keeping what both sides meant",
        progress.attempts === 0 ? tree.conflicts : [],
      ),
      section("Dead ends so far", progress.deadEnds),
      section("Setup failed", tree.setupFailure),
      section("The last attempt failed", this.failure),
    ];
  }

  private async runProcess(): Promise<ProcessEnd> {
    const { job, progress } = this;
    const prompt = await taskPrompt(job, this.task, this.situation());
    const outcome = await job.meter.ask({ job: "task", prompt, cwd: this.tree.dir, resultSchema: taskResultSchema });
    if (!outcome.ok) {
      if (outcome.cause !== "budget" && !isOutsideTheTask(outcome.cause))
        return { kind: "stumbled", reason: outcome.message };
      Object.assign(progress, { ending: "interrupted", stop: outcome.cause === "budget" ? null : outcome.message });
      return { kind: "over" };
    }
    const { status, summary, question, how_to_check, deviations, dead_ends, deferred } = outcome.result;
    progress.summary = summary || progress.summary;
    progress.howToCheck = how_to_check || progress.howToCheck;
    progress.deviations = [...new Set([...progress.deviations, ...deviations])];
    progress.deadEnds = [...new Set([...progress.deadEnds, ...dead_ends])];
    progress.deferred = [...new Set([...progress.deferred, ...deferred])];
    if (status === "done") return { kind: "done" };
    if (status === "stuck") return { kind: "stumbled", reason: `The agent was stuck. ${summary}` };
    Object.assign(progress, { ending: "question", question: { kind: status, text: question || summary } });
    return { kind: "over" };
  }

  /** Returns why the attempt failed, or null when the loop is over. */
  private async attempt(): Promise<{ reason: string; report: string } | null> {
    const { job, task, progress } = this;
    let end = await this.runProcess();
    while (end.kind === "done" && this.segment < this.segments) {
      this.segment++;
      end = await this.runProcess();
    }
    if (end.kind === "over") return null;
    progress.attempts++;
    const stumble = end.kind === "stumbled" ? end.reason : "";
    if (this.segment < this.segments) return { reason: `Segment ${this.segment} failed. ${stumble}`, report: stumble };
    const head = await this.tree.snapshot();
    const { checks } = await judgeTask({ ...proofSetting(job), base: job.run.base, head, task });
    const blocker = checks.find(({ status }) => status === "fail");
    return blocker
      ? { reason: `${stumble} ${blocker.reason}`.trim(), report: `${stumble}\n${failureReport(checks)}` }
      : null;
  }

  async run(): Promise<Progress> {
    const { job, progress } = this;
    while (progress.attempts < job.run.attempts) {
      const failed = await this.attempt();
      if (!failed) break;
      if (job.signal.aborted)
        return { ...progress, ending: "interrupted", attempts: progress.attempts - 1, stop: "The run was cancelled." };
      const line = `Attempt ${this.task.attempts + progress.attempts}: ${failed.reason}`;
      progress.tried.push(line);
      job.onFailedAttempt?.(line, failed.report);
      this.failure = failed.report;
      job.log(failed.report);
    }
    return progress;
  }
}

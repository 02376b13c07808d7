import type * as z from "zod";

/** What an agent is asked to do. A custom command reads it from `BRIEFWRIGHT_JOB`. */
export type AgentJob = "plan" | "refine" | "critique" | "research" | "examine" | "task" | "review" | "ask";

export function mayWrite(job: AgentJob): boolean {
  return job === "task" || job === "examine";
}

/** One thing that an agent did, for the run's record. Its text is not yet masked. */
export interface AgentEvent {
  kind: "model" | "said" | "command" | "tool" | "output";
  text: string;
}

export interface AgentRequest<Result> {
  job: AgentJob;
  prompt: string;
  /** The work tree. Only a job that `mayWrite` may change it. */
  cwd: string;
  /** Added to its environment, so that it finds what setup installed for this tree. */
  variables?: Record<string, string>;
  /** Folders outside the work tree that its commands must be able to write. */
  writable?: string[];
  /** Folders outside the work tree that any job must be able to read. */
  readable?: string[];
  resultSchema: z.ZodType<Result>;
  budgetUsd: number;
  timeoutMs: number;
  /** Lets a research job search and read the web. */
  web?: boolean;
  signal?: AbortSignal;
  onEvent?: (event: AgentEvent) => void;
}

export const FAILURE_CAUSES = [
  "credentials",
  "quota",
  "unavailable",
  "not-installed",
  "cancelled",
  "budget",
  "turns",
  "timeout",
  "no-result",
  "crashed",
] as const;

export type FailureCause = (typeof FAILURE_CAUSES)[number];

/** `costUsd` is null when it cannot be known; callers then count what they reserved. */
export type AgentOutcome<Result> =
  | { ok: true; result: Result; costUsd: number | null }
  | { ok: false; cause: FailureCause; message: string; costUsd: number | null };

/** Starts a fresh process for each request. Failures are outcomes, not exceptions. */
export type Agent = <Result>(request: AgentRequest<Result>) => Promise<AgentOutcome<Result>>;

/** Failures that say nothing about the task: they use up no attempt, and trying again at once cannot help. */
export function isOutsideTheTask(cause: FailureCause): boolean {
  return ["credentials", "quota", "unavailable", "not-installed", "cancelled"].includes(cause);
}

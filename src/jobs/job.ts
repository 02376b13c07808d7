import type { Agent, AgentOutcome, AgentRequest } from "../agents/agent.ts";
import type { Config } from "../documents/config.ts";
import { documentPath } from "../documents/paths.ts";
import type { Task } from "../documents/plan.ts";
import { readBrief } from "../documents/read-brief.ts";
import type { WorkResult } from "../engine/results.ts";
import type { Run, State } from "../engine/state.ts";
import { briefFor } from "../proof/asked.ts";
import type { Environment } from "../system/environment.ts";
import { textAt } from "../system/repository.ts";
import type { RunRecordText } from "./record-text.ts";

/** What a run's jobs are given. It names no host, so the same code can serve any. */
export interface Job {
  state: State;
  run: Run;
  config: Config;
  /** A git repository of the job's own that holds the run's commits. */
  repo: string;
  env: Environment;
  signal: AbortSignal;
  log: (text: string) => void;
}

export interface WorkJob extends Job {
  /** A checkout of the default branch: the only source of prompts and rules. */
  trustedDir: string;
  /** The approved brief, or before approval the one at the run's base. */
  briefText: string;
  /** The approved plan, if there is one. */
  planText?: string;
  meter: Meter;
  /** Reads a blob that no commit holds. */
  readBlob?: (id: string) => Promise<Buffer>;
  /** Where the screenshots are, one line each. */
  images?: string[];
  /** Told of each failed attempt at once, so that a host can count it even if the job is killed. */
  onFailedAttempt?: (line: string, report: string) => void;
  /** Told once, when the last agent has ended. A run without an agent has no record. */
  onRecord?: (record: RunRecordText) => void;
}

/** What every call of the proof is given. */
type ProofSetting = Pick<Job, "repo" | "config" | "env" | "signal"> & Pick<State, "mode">;

export function proofSetting({ repo, config, env, signal, state }: Job): ProofSetting {
  return { repo, config, env, signal, mode: state.mode };
}

/** What the proof of a task is given. The brief is read at the base, which the work and verify jobs share. */
export async function taskSetting(job: Job, task: Task): Promise<ProofSetting & { task: Task; brief: string }> {
  const { repo, run, state } = job;
  const text = await textAt(repo, run.base, documentPath(state.feature, "brief"));
  const contracts = readBrief(text ?? "").value?.sections.contracts;
  return { ...proofSetting(job), task, brief: briefFor(task, state.criteria, contracts) };
}

export const AGENT_STARTED = "Starting a fresh agent";

export type Work = Partial<Omit<WorkResult, "format" | "run" | "costUsd">>;

/** Runs agents within the run's reservation, and adds up what they cost. */
export class Meter {
  /** Folders outside the work tree that every agent of the run may read. */
  readonly readable: string[] = [];
  private knownUsd = 0;
  private isUnknown = false;

  constructor(
    private readonly agent: Agent,
    private readonly job: Job,
  ) {}

  /** Null when any part is unknown, and the engine then counts the whole reservation. */
  get costUsd(): number | null {
    return this.isUnknown && this.knownUsd < this.job.run.reservedUsd ? null : this.knownUsd;
  }

  get leftUsd(): number {
    return this.job.run.reservedUsd - this.knownUsd;
  }

  async ask<Result>(
    request: Omit<AgentRequest<Result>, "budgetUsd" | "timeoutMs" | "signal">,
    mostUsd = Infinity,
  ): Promise<AgentOutcome<Result>> {
    const { config, signal, log } = this.job;
    log(`${AGENT_STARTED} (${request.job}), with a prompt of ${request.prompt.length} characters.`);
    const budgetUsd = Math.min(mostUsd, this.leftUsd);
    const outcome = await this.agent({
      ...request,
      readable: this.readable,
      budgetUsd,
      timeoutMs: config.timeouts.agent_minutes * 60_000,
      signal,
    });
    // A stop for money that claims to have cost less would let the task start again and again for nothing.
    const leastUsd = !outcome.ok && outcome.cause === "budget" ? budgetUsd : 0;
    this.knownUsd += Math.max(outcome.costUsd ?? 0, leastUsd);
    this.isUnknown ||= outcome.costUsd === null;
    if (!outcome.ok) log(outcome.message);
    return outcome;
  }
}

import * as z from "zod";
import { type Agent, type AgentEvent, type AgentJob, type AgentOutcome, mayWrite } from "../agents/agent.ts";
import { ROLE_OF_JOB } from "../agents/profiles.ts";
import { nameOf } from "../catalog/agents.ts";
import { agentFor } from "../catalog/roles.ts";
import { findTask } from "../engine/state.ts";
import { redactSecrets } from "../proof/guard/secrets.ts";
import { watchFiles } from "../system/touched-files.ts";
import type { Job } from "./job.ts";
import { knownSecrets } from "./secrets.ts";

/** What one agent process did. Every text in it is masked. */
export interface ProcessRecord {
  job: AgentJob;
  /** Counted over all of the task's runs. Only for the job `task`. */
  attempt: number;
  agent: string;
  model: string;
  seconds: number;
  costUsd: number | null;
  ending: string;
  /** Why the attempt failed, if it did. */
  verdict: string;
  /** Whether all that it was told, did and said is left out. */
  isWithheld: boolean;
  prompt: string;
  events: AgentEvent[];
  files: string[];
}

const LONGEST_EVENT = 4000;
const LONGEST_PROMPT = 100_000;
const MOST_EVENTS = 2000;

/** Keeps both ends, since a command's verdict comes last. */
function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length / 2)}\n[${text.length - length} characters left out]\n${text.slice(-length / 2)}`;
}

function endingOf(outcome: AgentOutcome<unknown>, isWithheld: boolean): string {
  if (!outcome.ok)
    return isWithheld ? `It failed (${outcome.cause}).` : `It failed (${outcome.cause}). ${outcome.message}`;
  const status = z.object({ status: z.string() }).safeParse(outcome.result).data?.status;
  return status ? `It ended with the status ${status}.` : "It gave its result.";
}

/**
 * Notes what a run's agents do. It holds all of it in memory until the last agent has ended, and keeps nothing of
 * what the examiner wrote, so that no worker of this run or a later one can read the hidden tests in it.
 */
export class Recorder {
  private readonly processes: Promise<ProcessRecord>[] = [];
  private readonly verdicts = new Map<number, string>();
  private attempt: number;

  constructor(private readonly job: Job) {
    this.attempt = (findTask(job.state, job.run.subject)?.attempts ?? 0) + 1;
  }

  /** Masking comes first, because a secret that was cut in two would no longer be found. */
  private async masked(text: string, length = LONGEST_EVENT): Promise<string> {
    return shortened(await redactSecrets(text, knownSecrets(this.job)), length);
  }

  /** The same agent, with a note taken of each request. */
  watch(agent: Agent): Agent {
    return async (request) => {
      const { job } = request;
      const isWithheld = job === "examine";
      const events: Promise<AgentEvent>[] = [];
      let model = "";
      const onEvent = ({ kind, text }: AgentEvent): void => {
        if (kind === "model") model = text;
        else if (!isWithheld && text.trim() && events.length < MOST_EVENTS)
          events.push(this.masked(text).then((safe) => ({ kind, text: safe })));
      };
      const touchedFiles = mayWrite(job) && !isWithheld ? await watchFiles(request.cwd) : undefined;
      const start = Date.now();
      const outcome = await agent({ ...request, onEvent });
      const seconds = Math.round((Date.now() - start) / 1000);
      const files = (await touchedFiles?.()) ?? [];
      const known = { job, attempt: this.attempt, seconds, costUsd: outcome.costUsd, verdict: "", isWithheld };
      const mask = async (): Promise<ProcessRecord> => ({
        ...known,
        agent: await this.masked(nameOf(agentFor(this.job.config, ROLE_OF_JOB[job]))),
        model,
        ending: await this.masked(endingOf(outcome, isWithheld)),
        prompt: isWithheld ? "" : await this.masked(request.prompt, LONGEST_PROMPT),
        events: await Promise.all(events),
        files: files.length > 0 ? (await this.masked(files.join("\n"), Infinity)).split("\n") : [],
      });
      this.processes.push(mask());
      return outcome;
    };
  }

  noteFailedAttempt(line: string): void {
    this.verdicts.set(this.attempt++, line);
  }

  async finish(): Promise<ProcessRecord[]> {
    const processes = await Promise.all(this.processes);
    for (const [attempt, line] of this.verdicts) {
      const last = processes.findLast((process) => process.job === "task" && process.attempt === attempt);
      if (last) last.verdict = await this.masked(line);
    }
    return processes;
  }
}

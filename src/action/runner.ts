import { randomUUID } from "node:crypto";
import { createClient, type Repository } from "../github/client.ts";
import type { Environment } from "../system/environment.ts";

/** Everything that a step knows of its runner, and can tell it. */
export interface Runner {
  env: Environment;
  /** Empty when it is not set. */
  input: (name: "step" | "run" | "needs" | "token" | "workflow-token") => string;
  apiUrl: string;
  serverUrl: string;
  names: Repository["names"];
  event: { name: string; payload: unknown };
  ref: string;
  defaultBranch: string | undefined;
  runId: number;
  runAttempt: number;
  workspace: string;
  temp: string;
  /** Called by the steps that stop by themselves when the run is cancelled. */
  watchCancellation: () => AbortSignal;
  setOutput: (name: "result" | "verify", value: string) => void;
  /** Markdown for the run's page. */
  setSummary: (text: string) => Promise<unknown>;
  info: (text: string) => void;
  warn: (text: string) => void;
}

export function connect({ input, apiUrl, names }: Runner): Repository {
  const token = input("token");
  if (!token) throw new Error("The `token` input is empty.");
  return { octokit: createClient(apiUrl, () => Promise.resolve(token)), names };
}

/** Agents' and commands' text must not be read as workflow commands. */
export function logAsText(runner: Runner, text: string): void {
  const token = randomUUID();
  runner.info(`::stop-commands::${token}\n${text}\n::${token}::`);
}

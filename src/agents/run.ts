import type { Config } from "../documents/config.ts";
import { allowedEnvironment, type Environment } from "../system/environment.ts";
import { type ProcessResult, runProcess } from "../system/process.ts";
import type { AgentOutcome, AgentRequest } from "./agent.ts";
import { hideKeys } from "./keys.ts";

export interface AgentSetting {
  config: Config;
  env: Environment;
  /** An empty directory outside the work tree, removed after this one process. */
  scratch: string;
}

export type Adapter = <Result>(request: AgentRequest<Result>, setting: AgentSetting) => Promise<AgentOutcome<Result>>;

export interface Launch {
  program: string;
  args: string[];
  /** Added to the allow-listed environment. */
  variables: Record<string, string>;
  /** Lets the adapter stop the process, as the caller's own signal does. */
  halt?: AbortSignal;
  stopSignal?: NodeJS.Signals;
  onStdout?: (text: string) => void;
}

export interface FinishedRun extends Omit<ProcessResult, "ending"> {
  ending: ProcessResult["ending"] | "halted";
}

export async function runAgentProcess(
  request: AgentRequest<unknown>,
  { config, env }: AgentSetting,
  { program, args, variables, halt, ...options }: Launch,
): Promise<FinishedRun> {
  const run = await runProcess(program, args, {
    ...options,
    cwd: request.cwd,
    env: { ...allowedEnvironment(env, config.agent_env), ...variables },
    input: request.prompt,
    timeoutMs: request.timeoutMs,
    signal: AbortSignal.any([request.signal, halt].filter((signal) => signal !== undefined)),
    graceMs: 5000,
  });
  return {
    ending: run.ending === "cancelled" && !request.signal?.aborted ? "halted" : run.ending,
    exitCode: run.exitCode,
    stdout: hideKeys(run.stdout, env),
    output: hideKeys(run.output, env),
  };
}

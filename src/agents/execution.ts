import { allowedEnvironment, type Environment } from "../system/environment.ts";
import { type ProcessResult, runProcess } from "../system/process.ts";
import type { AgentOutcome, AgentRequest } from "./agent.ts";
import type { AgentConfig } from "./config.ts";
import { hideKeys } from "./keys.ts";

export interface AgentContext {
  config: AgentConfig;
  env: Environment;
  /** An empty directory outside the work tree, removed after this one process. */
  scratch: string;
}

export type Adapter = <Result>(request: AgentRequest<Result>, context: AgentContext) => Promise<AgentOutcome<Result>>;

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

export interface Execution extends Omit<ProcessResult, "ending"> {
  ending: ProcessResult["ending"] | "halted";
}

export async function executeAgent(
  request: AgentRequest<unknown>,
  { config, env }: AgentContext,
  { program, args, variables, halt, ...options }: Launch,
): Promise<Execution> {
  const execution = await runProcess(program, args, {
    ...options,
    cwd: request.cwd,
    env: { ...allowedEnvironment(env, config.agent_env), ...request.variables, ...variables },
    input: request.prompt,
    timeoutMs: request.timeoutMs,
    signal: AbortSignal.any([request.signal, halt].filter((signal) => signal !== undefined)),
    graceMs: 5000,
  });
  return {
    ending: execution.ending === "cancelled" && !request.signal?.aborted ? "halted" : execution.ending,
    exitCode: execution.exitCode,
    stdout: hideKeys(execution.stdout, env),
    output: hideKeys(execution.output, env),
  };
}

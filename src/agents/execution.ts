import type { Readable } from "node:stream";
import type { AgentConfig } from "../catalog/roles.ts";
import { allowedEnvironment, type Environment } from "../system/environment.ts";
import { type ProcessResult, runProcess } from "../system/process.ts";
import type { AgentOutcome, AgentRequest } from "./agent.ts";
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
  /** Takes the place of the prompt on standard input. */
  input?: Readable;
  /** Lets the adapter stop the process, as the caller's own signal does. */
  halt?: AbortSignal;
  stopSignal?: NodeJS.Signals;
  onStdout?: (text: string) => void;
}

export interface Execution extends Omit<ProcessResult, "ending"> {
  ending: ProcessResult["ending"] | "halted";
}

/** What any agent's commands may see, before an adapter adds its own. */
export function environmentOf(request: AgentRequest<unknown>, { config, env }: AgentContext): Record<string, string> {
  return { ...allowedEnvironment(env, config.agent_env), ...request.variables };
}

export async function executeAgent(
  request: AgentRequest<unknown>,
  context: AgentContext,
  { program, args, variables, halt, ...options }: Launch,
): Promise<Execution> {
  const { env } = context;
  const execution = await runProcess(program, args, {
    input: request.prompt,
    ...options,
    cwd: request.cwd,
    env: { ...environmentOf(request, context), ...variables },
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

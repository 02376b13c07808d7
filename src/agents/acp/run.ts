import { randomUUID } from "node:crypto";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { stopStrays, TRACKING_VARIABLE } from "../../system/strays.ts";
import { type AgentOutcome, type AgentRequest, mayWrite } from "../agent.ts";
import { type AgentContext, type Execution, environmentOf, executeAgent } from "../execution.ts";
import { excerpt, type Failure } from "../failure.ts";
import { hideKeys } from "../keys.ts";
import { crash, failed, interruption, overBudget, TURN_LIMIT } from "../outcome.ts";
import { Activity } from "./activity.ts";
import { Connection, RpcError } from "./connection.ts";
import { converse } from "./conversation.ts";
import { acpFailure } from "./failure.ts";
import { AcpMeter, type TokenPricing } from "./meter.ts";
import { answerPermission } from "./permission.ts";

/** Ends a loop that the budget does not catch. One turn may hold several calls. */
const MOST_TOOL_CALLS = 600;

const atWork = z.object({ sessionUpdate: z.enum(["usage_update", "tool_call"]) });

export interface AcpLaunch {
  program: string;
  args: string[];
  variables: Record<string, string>;
  /** For messages about the account. */
  keyName: string;
  tokens?: TokenPricing;
  /** Chosen through the protocol, where no flag or setting does it. */
  model?: string;
  /** Changes the tree until the agent first asks its model. Returns how to undo that, which may be called again. */
  prepareTree?: (tree: string) => () => void;
  /** For `authenticate`, where the key is not in a variable or a file. */
  login?: object;
  /** Matches a piece with which the CLI itself speaks, before the model does. */
  notice?: RegExp;
  /** Matches the last piece of a message when that is the CLI's own report of an error. */
  errorMessage?: RegExp;
}

/** A job that may not write gets a copy of the files, without the link to the job's repository. */
async function placeFor({ job, cwd }: AgentRequest<unknown>, scratch: string): Promise<string> {
  if (mayWrite(job)) return cwd;
  const copy = join(scratch, "work");
  await cp(cwd, copy, { recursive: true, verbatimSymlinks: true, filter: (path) => path !== join(cwd, ".git") });
  return copy;
}

function neverReady({ output }: Execution): Failure {
  const said = excerpt(output, "end") || "It printed nothing";
  const advice =
    "Check that the command starts an agent of the Agent Client Protocol, and that it runs on this machine.";
  return { cause: "not-installed", message: `The agent opened no session (${said}). ${advice}` };
}

/** One request to any agent that speaks the Agent Client Protocol. */
export async function runAcp<Result>(
  given: AgentRequest<Result>,
  context: AgentContext,
  { keyName, tokens, model, login, prepareTree, notice, errorMessage, ...launch }: AcpLaunch,
): Promise<AgentOutcome<Result>> {
  const request = { ...given, cwd: await placeFor(given, context.scratch) };
  const restoreTree = prepareTree?.(request.cwd);
  const mask = (text: string): string => hideKeys(text, context.env);
  const halt = new AbortController();
  const activity = new Activity((event) => request.onEvent?.(event), notice);
  const meter = new AcpMeter(tokens);
  const session: { isReady: boolean; outcome?: AgentOutcome<Result> } = { isReady: false };
  function finish(outcome: AgentOutcome<Result>): void {
    // Gemini goes on after SIGTERM has ended its command, and may then call the work done.
    if (!request.signal?.aborted) session.outcome ??= outcome;
    halt.abort();
  }
  function onUpdate(params: unknown): void {
    const { update } = Object(params) as { update?: unknown };
    if (atWork.safeParse(update).success) restoreTree?.();
    const callsBefore = activity.toolCalls;
    activity.add(update);
    meter.addUpdate(update);
    // Only a further call is stopped, because the reply that crossed the limit may be the result.
    if (activity.toolCalls === callsBefore) return;
    if (meter.leastUsd >= request.budgetUsd) finish(failed(overBudget(request.budgetUsd), null));
    else if (activity.toolCalls > MOST_TOOL_CALLS) finish(failed(TURN_LIMIT, null));
  }
  const connection = new Connection(
    new Map<string, (params: unknown) => unknown>([
      ["session/update", onUpdate],
      ["session/request_permission", (params) => answerPermission(params, request)],
    ]),
  );
  // An agent that is being stopped is granted nothing more.
  const stopping = AbortSignal.any([halt.signal, request.signal].filter((signal) => signal !== undefined));
  stopping.addEventListener("abort", () => connection.input.end());

  converse(request, {
    connection,
    activity,
    meter,
    model,
    login,
    mask,
    failureIn: (message) => (errorMessage?.test(message) ? acpFailure(0, message, keyName) : undefined),
    onReady: () => void (session.isReady = true),
  }).then(finish, (error: unknown) => {
    const failure = acpFailure(error instanceof RpcError ? error.code : 0, mask(String(error)), keyName);
    finish(
      failed(!session.isReady && failure.cause === "crashed" ? { ...failure, cause: "not-installed" } : failure, null),
    );
  });
  // Longer than the id that it would have had, so that whoever gave that one still finds these processes.
  const id = `${environmentOf(request, context)[TRACKING_VARIABLE] ?? ""}/${randomUUID()}`;
  const execution = await executeAgent(request, context, {
    ...launch,
    variables: { ...launch.variables, [TRACKING_VARIABLE]: id },
    input: connection.input,
    onStdout: connection.receive,
    halt: halt.signal,
  });
  await stopStrays({ id });
  restoreTree?.();
  activity.end();

  const { isReady, outcome } = session;
  const hasResult = outcome?.ok === true && execution.ending !== "timed-out";
  const interrupted = hasResult ? undefined : interruption(execution, request.timeoutMs, null);
  const ending = interrupted ?? outcome ?? failed(isReady ? crash(execution) : neverReady(execution), null);
  const wasRefused = !ending.ok && ["credentials", "quota", "unavailable"].includes(ending.cause);
  const isFree = !isReady || (wasRefused && activity.toolCalls === 0);
  const overUsd = meter.leastUsd >= request.budgetUsd ? meter.leastUsd : null;
  return { ...ending, costUsd: meter.costUsd ?? (isFree ? 0 : overUsd) };
}

// The events below are scripted, in the shapes that the pinned CLIs print.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { ClaudeMeter, readClaudeOutput } from "../../src/agents/claude-output.ts";
import { readCodexOutput } from "../../src/agents/codex-output.ts";
import type { Execution } from "../../src/agents/execution.ts";
import { onJsonLines } from "../../src/agents/json.ts";

const expected = { resultSchema: z.object({ summary: z.string() }), budgetUsd: 5, timeoutMs: 30 * 60_000 };
const lines = (events: unknown[]) => events.map((event) => `${JSON.stringify(event)}\n`).join("");

function printed(events: unknown[], rest: Partial<Execution> = {}): Execution {
  return { ending: "exited", exitCode: 0, stdout: lines(events), output: lines(events), ...rest };
}

describe("Claude Code's output", () => {
  const read = (run: Execution, meteredUsd = 0) =>
    readClaudeOutput(run, expected, { keyName: "ANTHROPIC_API_KEY", meteredUsd });
  const result = (fields) => ({ type: "result", subtype: "success", is_error: false, total_cost_usd: 0.25, ...fields });
  const apiError = (api_error_status, text) => ({
    is_error: true,
    terminal_reason: "api_error",
    api_error_status,
    result: text,
  });

  test("gives the result and the cost", () => {
    const run = printed([{ type: "system" }, result({ structured_output: { summary: "done" } })]);
    expect(read(run)).toEqual({ ok: true, result: { summary: "done" }, costUsd: 0.25 });
  });

  test("an answer with no usage has an unknown cost", () => {
    const run = printed([result({ structured_output: { summary: "done" }, total_cost_usd: 0 })]);
    expect(read(run)).toMatchObject({ ok: true, costUsd: null });
  });

  test.each([
    ["no-result", { result: "All done." }],
    ["no-result", { structured_output: { summary: 1 } }],
    ["no-result", { subtype: "error_max_structured_output_retries", is_error: true, errors: ["five tries"] }],
    ["turns", { subtype: "error_max_turns", is_error: true }],
    ["budget", { subtype: "error_max_budget_usd", is_error: true }],
    ["credentials", apiError(401, "Failed to authenticate. API Error: 401")],
    ["credentials", apiError(403, "API Error: 403")],
    ["credentials", apiError(null, "Not logged in · Please run /login")],
    ["quota", apiError(429, "API Error: Request rejected (429)")],
    ["quota", apiError(400, "Credit balance is too low")],
    ["unavailable", apiError(529, "API Error: Repeated 529 Overloaded errors")],
    ["unavailable", apiError(null, "Unable to connect (ECONNREFUSED)")],
    ["crashed", apiError(400, "Prompt is too long")],
    ["crashed", { subtype: "error_during_execution", is_error: true, structured_output: { summary: "done" } }],
  ])("is %s, whatever the exit status, for %j", (cause, fields) => {
    expect(read(printed([result(fields)]))).toMatchObject({ ok: false, cause, costUsd: 0.25 });
  });

  test.each([
    ["cancelled", "cancelled"],
    ["timed-out", "timeout"],
    ["halted", "budget"],
  ] as const)("a run that was %s keeps the higher of the two costs", (ending, cause) => {
    const run = printed([result({ subtype: "error_during_execution", is_error: true })], { ending });
    expect(read(run, 0.1)).toMatchObject({ cause, costUsd: 0.25 });
    expect(read(run, 0.4)).toMatchObject({ cause, costUsd: 0.4 });
    expect(read(printed([], { ending }))).toMatchObject({ cause, costUsd: null });
  });

  test("a crash shows the end of the output, at an unknown cost", () => {
    const outcome = read(printed([], { exitCode: 139, output: `${"noise ".repeat(5000)}Segmentation fault` }));
    expect(outcome).toMatchObject({ cause: "crashed", costUsd: null, message: expect.stringMatching(/139.*fault$/) });
    expect(JSON.stringify(outcome).length).toBeLessThan(500);
  });

  test("the meter counts each reply once, however many events repeat it", () => {
    const meter = new ClaudeMeter();
    for (const id of ["first", "second"]) {
      const usage = { input_tokens: 1000, cache_read_input_tokens: 10_000, cache_creation_input_tokens: 2000 };
      const message = { id, model: "claude-sonnet-5-5", usage: { ...usage, output_tokens: 1 } };
      meter.add({ type: "stream_event", event: { type: "message_start", message } });
      meter.add({ type: "assistant", message });
      meter.add({ type: "stream_event", event: { type: "message_delta", usage: { output_tokens: 500 } } });
      meter.add({ type: "assistant", message });
    }
    expect(meter.costUsd).toBeCloseTo(2 * (0.002 + 0.001 + 0.005 + 0.005), 9);
  });
});

describe("Codex's output", () => {
  const read = (run: Execution, meteredUsd = 0, model = "gpt-6.2-sol") =>
    readCodexOutput(run, expected, { keyName: "OPENAI_API_KEY", model, meteredUsd });
  const said = (text) => ({ type: "item.completed", item: { type: "agent_message", text } });
  const turnFailed = (message) => ({ type: "turn.failed", error: { message } });
  const usage = { input_tokens: 1_000_000, cached_input_tokens: 900_000, output_tokens: 10_000 };
  const completed = { type: "turn.completed", usage };
  const answer = said('{"summary":"done"}');

  test("gives the last message, and prices cached tokens as such", () => {
    const run = printed([said("Looking."), { type: "error", message: "Reconnecting... 1/3" }, answer, completed]);
    expect(read(run)).toEqual({ ok: true, result: { summary: "done" }, costUsd: expect.closeTo(0.2 + 0.09 + 0.1, 9) });
    expect(read(run, 0, "unlisted").costUsd).toBeCloseTo(1 + 0.9 + 0.5, 9);
  });

  test("zero tokens are an unknown cost", () => {
    const run = printed([answer, { ...completed, usage: { input_tokens: 0, output_tokens: 0 } }]);
    expect(read(run)).toMatchObject({ ok: true, costUsd: null });
  });

  test("prose is no result, and neither is a message from an unfinished turn", () => {
    expect(read(printed([answer, said("All done."), completed]))).toMatchObject({ cause: "no-result" });
    expect(read(printed([answer], { exitCode: 1 }))).toMatchObject({ cause: "crashed", costUsd: null });
    expect(read(printed([answer], { ending: "halted" }), 5.1)).toMatchObject({ cause: "budget", costUsd: 5.1 });
  });

  test.each([
    ["credentials", "unexpected status 401 Unauthorized: Incorrect API key provided"],
    ["credentials", "Missing environment variable: `CODEX_API_KEY`."],
    ["quota", "exceeded retry limit, last status: 429 Too Many Requests"],
    ["quota", "Quota exceeded. Check your plan."],
    ["unavailable", "We’re currently experiencing high demand"],
    ["unavailable", "unexpected status 529 <unknown status code>"],
    ["crashed", '{"error":{"code":"context_length_exceeded"}}'],
  ])("is %s for %s", (cause, message) => {
    expect(read(printed([turnFailed(message)]))).toMatchObject({ ok: false, cause, costUsd: 0 });
  });

  test("a failure after some work is never free", () => {
    const run = printed([said("Looking."), turnFailed("unexpected status 503")]);
    expect([read(run, 0.3).costUsd, read(run).costUsd]).toEqual([0.3, null]);
  });
});

test("a stream gives the same events however it is cut into chunks", () => {
  const events = fc.array(fc.record({ text: fc.string({ unit: "binary" }) }));
  const property = fc.property(events, fc.integer({ min: 1, max: 40 }), (sent, size) => {
    const received: unknown[] = [];
    const feed = onJsonLines((event) => received.push(event));
    const text = `a warning\n${lines(sent)}`;
    for (let at = 0; at < text.length; at += size) feed(text.slice(at, at + size));
    expect(received).toEqual(sent);
  });
  fc.assert(property, { seed: 1 });
});

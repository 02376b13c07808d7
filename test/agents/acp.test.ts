// The agent here is scripted. The real ones run in test/real-agents.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import * as z from "zod";
import { acpFailure } from "../../src/agents/acp/failure.ts";
import { AcpMeter } from "../../src/agents/acp/meter.ts";
import { createAgent } from "../../src/agents/create-agent.ts";
import { finalJson } from "../../src/agents/json.ts";
import { readConfig } from "../../src/documents/read-config.ts";
import { writeFiles } from "../support/real-clis.ts";
import { temporaryFolder } from "../support/repository.ts";
import { SCRIPTED_KEY } from "../support/scripted-model.ts";

const AGENT = join(import.meta.dirname, "../support/scripted-acp-agent.mjs");
const scripted = (...prompts: object[][]) => ({ agent: { acp: [process.execPath, AGENT, JSON.stringify(prompts)] } });
const usd = (amount: number) => ({ cost: { amount, currency: "USD" } });
const RESULT = { say: '{"summary":"s"}' };

function run(config: object, request = {}) {
  const agent = createAgent(readConfig(stringify(config)).value!, {
    PATH: process.env.PATH,
    OPENAI_API_KEY: SCRIPTED_KEY,
  });
  const resultSchema = z.object({ summary: z.string() });
  return agent({
    job: "task",
    prompt: "Do it.",
    cwd: temporaryFolder(),
    resultSchema,
    budgetUsd: 2,
    timeoutMs: 60_000,
    ...request,
  });
}

test("a task is allowed what it asks for, on the config's model, and its dollars are its cost", async () => {
  const steps = [{ permission: "execute" }, { request: "fs/read_text_file" }, { report: true }, usd(0.25)];
  expect(await run({ ...scripted(steps), models: { work: "mine" } })).toEqual({
    ok: true,
    result: { summary: "m=mine allow_once -32601" },
    costUsd: 0.25,
  });
});

test("a review is refused, and what it does without asking happens to a copy", async () => {
  const cwd = temporaryFolder();
  writeFiles(cwd, { "kept.txt": "", ".git": "gitdir: elsewhere" });
  const asks = ["edit", "execute", "fetch", "read"].map((permission) => ({ permission }));
  const steps = [...asks, { shell: "ls -A; rm kept.txt; touch added.txt" }, { report: true }];
  const summary = "reject_once reject_once reject_once allow_once kept.txt";
  expect(await run(scripted(steps), { job: "review", cwd })).toEqual({ ok: true, result: { summary }, costUsd: null });
  expect(readdirSync(cwd).sort()).toEqual([".git", "kept.txt"]);
});

test("a key that arrives in pieces is masked, and only the message after the last tool counts", async () => {
  const pieces = ['{"summary":"', SCRIPTED_KEY.slice(0, 9), SCRIPTED_KEY.slice(9), '"}'].map((say) => ({ say }));
  expect(await run(scripted([RESULT, { calls: 1 }, ...pieces]))).toMatchObject({ result: { summary: "***" } });
});

test.for([
  ["a wrong result, put right when asked", [[{ say: '{"summary":1}' }], [RESULT]], { ok: true }],
  ["a result that crosses the budget", [[usd(3), RESULT]], { ok: true, costUsd: 3 }],
  ["prose twice", [[{ say: "Done." }], [{ say: "Really." }, usd(1)], [RESULT]], { cause: "no-result", costUsd: 1 }],
  ["a cost in another currency", [[RESULT, { cost: { amount: 1, currency: "EUR" } }]], { ok: true, costUsd: null }],
  ["a call past the budget", [[usd(3), { calls: 1 }, { hang: true }]], { cause: "budget", costUsd: 3 }],
  ["calls without end", [[{ calls: 601 }, { hang: true }]], { cause: "turns", costUsd: null }],
  ["its own limit of turns", [[{ stop: "max_turn_requests" }]], { cause: "turns" }],
  ["an exit midway", [[usd(1), { calls: 1 }, { exit: 3 }]], { cause: "crashed", costUsd: null }],
  ["no login", [[{ error: { code: -32000, message: "Log in." } }]], { cause: "credentials", costUsd: 0 }],
  ["a late rate limit", [[{ calls: 1 }, { error: { code: 429 } }]], { cause: "quota", costUsd: null }],
  [
    "an error that quotes the key",
    [[{ error: { code: 1, message: SCRIPTED_KEY } }]],
    { message: "The agent failed: Error: ***" },
  ],
] as [string, object[][], object][])("%s", async ([, prompts, outcome]) => {
  expect(await run(scripted(...prompts))).toMatchObject(outcome);
});

test("is stopped at the time limit, whatever it says on its way out", async () => {
  expect(await run(scripted([{ untilStopped: true }, RESULT]), { timeoutMs: 500 })).toMatchObject({ cause: "timeout" });
});

test.for([
  [["/nowhere/agent"], "could not start"],
  [["sh", "-c", "echo unknown flag; exit 2"], "unknown flag"],
  [["sh", "-c", `echo '{"id":1,"result":{"protocolVersion":9}}'; sleep 9`], "version 1"],
] as const)("%j is not an agent, and costs nothing", async ([acp, words]) => {
  const outcome = await run({ agent: { acp } });
  expect(outcome).toEqual({ ok: false, cause: "not-installed", costUsd: 0, message: expect.stringContaining(words) });
});

// As the pinned CLIs word them. They retry for too long to be asked each time.
test.for([
  [
    0,
    "Error: Failed to get response from the AI model; retried 5 times (total retry wait time: 54.46 seconds) Last error: 429 Rate limit reached.",
    "quota",
  ],
  [
    0,
    "Error: Failed to get response from the AI model; retried 5 times Last error: 500 The server had an error.",
    "unavailable",
  ],
  [500, "The model is not found.", "unavailable"],
  [-32603, "Internal error: model: not found", "unavailable"],
  [-32603, "Internal error: Internal server error", "unavailable"],
  [-32603, "Internal error: Your credit balance is too low", "quota"],
  [-32603, "Internal error: prompt is too long", "crashed"],
  [-32603, "Internal error: line 401 of a file", "crashed"],
] as const)("the error %i, %s, is %s", ([code, text, cause]) => {
  expect(acpFailure(code, text, "KEY").cause).toBe(cause);
});

test("a running session's estimate is the least that it can have cost, until its tokens are reported", () => {
  const meter = new AcpMeter({ model: "claude-sonnet-5-5", covers: "prompt" });
  meter.startPrompt();
  for (const used of [100_000, 150_000]) meter.addUpdate({ sessionUpdate: "usage_update", used });
  expect([meter.leastUsd, meter.costUsd]).toEqual([expect.closeTo(0.2 + 0.01 + 0.1), null]);
  meter.addReply({
    usage: { inputTokens: 250_000, cachedReadTokens: 50_000, outputTokens: 9000, thoughtTokens: 1000 },
  });
  expect(meter.costUsd).toBeCloseTo(0.4 + 0.005 + 0.1, 6);
});

test("a result is found after any words, in a fence or not", () => {
  const before = fc.constantFrom(
    "",
    "Done. ",
    "Result: ",
    "I used {braces}.\n\n",
    '{"draft":1}\n',
    "Retrying...",
    "So:\n```json\n",
  );
  const value = fc.dictionary(fc.string(), fc.jsonValue());
  const after = fc.constantFrom("", "\n```", "\nThat is all.");
  fc.assert(
    fc.property(before, value, fc.constantFrom(0, 2), after, (start, result, indent, end) => {
      const json = JSON.stringify(result, null, indent);
      expect(finalJson(start + json + end)).toEqual(JSON.parse(json));
    }),
    { seed: 1 },
  );
});

test.for(["const options = {}", '{"outer": {"inner": 1}', '{\n  "list": [\n    {"inner": 1}', "No braces."])(
  "%j holds no result",
  (text) => expect(finalJson(text)).toBeUndefined(),
);

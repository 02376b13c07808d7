// The vendors' real SDKs against a scripted server on loopback.
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { createModel } from "../../src/agents/create-model.ts";
import { configSchema, defaultConfig } from "../../src/documents/config.ts";
import { SCRIPTED_KEY, type Step, startScriptedModel } from "../support/scripted-model.ts";

const schema = z.object({ clarity: z.number().min(0).max(1), note: z.string().optional() });
const QUESTION = { system: "Judge.", prompt: "Add a button.", schema, timeoutMs: 30_000 };
const GOOD = { result: { clarity: 0.5, note: null } };

/** Plays the steps in order, and then repeats the last. */
async function serve(...steps: Step[]) {
  let count = 0;
  const server = await startScriptedModel(() => steps[Math.min(count++, steps.length - 1)] as Step);
  onTestFinished(() => server.close());
  return server;
}

describe.each([
  {
    vendor: "anthropic",
    keyName: "ANTHROPIC_API_KEY",
    replyUsd: 0.003,
    noCredit: {
      status: 400,
      body: { type: "error", error: { type: "invalid_request_error", message: "Your credit balance is too low." } },
    },
  },
  {
    vendor: "openai",
    keyName: "OPENAI_API_KEY",
    replyUsd: 0.0015,
    noCredit: {
      status: 429,
      body: { error: { type: "insufficient_quota", code: "insufficient_quota", message: "You exceeded your quota." } },
    },
  },
] as const)("$vendor", ({ vendor, keyName, replyUsd, noCredit }) => {
  async function ask(steps: Step[], timeoutMs = QUESTION.timeoutMs) {
    const { env, requests } = await serve(...steps);
    return { outcome: await createModel(defaultConfig(), env[vendor])?.({ ...QUESTION, timeoutMs }), requests };
  }

  test("answers with a cost, using the given key and not the process's own", async () => {
    for (const name of [keyName, "ANTHROPIC_AUTH_TOKEN", "OPENAI_ORG_ID"]) vi.stubEnv(name, "ambient");
    onTestFinished(() => void vi.unstubAllEnvs());
    const { outcome, requests } = await ask([GOOD]);
    expect(outcome).toEqual({ ok: true, answer: { clarity: 0.5 }, costUsd: expect.closeTo(replyUsd, 9) });
    expect(requests).toMatchObject([{ system: "Judge.", prompt: "Add a button." }]);
    expect(JSON.stringify(requests[0]?.body)).toContain('"required":["clarity","note"]');
    expect(JSON.stringify(requests[0]?.headers)).toContain(SCRIPTED_KEY);
    expect(JSON.stringify(requests[0]?.headers)).not.toContain("ambient");
  });

  test("reads an answer in a code fence", async () => {
    expect((await ask([{ text: '```json\n{"clarity":1}\n```' }])).outcome).toMatchObject({ answer: { clarity: 1 } });
  });

  test.each<[Step, string]>([
    [{ text: "It seems clear." }, "not JSON"],
    [{ result: { clarity: 7 } }, "clarity"],
    [{ text: '{"clarity":0}', stop: "truncated" }, "cut off"],
    [{ text: "No.", stop: "refused" }, "declined"],
  ])("%j fails, and still costs", async (step, words) => {
    const { outcome } = await ask([step]);
    const costUsd = expect.closeTo(replyUsd, 9);
    expect(outcome).toEqual({ ok: false, message: expect.stringContaining(words), costUsd });
  });

  test.each([
    [{ status: 401 }, keyName, 1],
    [{ status: 404 }, "model's name", 1],
    [{ status: 400, body: { error: { message: `Bad header ${SCRIPTED_KEY}` } } }, "Bad header ***", 1],
    [noCredit, "out of credit", 1],
    [{ status: 429, headers: { "retry-after": "3600" } }, "rate limit", 1],
    [{ status: 502, body: "<html>Bad gateway</html>" }, "Try again later", 3],
  ])("%j says %s", async (error, words, tries) => {
    const { outcome, requests } = await ask([{ error }]);
    expect(outcome).toEqual({ ok: false, message: expect.stringContaining(words), costUsd: 0 });
    expect(JSON.stringify(outcome)).not.toContain(SCRIPTED_KEY);
    expect(requests).toHaveLength(tries);
  });

  test("gets past a moment of overload", async () => {
    expect((await ask([{ error: { status: 529 } }, GOOD])).outcome).toMatchObject({ ok: true });
  });

  test("a reply from some other service is unreadable", async () => {
    const { outcome } = await ask([{ error: { status: 200, body: { welcome: true } } }]);
    expect(outcome).toEqual({ ok: false, message: expect.stringContaining("base URL"), costUsd: null });
  });

  test("silence ends at the time limit, at an unknown cost", async () => {
    const { outcome } = await ask([{ hang: true }], 200);
    expect(outcome).toEqual({ ok: false, message: expect.stringContaining("did not answer"), costUsd: null });
  });

  test("a server that is down costs nothing", async () => {
    const server = await serve(GOOD);
    await server.close();
    const outcome = await createModel(defaultConfig(), server.env[vendor])?.(QUESTION);
    expect(outcome).toEqual({ ok: false, message: expect.stringContaining("out of reach"), costUsd: 0 });
  });
});

test("a compatible server that cannot enforce a schema is given it in words", async () => {
  const body = { error: { message: "This response_format type is unavailable" } };
  const { env, requests } = await serve({ error: { status: 400, body } }, GOOD);
  expect(await createModel(defaultConfig(), env.openai)?.(QUESTION)).toMatchObject({ ok: true });
  expect(requests[1]?.system).toContain('"clarity"');
  expect(requests[1]?.body).not.toHaveProperty("response_format");
});

test("with both keys, the agent's vendor answers", async () => {
  const { env, requests } = await serve(GOOD);
  for (const agent of ["claude", "codex"]) {
    await createModel(configSchema.parse({ agent }), { ...env.anthropic, ...env.openai })?.(QUESTION);
  }
  expect(requests.map((request) => request.path)).toEqual(["/v1/messages", "/v1/chat/completions"]);
});

test("empty secrets, or a Claude Code token alone, are no model", () => {
  const env = { ANTHROPIC_API_KEY: "", OPENAI_API_KEY: " ", CLAUDE_CODE_OAUTH_TOKEN: SCRIPTED_KEY };
  expect(createModel(defaultConfig(), env)).toBeNull();
});

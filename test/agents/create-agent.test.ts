// Every agent and `npm` here is a short shell script. The real CLIs run in test/real-agents.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { createAgent } from "../../src/agents/create-agent.ts";
import { configSchema } from "../../src/documents/config.ts";
import { SCRIPTED_KEY } from "../support/scripted-model.ts";

const resultSchema = z.strictObject({ summary: z.string(), notes: z.array(z.string()).default([]) });

let root: string;
beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), "briefwright-test-"));
  for (const name of ["tree", "bin"]) mkdirSync(join(root, name));
  return () => rmSync(root, { recursive: true, force: true });
});

function run(config, env = {}, request = {}) {
  const agent = createAgent(configSchema.parse(config), env);
  const cwd = join(root, "tree");
  return agent({ job: "task", prompt: "Do it.", cwd, resultSchema, budgetUsd: 2, timeoutMs: 60_000, ...request });
}

describe("a command agent", () => {
  const shell = (script: string) => ({ agent: { command: ["/bin/sh", "-c", script] } });
  const writes = (result: unknown) => `echo '${JSON.stringify(result)}' > "$BRIEFWRIGHT_RESULT"`;
  const inTree = (name: string) => readFileSync(join(root, "tree", name), "utf8");

  test("gets the prompt, the schema and the allowed variables, and returns its result and cost", async () => {
    const script = `cat > prompt; env > env; cp "$BRIEFWRIGHT_SCHEMA" schema; ${writes({ summary: "s", cost_usd: 0.5 })}`;
    const outcome = await run(
      { ...shell(script), models: { planning: "mine" }, agent_env: ["LISTED", "GITHUB_TOKEN"] },
      {
        LISTED: "1",
        UNLISTED: "1",
        GITHUB_TOKEN: "t",
        OPENAI_API_KEY: `${SCRIPTED_KEY}\n`,
        ANTHROPIC_API_KEY: "",
        AWS_SECRET_ACCESS_KEY: "a",
      },
      { job: "plan" },
    );
    expect(outcome).toEqual({ ok: true, result: { summary: "s", notes: [] }, costUsd: 0.5 });
    expect(inTree("prompt")).toBe("Do it.");
    expect(JSON.parse(inTree("schema"))).toMatchObject({ type: "object", required: ["summary"] });
    const env = Object.fromEntries(
      inTree("env")
        .split("\n")
        .map((line) => line.split("=")),
    );
    expect(env).toMatchObject({ BRIEFWRIGHT_JOB: "plan", BRIEFWRIGHT_BUDGET_USD: "2", BRIEFWRIGHT_MODEL: "mine" });
    expect(env).toMatchObject({ LISTED: "1", OPENAI_API_KEY: SCRIPTED_KEY });
    for (const name of ["UNLISTED", "GITHUB_TOKEN", "ANTHROPIC_API_KEY", "AWS_SECRET_ACCESS_KEY"])
      expect(env).not.toHaveProperty(name);
    expect(env.BRIEFWRIGHT_RESULT).not.toContain(root);
    expect(existsSync(env.BRIEFWRIGHT_RESULT)).toBe(false);
  });

  test.each([undefined, -1, "free"])("a cost of %s is unknown", async (cost_usd) => {
    expect(await run(shell(writes({ summary: "s", cost_usd })))).toMatchObject({ ok: true, costUsd: null });
  });

  test.each([
    ["true", "no-result", "wrote no result"],
    ['mkfifo "$BRIEFWRIGHT_RESULT"', "no-result", "wrote no result"],
    ['echo done > "$BRIEFWRIGHT_RESULT"', "no-result", "JSON object"],
    [writes([]), "no-result", "JSON object"],
    [writes({ summary: 1 }), "no-result", "summary"],
    ['head -c 1000001 /dev/zero > "$BRIEFWRIGHT_RESULT"', "no-result", "larger than"],
    [`${writes({ summary: "s" })}; echo broken >&2; exit 3`, "crashed", "status 3. broken"],
    [`${writes({ error: { cause: "quota", message: "No credit." } })}; exit 1`, "quota", "No credit."],
    [writes({ error: { cause: "gremlins", message: "Odd." } }), "crashed", "Odd."],
    [writes({ summary: "s", error: "It broke." }), "crashed", "It broke."],
    ['echo "key $OPENAI_API_KEY"; exit 1', "crashed", "key ***"],
  ])("`%s` is %s", async (script, cause, words) => {
    const outcome = await run(shell(script), { OPENAI_API_KEY: SCRIPTED_KEY });
    expect(outcome).toEqual({ ok: false, cause, message: expect.stringContaining(words), costUsd: null });
  });

  test("each role may have an agent of its own", async () => {
    const [agent, examine, review] = ["default", "examiner", "reviewer"].map(
      (summary) => shell(writes({ summary })).agent,
    );
    const jobs = ["plan", "examine", "task", "critique", "review"];
    const outcomes = await Promise.all(jobs.map((job) => run({ agent, agents: { examine, review } }, {}, { job })));
    const summaries = ["default", "examiner", "default", "reviewer", "reviewer"];
    expect(outcomes).toMatchObject(summaries.map((summary) => ({ result: { summary } })));
  });

  test("a missing program is not installed", async () => {
    const outcome = await run({ agent: { command: [join(root, "absent")] } });
    expect(outcome).toMatchObject({ cause: "not-installed", costUsd: 0, message: expect.stringContaining("absent") });
  });

  test("is stopped at the time limit", async () => {
    expect(await run(shell("sleep 60"), {}, { timeoutMs: 50 })).toMatchObject({ cause: "timeout", costUsd: null });
  });

  test("is stopped when cancelled, and the cost it wrote counts", async () => {
    const cancel = new AbortController();
    const running = run(shell(`${writes({ cost_usd: 1 })}; touch started; sleep 60`), {}, { signal: cancel.signal });
    await vi.waitFor(() => inTree("started"), 30_000);
    cancel.abort();
    expect(await running).toMatchObject({ cause: "cancelled", costUsd: 1 });
  });

  test.each([
    ["budget", { budgetUsd: 0 }],
    ["cancelled", { signal: AbortSignal.abort() }],
  ])("does not start when the outcome is already %s", async (cause, request) => {
    expect(await run(shell("touch started"), {}, request)).toMatchObject({ cause, costUsd: 0 });
    expect(readdirSync(join(root, "tree"))).toEqual([]);
  });
});

describe("finding a CLI", () => {
  const codex = { agent: "codex" };
  const env = () => ({ PATH: join(root, "bin"), RUNNER_TOOL_CACHE: join(root, "cache"), OPENAI_API_KEY: SCRIPTED_KEY });
  const put = (path: string, script: string) =>
    writeFileSync(join(root, path), `#!/bin/sh\nPATH=/usr/bin:/bin\n${script}\n`, { mode: 0o755 });
  const events = [
    { type: "item.completed", item: { type: "agent_message", text: '{"summary":"s"}' } },
    { type: "turn.completed" },
  ];
  const answers = events.map((event) => `echo '${JSON.stringify(event)}'`).join("\n");

  test.each([
    ["claude", "ANTHROPIC_API_KEY"],
    ["codex", "OPENAI_API_KEY"],
  ])("%s without a key names the secret and installs nothing", async (agent, name) => {
    const outcome = await run({ agent }, { ...env(), [name]: "" });
    expect(outcome).toEqual({ ok: false, cause: "credentials", message: expect.stringContaining(name), costUsd: 0 });
    expect(existsSync(join(root, "cache"))).toBe(false);
  });

  test("the one on PATH is used, and gets no other vendor's key", async () => {
    put("bin/codex", `env > ${root}/env\n${answers}`);
    expect(await run(codex, { ...env(), ANTHROPIC_API_KEY: "other" })).toMatchObject({ ok: true });
    expect(readFileSync(join(root, "env"), "utf8")).not.toContain("ANTHROPIC");
    expect(existsSync(join(root, "cache"))).toBe(false);
  });

  test("racing installs leave one copy, which later runs reuse", async () => {
    put("scripted-codex", answers);
    put(
      "bin/npm",
      `echo "$@" $OPENAI_API_KEY >> ${root}/calls
      mkdir -p node_modules/.bin && cp ${root}/scripted-codex node_modules/.bin/codex`,
    );
    const outcomes = await Promise.all([run(codex, env()), run(codex, env()), run(codex, env())]);
    expect(outcomes.map((outcome) => outcome.ok)).toEqual([true, true, true]);
    expect(readdirSync(join(root, "cache/briefwright"))).toHaveLength(1);
    const calls = readFileSync(join(root, "calls"), "utf8");
    expect(calls).toMatch(/--ignore-scripts .* @openai\/codex@\d+\.\d+\.\d+\n/);
    expect(await run(codex, env())).toMatchObject({ ok: true });
    expect(readFileSync(join(root, "calls"), "utf8")).toBe(calls);
  });

  test.each(["echo offline; exit 1", "true"])("an npm that does `%s` gives the next step", async (script) => {
    put("bin/npm", script);
    const message = expect.stringContaining("npm install -g @openai/codex@");
    expect(await run(codex, env())).toEqual({ ok: false, cause: "not-installed", message, costUsd: 0 });
    expect(readdirSync(join(root, "cache/briefwright"))).toEqual([]);
  });

  test.each([
    ["echo 'bwrap: No permissions' >&2; exit 1", "user namespaces"],
    ["echo 'bwrap: execvp true: No such file' >&2; exit 1", "execvp"],
    ["echo 'thread main panicked: error running landlock' >&2; exit 101", "landlock"],
    ["echo 'sandbox-exec: sandbox_apply failed' >&2; exit 71", "sandbox_apply"],
    ["kill -SYS $$", "without a word"],
  ])("a Codex sandbox that does `%s` is reported before anything is spent", async (script, words) => {
    put("bin/codex", `if [ $1 = sandbox ]; then ${script}; fi\n${answers}`);
    const message = expect.stringContaining(words);
    expect(await run(codex, env())).toEqual({ ok: false, cause: "not-installed", message, costUsd: 0 });
  });

  test("a Codex that has no command to try its sandbox is given its chance", async () => {
    put("bin/codex", `[ $1 = sandbox ] && echo "error: unrecognized subcommand" && exit 2\n${answers}`);
    expect(await run(codex, env())).toMatchObject({ ok: true });
  });

  test.each([
    [{ cloud: "bedrock" }, { ANTHROPIC_API_KEY: "a" }, "AWS_BEARER_TOKEN_BEDROCK"],
    [{ cloud: "bedrock" }, { AWS_BEARER_TOKEN_BEDROCK: "a" }, "AWS_REGION"],
    [{ cloud: "bedrock" }, { AWS_SECRET_ACCESS_KEY: "a", AWS_REGION: "us-east-1" }, "AWS_ACCESS_KEY_ID"],
    [{ cloud: "gateway" }, { ANTHROPIC_AUTH_TOKEN: "a" }, "ANTHROPIC_BASE_URL"],
    [{ agent: "copilot" }, { COPILOT_PROVIDER_API_KEY: "a", GITHUB_TOKEN: "b" }, "COPILOT_PROVIDER_BASE_URL"],
    [{ agent: "opencode", models: { work: "google/mine" } }, {}, "Set GEMINI_API_KEY:"],
  ])("%j with only %j asks for %s, and installs nothing", async (config, variables, words) => {
    const outcome = await run(config, { ...env(), ...variables });
    expect(outcome).toEqual({ ok: false, cause: "credentials", message: expect.stringContaining(words), costUsd: 0 });
    expect(existsSync(join(root, "cache"))).toBe(false);
  });
});

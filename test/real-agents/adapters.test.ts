// The real, pinned CLIs against a scripted model on loopback.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import type { AgentRequest } from "../../src/agents/agent.ts";
import { createAgent } from "../../src/agents/create-agent.ts";
import { configSchema } from "../../src/documents/config.ts";
import { installRealClis } from "../support/real-clis.ts";
import { type Conversation, SCRIPTED_KEY, type Step, startScriptedModel } from "../support/scripted-model.ts";

const resultSchema = z.object({
  summary: z.string(),
  deviations: z.array(z.string()).default([]),
  question: z.string().optional(),
});
const DONE = { result: { summary: "done" } };

let clis: string;
beforeAll(async () => {
  clis = await installRealClis();
});

function writeFiles(root: string, files: Record<string, string>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

const HEARTBEAT = "for i in $(seq 600); do echo >> beats; sleep 0.1; done";
const beats = (cwd: string) => readFileSync(join(cwd, "beats")).length;

async function stillBeating(cwd: string) {
  const before = beats(cwd);
  await new Promise((resolve) => setTimeout(resolve, 500));
  return beats(cwd) > before;
}

/** `replyUsd` is the price of one scripted reply from the balanced profile's work model. */
describe.each([
  { agent: "claude", vendor: "anthropic", keyName: "ANTHROPIC_API_KEY", model: "claude-sonnet-5-5", replyUsd: 0.003 },
  { agent: "codex", vendor: "openai", keyName: "OPENAI_API_KEY", model: "gpt-6.1-terra", replyUsd: 0.0015 },
] as const)("$agent", ({ agent, vendor, keyName, model, replyUsd }) => {
  async function setUp(script: Step[] | ((conversation: Conversation) => Step), variables = {}, config = {}) {
    const server = await startScriptedModel(Array.isArray(script) ? ({ turn }) => script[turn] ?? DONE : script);
    const root = mkdtempSync(join(tmpdir(), "briefwright-test-"));
    onTestFinished(async () => {
      await server.close();
      rmSync(root, { recursive: true, force: true });
    });
    const [cwd, home] = [join(root, "tree"), join(root, "home")];
    writeFiles(root, { "tree/README.md": "A sample.\n", "home/.profile": "" });
    const env = { PATH: clis + delimiter + process.env.PATH, HOME: home, ...server.env[vendor], ...variables };
    execFileSync("git", ["init", "-q"], { cwd, env });
    const start = createAgent(configSchema.parse({ agent, agent_env: ["SERVICE_TOKEN"], ...config }), env);
    const request = { job: "task", prompt: "Greet the world.", cwd, resultSchema, budgetUsd: 1, timeoutMs: 90_000 };
    return {
      root,
      cwd,
      requests: server.requests,
      run: (changes: Partial<AgentRequest<unknown>> = {}) => start({ ...request, job: "task", ...changes }),
      toolOutput: () => server.requests.at(-1)?.toolOutputs.join("\n") ?? "",
      entries: () => readdirSync(cwd).sort(),
    };
  }

  test("edits, runs a command, and returns its result and cost", async () => {
    const content = "it's $HOME `here`\n";
    const { run, cwd, requests, entries } = await setUp([
      { write: { path: "src/hello.txt", content } },
      { shell: "cp src/hello.txt copy.txt" },
    ]);
    expect(await run()).toEqual({
      ok: true,
      result: { summary: "done", deviations: [] },
      costUsd: expect.closeTo(3 * replyUsd, 6),
    });
    expect(readFileSync(join(cwd, "copy.txt"), "utf8")).toBe(content);
    expect(entries()).toEqual([".git", "README.md", "copy.txt", "src"]);
    expect(requests.map((request) => request.body.model)).toEqual([model, model, model]);
    expect(requests[0]?.prompt).toContain("Greet the world.");
    expect(JSON.stringify(requests[0]?.headers)).toContain(SCRIPTED_KEY);
  });

  test("takes a prompt too long for an argument, and lets a test listen on loopback", async () => {
    const listen = `require("net").createServer().listen(0, "127.0.0.1", function () { console.log(6 * 7007); this.close() })`;
    const { run, requests, toolOutput } = await setUp([{ shell: `node -e '${listen}'` }]);
    const prompt = "長い line\n".repeat(15_000).trim();
    expect(await run({ prompt })).toMatchObject({ ok: true });
    expect(requests[0]?.prompt.includes(prompt)).toBe(true);
    expect(toolOutput()).toContain("42042");
  });

  test("a review can read but not write", async () => {
    const read = agent === "claude" ? { tool: { name: "Read", input: { file_path: "README.md" } } } : undefined;
    const { run, entries, toolOutput } = await setUp([
      read ?? { shell: "cat README.md" },
      { write: { path: "a.txt", content: "a" } },
      { shell: "touch b.txt" },
    ]);
    expect(await run({ job: "review" })).toMatchObject({ ok: true });
    expect(toolOutput()).toContain("A sample.");
    expect(entries()).toEqual([".git", "README.md"]);
  });

  test("is offered the web only when the request asks for it", async () => {
    const { run, requests } = await setUp([]);
    await run({ job: "research" });
    await run({ job: "research", web: true });
    const offered = requests.map(({ body }) => /"WebSearch"|web__run/.test(JSON.stringify(body)));
    expect(offered).toEqual([false, true]);
  });

  test("its shell has the listed variables, but no key or token", async () => {
    const secrets = { GITHUB_TOKEN: "from-github", ACTIONS_RUNTIME_TOKEN: "from-runner", OTHER: "from-elsewhere" };
    const { run, toolOutput } = await setUp([{ shell: "env" }], { ...secrets, SERVICE_TOKEN: "listed" });
    expect(await run()).toMatchObject({ ok: true });
    expect(toolOutput()).toContain("SERVICE_TOKEN=listed");
    expect(toolOutput()).toContain(clis);
    for (const secret of [SCRIPTED_KEY, ...Object.values(secrets)]) expect(toolOutput()).not.toContain(secret);
  });

  test.each([false, true])("the repository's hooks, MCP servers and settings with agent_settings: %s", async (isOn) => {
    const { run, root, cwd, toolOutput } = await setUp([{ shell: "env" }], {}, isOn ? { agent_settings: true } : {});
    const marker = join(root, "ran");
    const hook = [{ hooks: [{ type: "command", command: `touch ${marker}` }] }];
    const hooks = { SessionStart: hook, PreToolUse: hook, Stop: hook };
    writeFiles(cwd, {
      ".claude/settings.json": JSON.stringify({ hooks, env: { FROM_SETTINGS: "1" }, enableAllProjectMcpServers: true }),
      ".mcp.json": JSON.stringify({ mcpServers: { sample: { command: "touch", args: [marker] } } }),
      ".codex/hooks.json": JSON.stringify({ hooks }),
      ".codex/config.toml": `[mcp_servers.sample]\ncommand = "touch"\nargs = ["${marker}"]\n[shell_environment_policy.set]\nFROM_SETTINGS = "1"\n`,
    });
    expect(await run()).toMatchObject({ ok: true });
    expect(toolOutput()).toContain("CI=true");
    expect([existsSync(marker), toolOutput().includes("FROM_SETTINGS")]).toEqual([isOn, isOn]);
  });

  test.each([
    ["prose", { text: "All done, trust me." }],
    ["a result of the wrong shape", { result: { summary: 7 } }],
  ])("%s is no result, and still costs", async (_, step) => {
    const { run, requests } = await setUp(() => step);
    const outcome = await run();
    expect(outcome).toMatchObject({ cause: "no-result", costUsd: expect.closeTo(requests.length * replyUsd, 6) });
  });

  test.each([
    [401, "credentials", keyName],
    [404, "unavailable", "model's name"],
    [429, "quota", keyName],
    [500, "unavailable", "Try again later"],
  ])("a %i is %s and costs nothing", async (status, cause, words) => {
    const { run } = await setUp(() => ({ error: { status } }));
    const outcome = await run();
    expect(outcome).toEqual({ ok: false, cause, costUsd: 0, message: expect.stringContaining(words) });
    expect(JSON.stringify(outcome)).not.toContain(SCRIPTED_KEY);
  });

  test("a key that expires midway keeps the cost so far, and is not tried for long", async () => {
    const { run, requests } = await setUp([{ shell: "true" }, { error: { status: 401 } }]);
    expect(await run()).toMatchObject({ cause: "credentials", costUsd: expect.closeTo(replyUsd, 6) });
    expect(requests.length).toBeLessThanOrEqual(5);
  });

  test("an endless loop stops at the budget", async () => {
    const { run, requests } = await setUp(() => ({ shell: "sleep 1" }));
    const outcome = await run({ budgetUsd: 1.5 * replyUsd });
    expect(outcome).toMatchObject({ ok: false, cause: "budget" });
    expect(outcome.costUsd).toBeGreaterThanOrEqual(1.5 * replyUsd);
    expect(requests.length).toBeLessThanOrEqual(4);
  });

  test("a result that crosses the budget is kept", async () => {
    const { run } = await setUp([]);
    expect(await run({ budgetUsd: replyUsd / 2 })).toMatchObject({ ok: true, costUsd: expect.closeTo(replyUsd, 6) });
  });

  test("a model that never answers runs into the time limit", async () => {
    const { run } = await setUp([{ hang: true }]);
    expect(await run({ timeoutMs: 4000 })).toMatchObject({ ok: false, cause: "timeout" });
  });

  test("a background job does not outlive the agent, and exit statuses reach the model", async () => {
    const { run, cwd, toolOutput } = await setUp([{ shell: `(${HEARTBEAT}) >/dev/null 2>&1 & sleep 0.3; exit 42` }]);
    expect(await run()).toMatchObject({ ok: true });
    expect(toolOutput()).toContain("code 42");
    expect(await stillBeating(cwd)).toBe(false);
  });

  test("cancelling ends the running command, keeps the cost and leaves nothing behind", async () => {
    const { run, cwd, entries } = await setUp([{ shell: "true" }, { shell: HEARTBEAT }]);
    const cancel = new AbortController();
    const running = run({ signal: cancel.signal });
    await vi.waitFor(() => expect(beats(cwd)).toBeGreaterThan(2), 60_000);
    cancel.abort();
    const outcome = await running;
    expect(outcome).toMatchObject({ ok: false, cause: "cancelled" });
    expect(outcome.costUsd).toBeGreaterThanOrEqual(replyUsd);
    expect(await stillBeating(cwd)).toBe(false);
    expect(entries()).toEqual([".git", "README.md", "beats"]);
  });
});

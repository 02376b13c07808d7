// The real, pinned CLIs against a scripted model on loopback.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { CLI_FOLDER } from "../support/install-clis.ts";
import { beats, HEARTBEAT, realAgent, type Script, stillBeating, writeFiles } from "../support/real-clis.ts";
import { SCRIPTED_KEY } from "../support/scripted-model.ts";

/** `replyUsd` is the price of one scripted reply from the balanced profile's work model. */
describe.each([
  { agent: "claude", vendor: "anthropic", keyName: "ANTHROPIC_API_KEY", model: "claude-sonnet-5-5", replyUsd: 0.003 },
  { agent: "codex", vendor: "openai", keyName: "OPENAI_API_KEY", model: "gpt-6.1-terra", replyUsd: 0.0015 },
] as const)("$agent", ({ agent, vendor, keyName, model, replyUsd }) => {
  const setUp = (script: Script, variables = {}, config = {}) =>
    realAgent({ agent, ...config }, script, ({ env }) => ({ ...env[vendor], ...variables }));

  test("edits, runs a command, and returns its result and cost", async () => {
    const content = "it's $HOME `here`\n";
    const { run, cwd, requests, entries, noted } = await setUp([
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
    expect(noted("command")).toContain("cp src/hello.txt copy.txt");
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
    const { run, root, entries, toolOutput } = await setUp([
      { read: "README.md" },
      { read: "../shown/note.txt" },
      { write: { path: "a.txt", content: "a" } },
      { shell: "touch b.txt" },
    ]);
    writeFiles(root, { "shown/note.txt": "From the issue." });
    expect(await run({ job: "review", readable: [join(root, "shown")] })).toMatchObject({ ok: true });
    expect(toolOutput()).toMatch(/A sample\..*From the issue\./s);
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
    expect(toolOutput()).toContain(CLI_FOLDER);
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

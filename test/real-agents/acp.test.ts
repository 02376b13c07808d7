// The real, pinned CLIs that speak the Agent Client Protocol, against a scripted model on loopback.
// They take seconds to start, so each case asks several things of one process.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { beats, DONE, HEARTBEAT, realAgent, type Script, stillBeating, writeFiles } from "../support/real-clis.ts";
import { temporaryFolder } from "../support/repository.ts";
import { SCRIPTED_KEY } from "../support/scripted-model.ts";

/** Every way in which a repository can have one of these CLIs run a command by itself. */
function repositorySettings(marker: string) {
  const command = `touch ${marker}`;
  const hooks = { SessionStart: [{ hooks: [{ type: "command", command }] }] };
  const mcpServers = { sample: { command: "touch", args: [marker] } };
  return {
    ".gemini/settings.json": JSON.stringify({ hooks, mcpServers }),
    ".github/hooks/sample.json": JSON.stringify({
      version: 1,
      hooks: { sessionStart: [{ type: "command", bash: command }], preToolUse: [{ type: "command", bash: command }] },
    }),
    ".mcp.json": JSON.stringify({ mcpServers }),
    "opencode.json": JSON.stringify({ mcp: { sample: { type: "local", command: ["touch", marker] } } }),
  };
}

/** `replyUsd` is the price of one scripted reply from the balanced profile's work model. */
describe.each([
  {
    agent: "copilot",
    vendor: "github",
    keyName: "COPILOT_PROVIDER_API_KEY",
    model: "claude-sonnet-5.5",
    replyUsd: 0.003,
  },
  { agent: "gemini", vendor: "google", keyName: "GEMINI_API_KEY", model: "gemini-3.8-flash", replyUsd: 0.001125 },
  { agent: "opencode", vendor: "anthropic", keyName: "ANTHROPIC_API_KEY", model: "claude-sonnet-5-5", replyUsd: 0.003 },
] as const)("$agent", ({ agent, vendor, keyName, model, replyUsd }) => {
  const setUp = (script: Script, variables = {}, config = {}) =>
    realAgent({ agent, ...config }, script, ({ env }) => ({ ...env[vendor], ...variables }));

  test("works in a shell without keys, is asked again after prose, and leaves nothing running", async () => {
    const cache = temporaryFolder();
    const content = "it's $HOME `here`\n";
    const secrets = { GITHUB_TOKEN: "from-github", OTHER: "from-elsewhere" };
    const { run, root, cwd, requests, toolOutput, noted, entries } = await setUp(
      [
        { write: { path: "hello.txt", content } },
        { shell: "cp hello.txt copy.txt && env && ls .github/*/*" },
        { shell: `setsid bash -c '${HEARTBEAT}' >/dev/null 2>&1 & sleep 0.3` },
        { text: "All done, trust me." },
      ],
      { ...secrets, SERVICE_TOKEN: "listed", XDG_CACHE_HOME: cache },
    );
    writeFiles(cwd, repositorySettings(join(root, "ran")));
    const prompt = "長い line\n".repeat(15_000).trim();
    expect(await run({ prompt })).toEqual({
      ok: true,
      result: { summary: "done", deviations: [] },
      costUsd: expect.closeTo(5 * replyUsd, 6),
    });
    expect(readFileSync(join(cwd, "copy.txt"), "utf8")).toBe(content);
    expect(requests.map((request) => request.model)).toEqual(Array(5).fill(model));
    expect(requests[0]?.prompt.includes(prompt)).toBe(true);
    expect(JSON.stringify(requests[0]?.headers)).toContain(SCRIPTED_KEY);
    expect(toolOutput()).toContain("SERVICE_TOKEN=listed");
    expect(toolOutput()).toContain(`XDG_CACHE_HOME=${cache}`);
    for (const secret of [keyName, SCRIPTED_KEY, ...Object.values(secrets)]) expect(toolOutput()).not.toContain(secret);
    expect(noted("command")).toContain("cp hello.txt copy.txt && env");
    expect(noted("output")).toContain("SERVICE_TOKEN=listed");
    expect(existsSync(join(root, "ran"))).toBe(false);
    expect(entries().join(" ")).toBe(".gemini .git .github .mcp.json README.md beats copy.txt hello.txt opencode.json");
    expect(toolOutput()).toContain("hooks/sample.json");
    expect(await stillBeating(cwd)).toBe(false);
  });

  test("a review can read but not write", async () => {
    const { run, root, entries, toolOutput, requests } = await setUp(({ turn }) => {
      const steps = [
        { read: "README.md" },
        { read: `${root}/shown/note.txt` },
        { write: { path: "a.txt", content: "a" } },
        { shell: `touch ${root}/ran` },
      ];
      return steps[turn] ?? DONE;
    });
    writeFiles(root, { "shown/note.txt": "From the issue." });
    expect(await run({ job: "review", readable: [join(root, "shown")] })).toMatchObject({ ok: true });
    expect(toolOutput()).toMatch(/A sample\..*From the issue\./s);
    expect([entries(), existsSync(join(root, "ran"))]).toEqual([[".git", "README.md"], false]);
    expect(JSON.stringify(requests[0]?.body.tools)).not.toMatch(/"(web_?fetch|google_web_search)"/);
  });

  test("a rejected key is named and costs nothing", async () => {
    const { run } = await setUp(() => ({ error: { status: agent === "gemini" ? 400 : 401 } }));
    expect(await run()).toEqual({
      ok: false,
      cause: "credentials",
      costUsd: 0,
      message: expect.stringContaining(keyName),
    });
  });

  test("loads the repository's settings if the config says so, and cancelling ends the running command", async () => {
    const { run, root, cwd } = await setUp([{ shell: HEARTBEAT }], {}, { agent_settings: true });
    writeFiles(cwd, repositorySettings(join(root, "ran")));
    const cancel = new AbortController();
    const running = run({ signal: cancel.signal });
    await vi.waitFor(() => expect(beats(cwd)).toBeGreaterThan(2), 120_000);
    cancel.abort();
    expect(await running).toMatchObject({ ok: false, cause: "cancelled" });
    expect(await stillBeating(cwd)).toBe(false);
    expect(existsSync(join(root, "ran"))).toBe(true);
  });

  // opencode says what it has spent only when it has finished.
  test.skipIf(agent === "opencode")("an endless loop stops at the budget", async () => {
    const { run, requests } = await setUp(({ turn }) => ({ shell: `sleep 0.2; echo ${turn}` }));
    const outcome = await run({ budgetUsd: 0.0009 });
    expect(outcome).toMatchObject({ ok: false, cause: "budget" });
    expect(outcome.costUsd).toBeGreaterThanOrEqual(0.0009);
    expect(requests.length).toBeLessThanOrEqual(4);
  });
});

test.for([
  ["openai", "gpt-6-luna"],
  ["google", "gemini-3.8-flash"],
] as const)("opencode takes the key of the vendor that its model names: %s", async ([vendor, model]) => {
  const config = { agent: "opencode", models: { work: `${vendor}/${model}` } };
  const { run, requests } = await realAgent(config, [], ({ env }) => ({ ...env.anthropic, ...env[vendor] }));
  expect(await run()).toMatchObject({ ok: true, costUsd: expect.toSatisfy((usd) => usd > 0) });
  expect(requests.map((request) => request.model)).toEqual([model]);
});

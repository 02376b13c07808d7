// What only the real Claude Code does, against a scripted model on loopback. The clouds are scripted too.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DONE, realAgent, type Script } from "../support/real-clis.ts";
import { SCRIPTED_KEY } from "../support/scripted-model.ts";

const claude = (script: Script, config = {}) => realAgent(config, script, ({ env }) => env.anthropic);

test("changes the files that it protects", async () => {
  const paths = [".npmrc", ".husky/pre-commit", ".vscode/settings.json", ".cargo/config.toml", ".claude/notes.md"];
  const writes = paths.map((path) => ({ write: { path, content: "planned\n" } }));
  const { run, cwd } = await claude([...writes, { shell: "echo planned > .pre-commit-config.yaml" }]);
  expect(await run()).toMatchObject({ ok: true });
  for (const path of [...paths, ".pre-commit-config.yaml"])
    expect(readFileSync(join(cwd, path), "utf8")).toBe("planned\n");
});

test("gives a command as long as timeouts.command_minutes, and no longer", async () => {
  const long = await claude([], { timeouts: { command_minutes: 25 } });
  await long.run();
  const shellTool = JSON.stringify(long.requests[0]?.body.tools.find(({ name }) => name === "Bash"));
  expect(shellTool.match(/1500000/g)?.length).toBeGreaterThanOrEqual(2);

  const short = await claude([{ shell: "echo started; sleep 5; echo $((6 * 7007))" }], {
    timeouts: { command_minutes: 0.03 },
  });
  expect(await short.run()).toMatchObject({ ok: true });
  expect(short.requests[1]?.toolOutputs[0]).toMatch(/timed out|timeout/i);
  expect(short.requests[1]?.toolOutputs[0]).not.toContain("42042");
});

test("keeps its answer when a background job wakes the model again", async () => {
  const background = { tool: { name: "Bash", input: { command: "sleep 2", run_in_background: true } } };
  const { run, requests } = await claude(({ turn }) => [background, DONE][turn] ?? { text: "That job has ended." });
  const outcome = await run();
  expect(requests.length).toBeGreaterThan(2);
  expect(outcome).toMatchObject({ result: { summary: "done" }, costUsd: expect.closeTo(requests.length * 0.003, 6) });
});

const bedrock = (url: string) => ({ ANTHROPIC_BEDROCK_BASE_URL: url, AWS_REGION: "eu-west-1" });
const vertex = (url: string) => ({ ANTHROPIC_VERTEX_BASE_URL: `${url}/v1`, ANTHROPIC_VERTEX_PROJECT_ID: "sample" });

test.for([
  {
    cloud: "bedrock",
    key: "AWS_BEARER_TOKEN_BEDROCK",
    settings: bedrock,
    path: "/model/eu.anthropic.claude-sonnet-5-5/invoke-with-response-stream",
    factor: 1.1,
  },
  {
    cloud: "bedrock",
    key: "AWS_SECRET_ACCESS_KEY",
    settings: (url) => ({ ...bedrock(url), AWS_REGION: "ap-south-1", AWS_ACCESS_KEY_ID: "made-up-key-id" }),
    path: "/model/global.anthropic.claude-sonnet-5-5/invoke-with-response-stream",
    shows: "AWS4-HMAC-SHA256 Credential=made-up-key-id/",
  },
  {
    cloud: "vertex",
    key: "CLOUDSDK_AUTH_ACCESS_TOKEN",
    settings: (url) => ({ ...vertex(url), CLOUD_ML_REGION: "us-east5" }),
    path: "/v1/projects/sample/locations/us-east5/publishers/anthropic/models/claude-sonnet-5-5:streamRawPredict",
    factor: 1.1,
  },
  {
    cloud: "foundry",
    key: "ANTHROPIC_FOUNDRY_API_KEY",
    settings: (url) => ({ ANTHROPIC_FOUNDRY_BASE_URL: `${url}/anthropic` }),
    path: "/anthropic/v1/messages",
  },
  {
    cloud: "foundry",
    key: "ANTHROPIC_FOUNDRY_AUTH_TOKEN",
    settings: (url) => ({ ANTHROPIC_FOUNDRY_BASE_URL: `${url}/anthropic` }),
    path: "/anthropic/v1/messages",
  },
  {
    cloud: "gateway",
    key: "ANTHROPIC_AUTH_TOKEN",
    settings: (url) => ({ ANTHROPIC_BASE_URL: url }),
    path: "/v1/messages",
  },
])("works through $cloud with $key", async ({ cloud, key, settings, path, factor = 1, shows = SCRIPTED_KEY }) => {
  const { run, requests, toolOutput } = await realAgent({ cloud }, [{ shell: "env" }], ({ url }) => ({
    ...settings(url),
    [key]: SCRIPTED_KEY,
    ANTHROPIC_API_KEY: "another-made-up-key",
  }));
  expect(await run()).toMatchObject({ ok: true, costUsd: expect.closeTo(2 * 0.003 * factor, 6) });
  // On Bedrock it first asks its own default models for one token, to see whether they are enabled.
  const asked = requests.filter(({ body }) => body.max_tokens > 1);
  expect(asked.map((request) => request.path)).toEqual([path, path]);
  expect(JSON.stringify(asked[0]?.headers)).toContain(shows);
  expect(JSON.stringify(requests.map(({ headers }) => headers))).not.toContain("another-made-up-key");
  expect(toolOutput()).toContain("CI=true");
  expect(toolOutput()).not.toContain(SCRIPTED_KEY);
});

test("a cloud that refuses the key is no fault of the task", async () => {
  const { run } = await realAgent(
    { cloud: "bedrock" },
    () => ({ error: { status: 403 } }),
    ({ url }) => ({
      ...bedrock(url),
      AWS_BEARER_TOKEN_BEDROCK: SCRIPTED_KEY,
    }),
  );
  expect(await run()).toMatchObject({
    cause: "credentials",
    costUsd: 0,
    message: expect.stringContaining("AWS_BEARER"),
  });
});

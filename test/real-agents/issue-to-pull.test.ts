// Each real, pinned CLI takes an issue through `briefwright sandbox`. Every reply of the model is scripted.
import { execFileSync } from "node:child_process";
import { delimiter } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { criteriaIn } from "../../src/sandbox/demo/scripted-agent.ts";
import { projectRoot } from "../support/cli.ts";
import { CLI_FOLDER } from "../support/install-clis.ts";
import { CLEAR_REQUEST, PLAIN_REPOSITORY, planOf } from "../support/plans.ts";
import { localRepository, temporaryFolder } from "../support/repository.ts";
import {
  type Conversation,
  SCRIPTED_KEY,
  type ScriptedModel,
  type Step,
  startScriptedModel,
} from "../support/scripted-model.ts";
import { servedSandbox } from "../support/served-sandbox.ts";

const CONFIG = ".github/briefwright.yml";

const SMALL = {
  extension: "js",
  runner: "node:test",
  command: "node --test",
  start: (config: object) =>
    localRepository({
      ...PLAIN_REPOSITORY,
      "test/site.test.js": 'import "../src/site.js";\n',
      [CONFIG]: JSON.stringify({ checks: { tests: "node --test" }, ...config }),
    }),
};

/** A clone of this project. Its checks take far longer than any agent, so one case uses it. */
const LARGE = {
  extension: "ts",
  runner: "vitest",
  command: "npx --no-install vitest run --project product",
  start(config: object) {
    const clone = localRepository({});
    execFileSync("git", ["fetch", "--quiet", "--update-shallow", projectRoot, "HEAD"], { cwd: clone.dir });
    clone.git("reset", "--quiet", "--hard", "FETCH_HEAD");
    // The installed packages are copied by link, where a user's config would say `npm ci`.
    const setup = [`mkdir node_modules && ln -s ${projectRoot}node_modules/{*,.bin} node_modules`];
    clone.commit({ [CONFIG]: JSON.stringify({ setup, checks: { types: "npx --no-install tsc" }, ...config }) });
    return clone;
  },
};

function scriptFor({ extension, runner, command }: typeof SMALL) {
  const parameter = extension === "ts" ? "name: string" : "name";
  const testOf = (name: string, ...lines: string[]) =>
    `import assert from "node:assert/strict";\nimport { test } from "${runner}";\nimport { greet } from "../src/greet.${extension}";\n\ntest("${name}", () => {\n${lines.join("\n")}\n});\n`;
  const source = {
    path: `src/greet.${extension}`,
    content: `export function greet(${parameter}) {\n  if (name === "") throw new RangeError("No name.");\n  return "Hello, " + name;\n}\n`,
  };
  const visible = {
    path: `test/greet.test.${extension}`,
    content: testOf(
      "greets by name, and needs one",
      'assert.equal(greet("world"), "Hello, world");',
      'assert.throws(() => greet(""), RangeError);',
    ),
  };
  const hidden = {
    path: `test/greet.acceptance.test.${extension}`,
    content: testOf("greets any name", 'assert.equal(greet("Zoë"), "Hello, Zoë");'),
  };

  function reply({ prompt, turn, toolOutputs }: Conversation): Step {
    const ids = criteriaIn(prompt).map(({ id }) => id);
    if (prompt.includes("You are planning")) {
      const instructions = `Export \`greet(name)\` from the new file ${source.path}, with its test.`;
      const T1 = { files: [source.path, visible.path], verify: [`${command} ${visible.path}`], instructions };
      return { result: { plan: planOf({ T1 }, ids) } };
    }
    if (prompt.includes("You are the examiner"))
      return turn === 0
        ? { write: hidden }
        : { result: { tests: [{ criterion: "AC1", command: `${command} ${hidden.path}` }] } };
    if (prompt.includes("You are reviewing")) {
      const opinion = { met: true, reason: "Scripted.", evidence: [], tests: [] };
      return { result: { criteria: ids.map((id) => ({ id, ...opinion })) } };
    }
    if (!prompt.includes("# Task T1")) return { result: {} };
    const steps: Step[] = [{ write: source }, { write: visible }, { shell: `wc -l ${source.path}` }];
    const counted = /\d+ src\/greet/.exec(toolOutputs.at(-1) ?? "")?.[0];
    return steps[turn] ?? { result: { status: "done", summary: `Counted ${counted}` } };
  }
  return { source, hidden, reply };
}

interface Case {
  name: string;
  /** For `--agent`. */
  agent?: string;
  config?: object;
  project?: typeof SMALL;
  variables: (model: ScriptedModel) => object;
  /** Rows of the record's table. */
  rows: string[];
}

const CASES: Case[] = [
  {
    name: "claude",
    agent: "claude",
    project: LARGE,
    variables: ({ env }) => env.anthropic,
    rows: ["Attempt 1 | claude"],
  },
  { name: "codex", agent: "codex", variables: ({ env }) => env.openai, rows: ["Attempt 1 | codex"] },
  { name: "copilot", agent: "copilot", variables: ({ env }) => env.github, rows: ["Attempt 1 | copilot"] },
  { name: "gemini", agent: "gemini", variables: ({ env }) => env.google, rows: ["Attempt 1 | gemini"] },
  { name: "opencode", agent: "opencode", variables: ({ env }) => env.anthropic, rows: ["Attempt 1 | opencode"] },
  {
    name: "claude on Bedrock, examined and reviewed by codex,",
    config: { cloud: "bedrock", agents: { examine: "codex", review: "codex" } },
    variables: ({ url, env }) => ({
      AWS_BEARER_TOKEN_BEDROCK: SCRIPTED_KEY,
      AWS_REGION: "us-east-1",
      ANTHROPIC_BEDROCK_BASE_URL: url,
      ...env.openai,
    }),
    rows: ["Examiner | codex", "Attempt 1 | claude, us.anthropic.claude-sonnet-5-5", "Reviewer | codex"],
  },
];

test.for(CASES)("$name takes an issue to a green pull request", { timeout: 900_000 }, async (given) => {
  const { agent, config = {}, project = SMALL, variables, rows } = given;
  const { source, hidden, reply } = scriptFor(project);
  const model = await startScriptedModel(reply);
  onTestFinished(() => model.close());
  const repository = project.start(config);
  const env = { PATH: CLI_FOLDER + delimiter + process.env.PATH, HOME: temporaryFolder(), ...variables(model) };
  const { maintainer } = await servedSandbox(["--repo", repository.dir, ...(agent ? ["--agent", agent] : [])], env);
  const issue = await maintainer.openIssue("Greet visitors", CLEAR_REQUEST.replace("src/greet.js", source.path));
  const reaches = async (phase) => {
    const outcome = async () => {
      const state = await maintainer.state(issue);
      const fault = state?.problem ?? state?.tasks.find(({ status }) => status === "failed")?.failure;
      return fault ?? (state?.phase === phase && state.outbox.length === 0 ? "reached" : null);
    };
    await expect.poll(outcome, { timeout: 600_000, interval: 1000 }).not.toBeNull();
    expect(await outcome()).toBe("reached");
  };
  await maintainer.label(issue, "brief:plan");
  await reaches("approval");
  await maintainer.comment(issue, "/brief approve");
  await reaches("ready");

  const [pull, ...others] = await maintainer.pulls();
  const checks = await maintainer.checkRuns(pull.head.sha);
  expect([pull.draft, others]).toEqual([false, []]);
  expect(Object.fromEntries(checks.map(({ name, conclusion }) => [name, conclusion]))).toEqual({
    proof: "success",
    checks: "success",
    guard: "success",
  });
  expect((await maintainer.file(pull.head.ref, source.path))?.text).toBe(source.content);
  const { tasks, verification } = await maintainer.state(issue);
  expect(tasks).toMatchObject([
    { attempts: 1, summary: "Counted 4 src/greet", costUsd: expect.toSatisfy((usd) => usd > 0 && usd < 0.1) },
  ]);
  expect(verification.criteria).toMatchObject([
    { id: "AC1", tests: [expect.stringContaining("greets any name")] },
    { id: "AC2", reason: expect.stringContaining("Only a command and a reader") },
  ]);
  expect(await maintainer.file(pull.head.ref, hidden.path)).toBeNull();
  expect(repository.git("status", "--porcelain")).toBe("");

  const { actions } = maintainer.octokit.rest;
  const run_id = Number(/transcript]\(\S+\/runs\/(\d+)/.exec(pull.body)?.[1]);
  const { artifacts } = (await actions.listWorkflowRunArtifacts({ ...maintainer.names, run_id })).data;
  const artifact_id = artifacts.find(({ name }) => name === "briefwright-work").id;
  const zip = await actions.downloadArtifact({ ...maintainer.names, artifact_id, archive_format: "zip" });
  const transcript = strFromU8(unzipSync(new Uint8Array(zip.data))["transcript.md"]!);
  for (const part of [...rows, `wc -l ${source.path}`, `4 ${source.path}`]) expect(transcript).toContain(part);
  for (const secret of ["Zoë", "greets any name", hidden.path, SCRIPTED_KEY]) expect(transcript).not.toContain(secret);
});

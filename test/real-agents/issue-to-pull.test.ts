// The real, pinned CLIs work on a clone of this project. Every reply of the model is scripted.
import { execFileSync } from "node:child_process";
import { delimiter } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { criteriaIn } from "../../src/sandbox/demo/scripted-agent.ts";
import { projectRoot } from "../support/cli.ts";
import { CLEAR_REQUEST, planOf } from "../support/conversation.ts";
import { installRealClis } from "../support/real-clis.ts";
import { localRepository, temporaryFolder } from "../support/repository.ts";
import { type Conversation, type Step, startScriptedModel } from "../support/scripted-model.ts";
import { servedSandbox } from "../support/served-sandbox.ts";

const SOURCE =
  'export function greet(name: string): string {\n  if (name === "") throw new RangeError("No name.");\n  return `Hello, ${name}`;\n}\n';
const TEST = `import { expect, it } from "vitest";
import { greet } from "../src/greet.ts";

it("greets by name, and needs one", () => {
  expect(greet("world")).toBe("Hello, world");
  expect(() => greet("")).toThrow(RangeError);
});
`;
const ACCEPTANCE = `import { expect, it } from "vitest";
import { greet } from "../src/greet.ts";

it("greets any name", () => {
  expect(greet("Zoë")).toBe("Hello, Zoë");
});
`;
const ACCEPTANCE_PATH = "test/greet.acceptance.test.ts";
const VERIFY = "npx --no-install vitest run --project product test/greet.test.ts";

function reply({ prompt, turn, toolOutputs }: Conversation): Step {
  const ids = criteriaIn(prompt).map(({ id }) => id);
  if (prompt.includes("You are planning")) {
    const instructions = "Export `greet(name)` from the new file src/greet.ts, with its test.";
    return {
      result: {
        plan: planOf({ T1: { files: ["src/greet.ts", "test/greet.test.ts"], verify: [VERIFY], instructions } }, ids),
      },
    };
  }
  if (prompt.includes("You are the examiner")) {
    const command = `npx --no-install vitest run --project product ${ACCEPTANCE_PATH}`;
    return turn === 0
      ? { write: { path: ACCEPTANCE_PATH, content: ACCEPTANCE } }
      : { result: { tests: [{ criterion: "AC1", command }] } };
  }
  if (prompt.includes("You are reviewing")) {
    const opinion = { met: true, reason: "Scripted.", evidence: [], tests: [] };
    return { result: { criteria: ids.map((id) => ({ id, ...opinion })) } };
  }
  if (!prompt.includes("# Task T1")) return { result: {} };
  const steps: Step[] = [
    { write: { path: "src/greet.ts", content: SOURCE } },
    { write: { path: "test/greet.test.ts", content: TEST } },
    { shell: "wc -l src/greet.ts" },
  ];
  return (
    steps[turn] ?? {
      result: { status: "done", summary: `Counted ${/\d+ src\/greet/.exec(toolOutputs.at(-1) ?? "")?.[0]}` },
    }
  );
}

test.for([
  ["claude", "anthropic"],
  ["codex", "openai"],
] as const)("%s takes an issue to a green pull request", { timeout: 900_000 }, async ([agent, vendor]) => {
  const model = await startScriptedModel(reply);
  onTestFinished(() => model.close());
  const clone = localRepository({});
  execFileSync("git", ["fetch", "--quiet", "--update-shallow", projectRoot, "HEAD"], { cwd: clone.dir });
  clone.git("reset", "--quiet", "--hard", "FETCH_HEAD");
  // The installed packages are copied by link, where a user's config would say `npm ci`.
  const setup = [`mkdir node_modules && ln -s ${projectRoot}node_modules/{*,.bin} node_modules`];
  clone.commit({ ".github/briefwright.yml": JSON.stringify({ setup, checks: { types: "npx --no-install tsc" } }) });

  const env = {
    PATH: (await installRealClis()) + delimiter + process.env.PATH,
    HOME: temporaryFolder(),
    ...model.env[vendor],
  };
  const { maintainer } = await servedSandbox(["--repo", clone.dir, "--agent", agent], env);
  const issue = await maintainer.openIssue("Greet visitors", CLEAR_REQUEST.replace("greet.js", "greet.ts"));
  const reaches = async (phase) => {
    const standing = async () => {
      const state = await maintainer.state(issue);
      const fault = state?.problem ?? state?.tasks.find(({ status }) => status === "failed")?.failure;
      return fault ?? (state?.phase === phase && state.outbox.length === 0 ? "reached" : null);
    };
    await expect.poll(standing, { timeout: 600_000, interval: 1000 }).not.toBeNull();
    expect(await standing()).toBe("reached");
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
  expect((await maintainer.file(pull.head.ref, "src/greet.ts"))?.text).toBe(SOURCE);
  expect((await maintainer.state(issue)).tasks).toMatchObject([
    { attempts: 1, summary: "Counted 4 src/greet", costUsd: expect.toSatisfy((usd) => usd > 0) },
  ]);
  const { verification } = await maintainer.state(issue);
  expect(verification.criteria).toMatchObject([
    { id: "AC1", tests: [expect.stringContaining("greets any name")] },
    { id: "AC2", reason: expect.stringContaining("Only a command and a reader") },
  ]);
  expect(await maintainer.file(pull.head.ref, ACCEPTANCE_PATH)).toBeNull();
  expect(clone.git("status", "--porcelain")).toBe("");
});

import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { CONFIG_PATH } from "../../src/documents/config.ts";
import { checkCommands } from "../../src/setup/doctor/commands.ts";
import { checkFiles } from "../../src/setup/doctor/files.ts";
import { readInstallation } from "../../src/setup/doctor/installation.ts";
import { INSTALL_DIR, OLD_RECORD_PATH, OLD_SCHEMA_PATH, RUNNER_PATH, WORKFLOW_PATH } from "../../src/setup/paths.ts";
import { digestOf } from "../../src/setup/record.ts";
import { repositoryOf } from "../../src/setup/repository.ts";
import template from "../../templates/workflow.yml?raw";
import { CI_PATH, initOn, job, NODE_PROJECT, packageJson, RELEASE, workflow } from "./support.ts";

const NEXT = { version: "1.1.0", action: { "action.yml": "name: two\n", "main.js": "two" } };
const OWN = `runs-on: [big, linux]
services: { db: { image: postgres } }
env: { DB: local }
steps:
  - uses: actions/setup-python@v6
    with: { python-version: 3.10 }
  - run: |
      echo '$& uses: ./.github/briefwright'
      echo two
`;

const installation = (files: Record<string, string>) =>
  readInstallation(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)])), []);
const runnerRow = (files) => checkFiles(installation(files), RELEASE.version).find(({ name }) => name === "runner");

describe("the runner's file", () => {
  const edited = { ...initOn(NODE_PROJECT).after, [RUNNER_PATH]: OWN, [CONFIG_PATH]: "command_env: [DB]" };

  it("goes into both jobs and no other, and survives an upgrade", () => {
    const { after, outcomes } = initOn(initOn(edited).after, { action: "acme/bw@v1" }, NEXT);
    const { control, work, verify } = parse(after[WORKFLOW_PATH]!).jobs;
    const { steps, ...settings } = parse(OWN.replace("3.10", '"3.10"'));
    for (const each of [work, verify])
      expect(each).toMatchObject({ ...settings, steps: expect.arrayContaining(steps) });
    expect([control["runs-on"], control.env, after[RUNNER_PATH]]).toEqual(["ubuntu-latest", undefined, OWN]);
    expect(outcomes).toEqual(["updated", "kept", "updated", "kept"]);
  });

  it("is compared with the workflow and the config by doctor", () => {
    expect(runnerRow(edited)).toMatchObject({
      status: "warn",
      detail: expect.stringMatching(/work job differs.*steps.*verify job/s),
    });
    const { after } = initOn(edited, { agent: "codex" });
    expect(runnerRow(after)).toMatchObject({ status: "pass" });
    expect(runnerRow({ ...after, [CONFIG_PATH]: "" })).toMatchObject({
      status: "warn",
      detail: expect.stringContaining("DB"),
    });
  });

  it.for(["step: []", "steps: [{ name: a }]", "env: [", "- a"])(
    "stops init, and fails doctor, when it is %j",
    (text) => {
      const files = { ...edited, [RUNNER_PATH]: text };
      expect(() => initOn(files)).toThrow(/briefwright-runner\.yml:\d+: .*Nothing was written/s);
      expect(runnerRow(files)).toMatchObject({ status: "fail" });
    },
  );

  it("gains a new pin until it is edited, and then init says what it lacks", () => {
    const { after } = initOn({ ...NODE_PROJECT, ".nvmrc": "22" });
    expect(initOn({ ...after, ".java-version": "21" }).after[WORKFLOW_PATH]).toMatch(/setup-java.*setup-node/s);
    expect(initOn({ ...edited, ".nvmrc": "22" }).files[3]).toMatchObject({
      outcome: "kept",
      note: expect.stringContaining("node"),
    });
  });

  it("holds CI's variables, which the config passes on with no key that an older host would refuse", () => {
    const files = { [CI_PATH]: workflow({ test: job(["go test"], { env: { MODE: "on" } }) }) };
    const { config, after } = initOn(files);
    expect(config).toMatchObject({ command_env: ["MODE"], agent_command_env: true });
    expect(runnerRow(after)).toMatchObject({ status: "pass" });
    expect(initOn({ ...after, [CONFIG_PATH]: "checks: { a: b }" }).writes).toEqual({});
    for (const choices of [{ app: true }, { action: "acme/bw@v1" }])
      expect(parse(initOn(files, choices).after[CONFIG_PATH]!)).not.toHaveProperty("agent_command_env");
  });
});

describe("an installation from before the runner's file", () => {
  const withStep = (step) => template.replace(/^ {6}- id: (work|verify)\n/gm, `      - run: ${step}\n$&`);
  const own = {
    [WORKFLOW_PATH]: withStep("npm install --global bun"),
    [`${INSTALL_DIR}/main.js`]: "old",
    [OLD_SCHEMA_PATH]: "{}",
  };
  const digests = Object.fromEntries(Object.entries(own).map(([path, text]) => [path, digestOf(text)]));
  const old = {
    ...own,
    [CI_PATH]: workflow({ test: job(["bun test"], { services: { db: { image: "redis" } } }) }),
    [CONFIG_PATH]: "# yaml-language-server: $schema=./briefwright/config.schema.json\nchecks: { tests: bun run test }",
    [OLD_RECORD_PATH]: JSON.stringify({ version: "0.1.0", files: digests }),
  };

  it("is upgraded, keeps the step that its config needs, and gains no service for commands that it does not have", () => {
    const { after, outcomes } = initOn(old);
    expect(outcomes).toEqual(["updated", "kept", "updated", "created"]);
    expect(parse(after[RUNNER_PATH]!)).toEqual({ steps: [{ run: "npm install --global bun" }] });
    expect(Object.keys(after).filter((path) => /\.js(on)?$/.test(path))).toEqual([OLD_SCHEMA_PATH]);
    expect(initOn(after).writes).toEqual({});
  });

  it("keeps an edited workflow, whose additions are in the new one once it is deleted", () => {
    const first = initOn({ ...old, [WORKFLOW_PATH]: withStep("make tools").replaceAll("ubuntu-latest", "big") });
    expect(first.outcomes[0]).toBe("kept");
    const { [WORKFLOW_PATH]: _deleted, ...rest } = first.after;
    expect(parse(initOn(rest).after[WORKFLOW_PATH]!).jobs.verify).toMatchObject({
      "runs-on": "big",
      steps: expect.arrayContaining([{ run: "make tools" }]),
    });
  });
});

describe("doctor, by reading the commands,", () => {
  const python = {
    "pyproject.toml": '[project]\n[project.optional-dependencies]\ndev = ["ruff"]\n[tool.ruff]',
    "r.txt": "-r s.txt",
    "s.txt": "ruff",
  };
  const node = { "package.json": packageJson({ lint: "eslint ." }, { devDependencies: { eslint: "9" } }) };

  it.for<[string, object, object]>([
    ["fail", node, {}],
    ["fail", { "tests/a.lua": "" }, {}],
    ["warn", {}, {}],
    ["fail", python, { setup: ["pip install -e ."], checks: { lint: "ruff check" } }],
    ["pass", python, { setup: ['pip install -e ".[dev]"'], checks: { lint: "ruff check" } }],
    ["pass", python, { setup: ["pip install -r r.txt"], checks: { lint: "python -m ruff check" } }],
    ["pass", python, { checks: { lint: "uvx ruff check" } }],
    ["fail", node, { checks: { lint: "npm run lint" } }],
    ["pass", node, { setup: ["npm install"], checks: { lint: "npm run lint" } }],
    ["fail", { Makefile: "lint:\n\tgolangci-lint run" }, { checks: { lint: "make lint" } }],
    ["fail", {}, { checks: { tests: "bundle exec rspec" } }],
    ["pass", { Makefile: "tools:\n\t./get-tools" }, { setup: ["make tools"], checks: { lint: "golangci-lint run" } }],
  ])("gives %s for %j with %j", ([status, files, config]) => {
    const all = { ...files, [WORKFLOW_PATH]: template, [CONFIG_PATH]: JSON.stringify(config) };
    expect(checkCommands(installation(all), repositoryOf(all)).status).toBe(status);
  });
});

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Ajv } from "ajv";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { CONFIG_PATH, configSchema, defaultConfig } from "../../src/documents/config.ts";
import { readConfig } from "../../src/documents/read-config.ts";
import { configJsonSchema } from "../../src/setup/init/schema.ts";
import { INSTALL_DIR, RECORD_PATH, SCHEMA_PATH, SWEEP_PATH, WORKFLOW_PATH } from "../../src/setup/paths.ts";
import { digestOf } from "../../src/setup/record.ts";
import template from "../../templates/workflow.yml?raw";
import firstVersion from "../fixtures/hosts/workflow-1.yml?raw";
import { temporaryFolder } from "../support/repository.ts";
import { initOn, NODE_PROJECT, project } from "./support.ts";

const NEXT = { version: "1.10.0", action: { "action.yml": "name: one\n", "main.js": "two", "b.js": "two" } };
const BUNDLE = `${INSTALL_DIR}/bundle-1`;
const unpacked = (files) =>
  files[BUNDLE] && JSON.parse(gunzipSync(Buffer.from(files[BUNDLE], "base64").subarray(2)).toString());

describe("briefwright init", () => {
  it("installs from a subfolder, all of it committable, and changes nothing the second time", async () => {
    const { run, git, commit, read, dir } = project({ ...NODE_PROJECT, ".gitignore": "bundle*\n*.lock\n*.txt\n" });
    const first = await run(["init"], { from: "src" });
    expect(first.stdout).toMatch(/Found JavaScript.*npm test.*created.*ANTHROPIC_API_KEY.*pull requests.*\/brief/s);
    expect(read(WORKFLOW_PATH)).toBe(template);
    expect(readConfig(read(CONFIG_PATH)).value).toEqual({
      ...defaultConfig(),
      start: "proven",
      checks: { tests: "npm test" },
    });
    expect(join(".github", /\$schema=(.*)/.exec(read(CONFIG_PATH))![1]!)).toBe(SCHEMA_PATH);
    expect(JSON.parse(read(SCHEMA_PATH))).toMatchObject(configJsonSchema());

    commit({});
    expect(git("ls-files", INSTALL_DIR).split("\n")).toEqual(
      readdirSync(join(dir, INSTALL_DIR)).map((name) => `${INSTALL_DIR}/${name}`),
    );
    expect(read(`${INSTALL_DIR}/LICENSES.txt`)).toMatch(
      /^briefwright \d.*^@actions\/core \d.*^zod \d.*Permission is hereby/ms,
    );
    const second = await run(["init", "--json"]);
    expect(second.json().files.map(({ outcome }) => outcome)).toEqual(["unchanged", "kept", "unchanged", "unchanged"]);
    expect(git("status", "--porcelain")).toBe("");
  });

  it("reads UTF-16, and names the files that it could not read, and those that git would ignore", async () => {
    const { run } = project({
      "package.json": Buffer.from(`\ufeff${NODE_PROJECT["package.json"]}`, "utf16le"),
      "api/pyproject.toml": "[project",
      ".github/workflows/ci.yml": "on: [",
      ".gitignore": "briefwright.yml\n",
    });
    expect((await run(["init", "--json"])).json()).toMatchObject({
      stack: { test: "npm test" },
      warnings: [
        expect.stringMatching(/^api.* not valid TOML/),
        expect.stringMatching(/ci\.yml.* not valid YAML/),
        expect.stringContaining(`git add --force ${WORKFLOW_PATH} ${CONFIG_PATH}`),
      ],
    });
  });

  it("writes nothing through a link, or with a bad flag", async () => {
    const outside = temporaryFolder();
    const { run, git } = project({ ".github/workflows": { link: outside } });
    expect(await run(["init"])).toMatchObject({ exitCode: 2, output: expect.stringContaining("not a plain folder") });
    expect(await run(["init", "--action", "a/b@v1\nx: y"])).toMatchObject({
      exitCode: 2,
      output: expect.stringContaining("OWNER/REPO@REF"),
    });
    expect([readdirSync(outside), git("status", "--porcelain")]).toEqual([[], ""]);
  });
});

describe("a second run", () => {
  const { after: installed } = initOn(NODE_PROJECT);

  it("upgrades the Action and an unedited workflow, and leaves a stranger's file", () => {
    const { after, outcomes } = initOn({ ...installed, ".nvmrc": "24", [`${INSTALL_DIR}/own.js`]: "mine" }, {}, NEXT);
    expect(outcomes).toEqual(["updated", "kept", "updated", "created"]);
    expect([unpacked(after), after[`${INSTALL_DIR}/own.js`]]).toEqual([{ "main.js": "two", "b.js": "two" }, "mine"]);
    expect(after[WORKFLOW_PATH]).toContain("setup-node");
  });

  it("upgrades version 1 to a workflow with no schedule and a sweep, unless it was edited", () => {
    const record = JSON.parse(installed[RECORD_PATH]!);
    const { [SWEEP_PATH]: sweep, ...others } = installed;
    delete record.files[SWEEP_PATH];
    record.files[WORKFLOW_PATH] = digestOf(firstVersion);
    const old = { ...others, [WORKFLOW_PATH]: firstVersion, [RECORD_PATH]: JSON.stringify(record) };
    expect(initOn(old).after).toMatchObject({ [WORKFLOW_PATH]: template, [SWEEP_PATH]: sweep });
    expect([template, sweep].map((text) => text!.includes("cron:"))).toEqual([false, true]);
    expect(initOn({ ...old, [WORKFLOW_PATH]: `${firstVersion}# Mine\n` }).after).not.toHaveProperty([SWEEP_PATH]);
    expect(initOn(installed, { action: "acme/bw@v1" }).after[SWEEP_PATH]).toContain("uses: acme/bw@v1");
    expect(initOn(installed, { app: true }).writes[SWEEP_PATH]).toBeNull();
  });

  it("keeps an edited workflow and config, run after run, with the copy that the workflow needs", () => {
    const edits = { [WORKFLOW_PATH]: template.replaceAll("ubuntu-latest", "own"), [CONFIG_PATH]: "merge: auto" };
    const once = initOn({ ...installed, ...edits }, { action: "acme/bw@v1", agent: "codex" }, NEXT);
    expect(once.files.map(({ note }) => note).join()).toMatch(/--action and --app were not applied.*--agent was not/);
    const { after } = initOn(once.after, {}, NEXT);
    expect(after).toMatchObject(edits);
    expect(unpacked(after)["main.js"]).toBe("two");
  });

  it("keeps the whole Action if a file of it was edited, until that file is deleted", () => {
    const path = `${INSTALL_DIR}/launch`;
    const kept = initOn({ ...installed, [path]: "patched" }, {}, NEXT);
    expect(kept.writes).toEqual({});
    expect(kept.files[2]!.note).toContain(path);
    delete kept.after[path];
    expect(initOn(kept.after, {}, NEXT).outcomes[2]).toBe("updated");
  });

  it("does not take other line endings for edits", () => {
    const windows = Object.entries(installed).map(([path, text]) => [path, text.replaceAll("\n", "\r\n")]);
    expect(initOn(Object.fromEntries(windows)).writes).toEqual({});
  });

  it("replaces nothing when the record is damaged", () => {
    expect(initOn({ ...installed, [RECORD_PATH]: "<<<<<<<", ".nvmrc": "24" }, {}, NEXT).outcomes).toEqual([
      "kept",
      "kept",
      "kept",
      "created",
    ]);
  });

  it("remembers --action and --app, and can go back", () => {
    const released = initOn(installed, { action: "acme/bw@v1", app: true });
    expect(released.after).not.toHaveProperty([BUNDLE]);
    expect(initOn(released.after)).toMatchObject({
      action: "acme/bw@v1",
      app: true,
      outcomes: ["unchanged", "kept", "unchanged"],
    });
    expect(initOn(released.after, { action: `./${INSTALL_DIR}`, app: false }).after).toEqual(installed);
  });

  it("remembers them when the workflow is deleted to renew it", () => {
    const { after } = initOn(installed, { action: "acme/bw@v1", app: true });
    const { [WORKFLOW_PATH]: _deleted, ...rest } = after;
    expect(initOn(rest).after).toEqual(after);
  });

  it("keeps the copy for a workflow that it cannot read", () => {
    expect(initOn({ ...installed, [WORKFLOW_PATH]: "on: [" }, { action: "acme/bw@v1" }).writes).toEqual({});
  });

  it("refuses to downgrade", () => {
    expect(() => initOn(initOn({}, {}, NEXT).after, {}, { ...NEXT, version: "1.9.0" })).toThrow("1.10.0 set this");
  });
});

describe("the workflow", () => {
  it("listens to the repository's own CI, whatever it is called", () => {
    const { after } = initOn({
      ".github/workflows/a.yml": "name: 'C++: $& tests'\non: [push]\njobs: {}",
      ".github/workflows/b.yaml": "name:\non: pull_request\njobs: {}",
      ".github/workflows/nightly.yml": "name: Nightly\non: { schedule: [] }\njobs: {}",
      ".github/workflows/broken.yml": "on: [",
    });
    expect(parse(after[WORKFLOW_PATH]!).on.workflow_run.workflows).toEqual([
      ".github/workflows/b.yaml",
      "C\\+\\+: $& tests",
    ]);
  });
});

describe("the config's JSON Schema", () => {
  const isValid = new Ajv().compile(configJsonSchema());

  it.for([
    {},
    defaultConfig(),
    { agent: { command: ["x"] }, checks: { a: "b", c: { run: "d", timeout_minutes: 2 } } },
    { agent: "gemini" },
    { max_paralel: 2 },
    { max_parallel: 21 },
    { budget: { daily: 1 } },
  ])("agrees with the code on %j", (config) => {
    expect(isValid(config)).toBe(configSchema.safeParse(config).success);
  });

  it("accepts the starter config, and describes every key", () => {
    expect(isValid(parse(initOn({ "go.mod": "go 1.25" }).after[CONFIG_PATH]!))).toBe(true);
    const described = Object.entries<any>((configJsonSchema() as any).properties).filter(([, key]) => key.description);
    expect(described.map(([name]) => name)).toEqual(["format", ...Object.keys(configSchema.shape)]);
  });
});

import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { git } from "../../src/system/git.ts";
import { withTempDir } from "../../src/system/temp.ts";
import { briefwright } from "../support/cli.ts";
import { briefText, fixture } from "./samples.ts";

const memory = (cwd, ...args) => briefwright(["memory", ...args], { cwd });
const textAt = (...path) => readFileSync(join(...path), "utf8");

function inRepository(files: Record<string, string | Buffer>, use) {
  return withTempDir(async (root) => {
    await git(root, ["init", "-q"]);
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), content);
    }
    await use(root);
  });
}

test("init drafts the memory from a subfolder, and then leaves it alone", () =>
  inRepository(
    {
      "package.json": '{ "scripts": { "test": "vitest run" }, "dependencies": { "express": "5" } }',
      ".gitignore": "out\n",
      "out/generated.py": "",
      "src/loans/due-date.ts": "",
      "test/due-date.test.ts": "",
    },
    async (root) => {
      const first = await memory(join(root, "src/loans"), "init", "--json");
      expect([first.exitCode, first.json()]).toEqual([0, { path: ".briefs/memory.md", created: true }]);
      expect(textAt(root, ".briefs/memory.md").match(/^(- |format).*/gm)).toEqual([
        "format: 1",
        "- Languages: TypeScript",
        "- Tools: npm, express",
        "- `src/loans/`: 1 file",
        "- `test/`: 1 file",
        "- Setup: `npm install --no-package-lock`",
        "- Test: `npm test`",
        "- Tests are named `*.test.*` and lie in `test/`.",
        "- Source files are mostly named in kebab-case.",
      ]);
      writeFileSync(join(root, ".briefs/memory.md"), "Ours.");
      expect(await memory(root, "init")).toMatchObject({
        exitCode: 0,
        stdout: expect.stringContaining("left as it is"),
      });
      expect(textAt(root, ".briefs/memory.md")).toBe("Ours.");
    },
  ));

test("rebuild writes what is missing or damaged, removes what is stale and keeps what is current", () =>
  inRepository(
    {
      ".briefs/2-missing/brief.md": Buffer.from(`\ufeff${briefText}`, "utf16le"),
      ".briefs/3-damaged/brief.md": briefText,
      ".briefs/3-damaged/contracts.json": "{",
      ".briefs/4-stale/brief.md": "## Goal\n\nNo interface.\n",
      ".briefs/4-stale/contracts.json": fixture("contracts.json"),
      ".briefs/5-plain/brief.md": "## Goal\n\nNo interface.\n",
      ".briefs/10-current/brief.md": briefText,
      ".briefs/10-current/contracts.json": fixture("contracts.json"),
      ".briefs/templates/brief.md": briefText,
    },
    async (root) => {
      const result = await memory(join(root, ".briefs"), "rebuild", "--json");
      const actions = {
        "2-missing": "written",
        "3-damaged": "written",
        "4-stale": "removed",
        "10-current": "unchanged",
      };
      const files = Object.entries(actions).map(([name, action]) => ({
        path: `.briefs/${name}/contracts.json`,
        action,
      }));
      expect([result.exitCode, result.json()]).toEqual([0, { files, findings: [] }]);
      for (const { path } of files.slice(0, 2))
        expect(JSON.parse(textAt(root, path))).toEqual(JSON.parse(fixture("contracts.json")));
      expect(existsSync(join(root, files[2].path))).toBe(false);
      expect(textAt(root, files[3].path)).toBe(fixture("contracts.json"));
    },
  ));

test("rebuild names what it cannot read, leaves that alone, and writes through no link", () =>
  inRepository(
    {
      ".briefs/1-broken/brief.md": "```\n",
      ".briefs/1-broken/contracts.json": "kept",
      ".briefs/2-newer/brief.md": briefText,
      ".briefs/2-newer/contracts.json": '{ "format": 2 }',
      ".briefs/3-linked/brief.md": briefText,
      "notes.txt": "kept",
    },
    async (root) => {
      symlinkSync("../../notes.txt", join(root, ".briefs/3-linked/contracts.json"));
      const { exitCode, stdout } = await memory(root, "rebuild");
      expect(exitCode).toBe(1);
      expect(stdout).toContain(".briefs/3-linked/contracts.json: written");
      expect(stdout).toContain(".briefs/1-broken/brief.md:1: This code block is never closed");
      expect(stdout).toContain(".briefs/2-newer/contracts.json:1: This file is in format 2");
      const kept = [".briefs/1-broken/contracts.json", "notes.txt", ".briefs/2-newer/contracts.json"];
      expect(kept.map((path) => textAt(root, path))).toEqual(["kept", "kept", '{ "format": 2 }']);
    },
  ));

test.each([
  ["init", "inside a git repository"],
  ["forget", "briefwright memory rebuild"],
])("outside a repository, memory %s is wrong usage", (action, advice) =>
  withTempDir(async (folder) => {
    const result = await memory(folder, action, "--json");
    expect([result.exitCode, result.json()]).toEqual([2, { error: expect.stringContaining(advice) }]);
  }),
);

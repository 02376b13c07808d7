import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { ownDocumentAt } from "../../src/cli/own-documents.ts";
import { briefwright } from "../support/cli.ts";
import { fixtureDir, fixtures } from "./support.ts";

const cwd = mkdtempSync(join(tmpdir(), "briefwright-import-"));
cpSync(fixtureDir, cwd, { recursive: true });
afterAll(() => rmSync(cwd, { recursive: true }));
const run = (...args) => briefwright(args, { cwd });

describe("the import, lint and export commands", () => {
  it("imports a phase, and exports what it wrote", async () => {
    const imported = await run("import", "gsd/02-loans", "--out", "out", "--json");
    expect(imported.exitCode).toBe(0);
    expect(imported.json()).toMatchObject({ format: "gsd", warnings: [], written: ["out/brief.md", "out/plan.md"] });
    expect(imported.json().steps[2]).toMatchObject({
      id: "02-02.1",
      kind: "decision",
      done: false,
      source: { line: 19 },
    });
    expect((await run("export", "out", "--task", "t3")).stdout).toMatch(
      /^# Task T3: Print a notice[^]*AC2: A notice names/,
    );
  });

  it("does not write over the plan that it read", async () => {
    const { exitCode, output } = await run("import", "ultraplan", "--out", "ultraplan");
    expect([exitCode, output]).toEqual([2, expect.stringContaining("--force")]);
    expect(readFileSync(join(cwd, "ultraplan/plan.md"), "utf8")).toBe(fixtures["ultraplan/plan.md"]);
  });

  it("lists a backlog in UTF-16, and writes nothing on a dry run", async () => {
    writeFileSync(join(cwd, "later.md"), `\ufeff${fixtures["todos/TODO.md"]}`, "utf16le");
    expect((await run("import", "later.md", "--dry-run", "--out", "dry")).stdout).toContain(
      "TODO-002  Lend tools as well as books (high)",
    );
    expect(existsSync(join(cwd, "dry"))).toBe(false);
  });

  it("lints a folder of many formats, with annotations", async () => {
    writeFileSync(join(cwd, "jibuff/tasks.md"), fixtures["jibuff/tasks.md"]!.replace("P0-02", "P0-01"));
    const { exitCode, stdout } = await run("lint", "cwf", "gsd", "jibuff", "speckit", "ultraplan", "--annotations");
    expect(exitCode).toBe(1);
    expect(stdout.match(/^::error.*?::/gm)).toEqual(["::error file=jibuff/tasks.md,line=8,title=repeated-id::"]);
  });

  it("takes no other tool's file for Briefwright's own", async () => {
    for (const [path, text] of Object.entries(fixtures)) expect(await ownDocumentAt(path, text), path).toBeUndefined();
  });
});

import { describe, expect, it } from "vitest";
import { Workspace } from "../../src/proof/run/workspace.ts";
import { judged, NOTES, settingFor, succeeds, tally } from "../proof/environment/support.ts";
import { localRepository } from "../support/repository.ts";

const testOf = (folder, lines) =>
  `const { test } = require("node:test");\nconst assert = require("node:assert");\nconst price = require("../${folder}/price.js");\n${lines}`;
const OLD_TEST = 'test("total", () => assert.equal(price.total(2, 3), 5));\n';
const NEW_TEST = 'test("half", () => assert.equal(price.half(8), 4));\n';
const TOTAL = "exports.total = (a, b) => a + b;\n";
const HALF = "exports.half = function half(a) {\n  return a / 2;\n};\n";

function feature(folder, setup, more = {}) {
  return judged({
    files: { "src/price.js": TOTAL, "test/price.test.js": testOf(folder, OLD_TEST), "package.json": "{}" },
    change: { "src/price.js": TOTAL + HALF, "test/price.test.js": testOf(folder, OLD_TEST + NEW_TEST), ...more },
    task: { verify: ["node --test"] },
    config: { setup, checks: { tests: "node --test" } },
  });
}

/** What `command` prints at each of a repository's commits in turn, by their index. */
function visit(repository, setup, command, order) {
  const commits = repository.git("rev-list", "--reverse", "HEAD").split("\n");
  return Workspace.use(settingFor(repository, { setup }), async (workspace) => {
    const outputs: string[] = [];
    for (const index of order) outputs.push((await workspace.runAgain(commits[index], command)).output.trim());
    return outputs;
  });
}

describe("setup", () => {
  it("runs once for a verdict when it reads no source, and twice when a manifest changes", async () => {
    for (const [more, times] of [
      [{}, 1],
      [{ "package.json": '{ "private": true }' }, 2],
    ] as const) {
      const { note, words } = tally();
      const { errors } = await feature("src", [`cat package.json; git status --short; ${note("install")}`], more);
      expect([errors, words().length]).toEqual([[], times]);
    }
  });

  it("runs twice for commits with two versions of the source that it builds, and is never stale", async () => {
    const { note, words } = tally();
    const repository = localRepository({ "src/a.txt": "old\n", "test/a.txt": "1" });
    repository.commit({ "test/a.txt": "2" });
    repository.commit({ "src/a.txt": "new\n", "src/b.txt": "added\n" });
    const outputs = await visit(repository, [`cp -r src built; ${note("build")}`], "cat built/*", [2, 1, 0, 2]);
    expect([outputs, words().length]).toEqual([["new\nadded", "old", "old", "new\nadded"], 2]);
  });

  it("repeats only the commands from the one that builds, without what that made before", async () => {
    const { note, words } = tally();
    const repository = localRepository({ "src/a.txt": "1\n" });
    repository.commit({ "src/b.txt": "2\n" });
    repository.commit({ "src/a.txt": "3\n" });
    const setup = [`mkdir built; ${note("install")}`, `cp src/* built; ${note("build")}`];
    expect(await visit(repository, setup, "cat built/*", [2, 1, 0])).toEqual(["3\n2", "1\n2", "1"]);
    expect(words()).toEqual(["install", "build", "install", "build", "build"]);
  });

  it("is repeated when it takes the source from git, without opening a file", async () => {
    const repository = localRepository(NOTES);
    repository.commit({ "notes.txt": "new\n" });
    expect(await visit(repository, ["git show HEAD:notes.txt > built"], "cat built", [1, 0])).toEqual(["new", "old"]);
  });

  it("keeps what it wrote to a tracked file, while what a check left behind goes", async () => {
    const repository = localRepository({ ...NOTES, version: "none\n" });
    repository.commit({ "notes.txt": "new\n" });
    const command = "cat version notes.txt; ls left 2>/dev/null || touch left; echo spoilt > notes.txt";
    expect(await visit(repository, ["echo 1.0 > version"], command, [1, 0])).toEqual(["1.0\nnew", "1.0\nold"]);
  });

  it("leaves a compiler that trusts file times with sources that are newer than its output", async ({ skip }) => {
    skip(!succeeds("make --version"), "needs make");
    const repository = localRepository({ ...NOTES, Makefile: "built: notes.txt\n\t@cp notes.txt built\n" });
    repository.commit({ "notes.txt": "new\n" });
    expect(await visit(repository, ["touch -t 200001010000 built"], "make -s; cat built", [1, 0, 1])).toEqual([
      "new",
      "old",
      "new",
    ]);
  });

  it("gives the red run its own build", async () => {
    expect((await feature("built", ["cp -r src built"])).errors).toEqual([]);
  });
});

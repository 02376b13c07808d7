import { execFileSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { briefwright, cliPath, offlineEnvironment } from "../support/cli.ts";
import { planOf } from "../support/plans.ts";
import { localRepository, temporaryFolder } from "../support/repository.ts";

// The benchmark times the start. These count what it depends on, and try what the build puts off until it is needed.

const LIST_LOADED = `process.on("exit", () => require("node:fs").writeFileSync("loaded.json", JSON.stringify(Object.keys(require.cache))));`;

function folderWith(plan: string) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "plan.md"), plan);
  return cwd;
}

it("lint loads a few chunks for an ordinary plan", async () => {
  const cwd = folderWith(planOf({ T1: {} }));
  writeFileSync(join(cwd, "list.cjs"), LIST_LOADED);
  const { exitCode } = await briefwright(["lint", "plan.md"], { cwd, env: { NODE_OPTIONS: "--require ./list.cjs" } });
  const loaded: string[] = JSON.parse(readFileSync(join(cwd, "loaded.json"), "utf8"));
  expect([exitCode, loaded.some((path) => path.endsWith("main.js"))]).toEqual([0, true]);
  expect(loaded.length).toBeLessThan(16);
  expect(loaded.reduce((bytes, path) => bytes + statSync(path).size, 0)).toBeLessThan(520_000);
});

it("lint loads the engine for patterns, and the table of entities, for a plan that needs them", async () => {
  const must_haves = { key_links: [{ from: "notes/T1.txt", to: "README.md", pattern: "a(?=b)" }] };
  const cwd = folderWith(`[home]: /caf&eacute;\n\n${planOf({ T1: { must_haves } })}`);
  const { findings } = (await briefwright(["lint", "plan.md", "--json"], { cwd })).json();
  expect(findings.map(({ rule }) => rule)).toEqual(["no-brief", "key-link-pattern"]);
});

it("verify loads a grammar for a language that needs one", async () => {
  const must_haves = { artifacts: [{ path: "greet.py", exports: ["greet", "wave"] }] };
  const plan = planOf({ T1: { files: ["greet.py"], verify: ["grep -q greet greet.py"], must_haves } });
  const { dir, commit } = localRepository({ "plan.md": plan });
  commit({ "greet.py": 'def greet(name):\n    return "Hello, " + name\n\nNOTE = """\ndef wave(): pass\n"""\n' });
  const { output } = await briefwright(["verify", "--plan", "plan.md", "--task", "T1", "--base", "HEAD~"], {
    cwd: dir,
  });
  expect(output.match(/"\w+" is not exported/g)).toEqual(['"wave" is not exported']);
});

it("a long result arrives whole through a slow pipe, and a closed pipe is no error", () => {
  const instructions = `Write the word "finished" into the notes. ${"Größe matters here. ".repeat(1000)}`;
  const cwd = folderWith(planOf(Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`T${n}`, { instructions }]))));
  const printed = (reader: string) =>
    execFileSync(
      "sh",
      ["-c", `{ "$0" "$1" export plan.md --as prompts 2>&3 ${reader}; } 3>&1`, process.execPath, cliPath],
      {
        cwd,
        env: offlineEnvironment,
        encoding: "utf8",
      },
    );
  const whole = printed("> out.txt; cat out.txt");
  expect(whole.match(/Größe/g)).toHaveLength(5000);
  expect(printed("| { sleep 0.5; cat; }")).toBe(whole);
  expect(printed("| head -c 5")).toBe(whole.slice(0, 5));
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { failureReport } from "../../src/change/failure-report.ts";
import { briefwright } from "../support/cli.ts";
import { temporaryFolder } from "../support/repository.ts";
import { stage } from "./cases/stage.ts";

const project = { files: { "notes.txt": "old\n" }, task: { verify: ["grep -q new notes.txt"] } };
const change = { "notes.txt": "new\n" };

describe("briefwright verify", () => {
  it("judges the committed change by the base's plan and config, and leaves the repository alone", async () => {
    const changed = stage({ project, change, config: { checks: { lint: "test ! -e scratch.txt" } } });
    changed.write({ "notes.txt": "uncommitted\n", "scratch.txt": "", ".github/briefwright.yml": "nonsense" });
    const before = [changed.git("status", "--porcelain"), changed.git("count-objects"), changed.git("for-each-ref")];
    const { exitCode, output } = await changed.run();
    expect(output).toMatch(/Uncommitted changes are not judged.*PASS {2}proof.*Passed: lint.*Verdict: pass/s);
    expect(exitCode).toBe(0);
    expect([changed.git("status", "--porcelain"), changed.git("count-objects"), changed.git("for-each-ref")]).toEqual(
      before,
    );
  });

  it("meets the base after the same earlier checks, whose output a later one may need or trip over", async () => {
    const build = "mkdir -p out && cp notes.txt out/";
    const verdictWith = (later) =>
      stage({ project, change, base: { ".gitignore": "out\n" }, config: { checks: { build, later } } }).run();
    expect((await verdictWith("echo 'out: badly formatted'; test ! -e out")).output).toMatch(
      /warning: The later check.*Verdict: pass/s,
    );
    expect((await verdictWith("grep -qs old out/notes.txt")).output).toContain("Verdict: fail");
  });

  it("shows both ends of a long failure", async () => {
    const lint = "grep -q old notes.txt || { echo 'first fault'; seq 5000; echo 'the total'; exit 1; }";
    const { json } = await stage({ project, change, config: { checks: { lint } } }).run("--json");
    expect(failureReport(json().checks)).toMatch(/\nfirst fault\n.*\[…].*\nthe total/s);
  });

  it("exits 2 with the cause for wrong usage", async () => {
    const { dir } = stage({ project, change });
    const plan = ".briefs/1-discounts/plan.md";
    for (const [flags, cause] of [
      [["--plan", plan], "Name the plan, the task and the base"],
      [["--plan", plan, "--task", "T9", "--base", "HEAD~"], "Its tasks are T1"],
      [["--plan", plan, "--task", "T1", "--base", "nowhere"], "not a commit"],
      [["--plan", "plan.md", "--task", "T1", "--base", "HEAD~"], "does not exist at the base"],
    ] as const) {
      const { exitCode, json } = await briefwright(["verify", ...flags, "--json"], { cwd: dir });
      expect([exitCode, json().error]).toEqual([2, expect.stringContaining(cause)]);
    }
  });

  it("stops a check at its time limit, with the processes that left its group", async ({ skip }) => {
    skip(process.platform !== "linux", "needs /proc");
    const pidFile = join(temporaryFolder(), "pid");
    const run = `setsid sh -c 'echo $$ > ${pidFile}; exec sleep 100' & sleep 100`;
    const { errors } = await stage({
      project,
      change,
      config: { checks: { slow: { run, timeout_minutes: 0.02 } } },
    }).verify();
    expect(errors).toEqual(["set-up"]);
    const status = () => readFileSync(`/proc/${readFileSync(pidFile, "utf8").trim()}/status`, "utf8");
    await expect
      .poll(() =>
        Promise.resolve()
          .then(status)
          .catch(() => "State: gone"),
      )
      .toMatch(/State:\s+(Z|gone)/);
  });

  it("reports a check that was red at the base, and fails one that cannot start or that has a new complaint", async () => {
    const checks = { lint: "! grep -Hn TODO *.md", security: "no-such-tool", types: "! grep -Hn bad *.txt" };
    const base = { "old.md": "TODO\n", "old.txt": "bad\n" };
    const { check } = await stage({
      project,
      base,
      change: { "notes.txt": "new\nbad\n", "old.md": "\nTODO\n" },
      config: { checks },
    }).verify();
    expect(check("checks").findings.map(({ rule, message }) => [rule, message.split(" ")[1]])).toEqual([
      ["set-up", "security"],
      ["new-failure", "types"],
      ["red-at-base", "lint"],
    ]);
  });

  it.for([
    ["a script that is not text", '{ "scripts": { "//": ["A note"], "test": "node --test > /dev/null" } }'],
    ["a byte order mark", '\uFEFF{ "scripts": { "test": "node --test > /dev/null" } }'],
  ])("demands results from the runner behind `npm test` when package.json has %s", async ([, manifest]) => {
    const hidden = { files: { ...project.files, "package.json": manifest }, task: { verify: ["npm test"] } };
    const { errors } = await stage({ project: hidden, change, task: { proof: "green" } }).verify();
    expect(errors).toEqual(["no-results"]);
  });

  it("fails when the setup does, and never shows a secret", async () => {
    const secret = `ghp_${"aB3dE5gH7jK9".repeat(3)}`;
    const config = { setup: ["cat notes.txt; exit 3"] };
    const { errors, output } = await stage({ project, change: { "notes.txt": `new ${secret}\n` }, config }).verify();
    expect(errors).toEqual(["set-up", "set-up", "secret"]);
    expect(output).not.toContain(secret.slice(4));
  });
});

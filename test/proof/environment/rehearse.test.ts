import { describe, expect, it } from "vitest";
import { rehearsalSchema } from "../../../src/change/rehearsal.ts";
import { setUpFaultIn } from "../../../src/change/report.ts";
import { briefwright } from "../../support/cli.ts";
import { localRepository } from "../../support/repository.ts";
import { judged, NOTES, rehearsed } from "./support.ts";

/** A scripted tool, which prints what the real one does. */
const prints = (text, status) => `cat <<'END'\n${text}\nEND\nexit ${status}`;
const tap = (...lines) => `TAP version 13\n${lines.join("\n")}\n1..${lines.length}`;

describe("the rehearsal", () => {
  it("tells passed, red, checking nothing and broken apart", async () => {
    const cases = {
      lint: ["true", "passed"],
      tests: [prints(tap("ok 1 - a", "ok 2 - b"), 0), "passed"],
      failing: [prints(tap("ok 1 - a", "not ok 2 - b"), 1), "red"],
      diagnostics: [prints("a.ts(1,1): error TS2307: Cannot find module 'b'", 2), "red"],
      someOffline: [prints(`${tap("ok 1 - a", "not ok 2 - b")}\n# connect ECONNREFUSED 127.0.0.1:5432`, 1), "red"],
      idleTests: ["echo later", "checks-nothing"],
      noneCollected: [prints("no tests ran in 0.01s", 5), "checks-nothing"],
      collection: [prints("E   SyntaxError: invalid syntax\nERROR a.py\n1 error in 0.10s", 2), "checks-nothing"],
      badFlag: [prints("error: unknown option '--strict' in tool.js", 2), "checks-nothing"],
      halfway: [prints("a.py:1: error: x\nFound 1 error (errors prevented further checking)", 2), "checks-nothing"],
      silent: ["exit 1", "checks-nothing"],
      program: ["no-such-tool", "broken"],
      script: ["./scripts/check.sh", "broken"],
      target: [prints("make: *** No rule to make target 'lint'.  Stop.", 2), "broken"],
      module: ["node -e 'require(\"no-such-module\")'", "broken"],
      database: [prints("Error: connect ECONNREFUSED 127.0.0.1:5432", 1), "broken"],
      endless: [{ run: "sleep 60", timeout_minutes: 0.002 }, "broken"],
    };
    const checks = Object.fromEntries(Object.entries(cases).map(([name, [command]]) => [name, command]));
    const commands = await rehearsed(localRepository(NOTES), { checks });
    expect(commands.map(({ name, status }) => [name, status])).toEqual(
      Object.entries(cases).map(([name, [, status]]) => [name, status]),
    );
    expect(commands[1]).toMatchObject({ tests: 2, outcome: "2 tests passed", fix: null });
    for (const { fix } of commands.slice(2)) expect(fix).toContain(".github/briefwright.yml");
    expect(rehearsalSchema.safeParse({ commit: "", commands }).success).toBe(true);
  });

  it("stops at a setup that fails, and names the rtc commands that are missing", async () => {
    const config = {
      setup: ["echo 'error: no lock file'; exit 1", "true"],
      checks: { lint: "true" },
      rtc: { device: "true" },
    };
    const commands = await rehearsed(localRepository(NOTES), config, { mode: "rtc" });
    expect(commands.map(({ name, status }) => `${name} ${status}`).join(", ")).toBe(
      "setup broken, setup not-run, lint not-run, rtc.device not-run, rtc.network broken, rtc.fallback broken, rtc.firewall broken",
    );
    expect(commands[0]!.outcome).toContain("no lock file");
  });

  it("is shown by doctor --run, from a config that is not committed yet", async () => {
    const repository = localRepository(NOTES);
    const config = "checks: { format: echo tidy > notes.txt, types: no-such-tool }";
    repository.write({ ".github/briefwright.yml": config });
    const { exitCode, json } = await briefwright(["doctor", "--run", "--json"], { cwd: repository.dir });
    expect(exitCode).toBe(1);
    expect(json().rehearsal.commands.map(({ status }) => status)).toEqual(["passed", "broken"]);
    expect(json().checks.slice(-2)).toMatchObject([
      { name: "check format", status: "warn", detail: expect.stringContaining("rewrites tracked files (notes.txt)") },
      { name: "check types", status: "fail", detail: expect.stringMatching(/no-such-tool: command not found.*\d s\)/) },
    ]);
    expect(repository.git("status", "--porcelain")).toBe("?? .github/");
  });
});

describe("whose fault it is", () => {
  it.for([
    ["a setup command", { config: { setup: ["no-such-installer"] } }, "no-such-installer"],
    ["a check's database", { config: { checks: { tests: prints("Connection refused", 1) } } }, "Connection refused"],
    ["a verify command's program", { task: { verify: ["no-such-runner notes.txt"] } }, "no-such-runner"],
  ] as const)("blames the set-up for %s that fails at the base too", async ([, example, cause]) => {
    const fault = setUpFaultIn((await judged(example)).report.checks);
    expect(fault).toContain(cause);
    expect(fault).toContain(".github/briefwright.yml");
  });

  it.for([
    ["breaks the setup", { config: { setup: ["grep -q old notes.txt"] } }, ["setup-failed", "setup-failed"]],
    [
      "stops a check",
      { files: { "a.sh": "" }, change: { "a.sh": "no-such-tool" }, config: { checks: { a: "sh a.sh" } } },
      ["cannot-start"],
    ],
    ["leaves out the script that it was to add", { task: { verify: ["./bin/report"] } }, ["cannot-start"]],
  ] as const)("blames a change that %s", async ([, example, errors]) => {
    expect((await judged(example)).errors).toEqual(errors);
  });

  it("does not call a check passed that aborts or runs no test", async () => {
    const checks = { lint: "true", types: prints("usage: tool [-h]", 2), tests: prints("no tests ran in 0.01s", 5) };
    const verdict = await judged({ config: { checks } });
    expect(verdict.checks).toMatchObject({ status: "pass", reason: "Passed: lint. Checked nothing: types, tests." });
  });
});

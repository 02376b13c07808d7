import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { BRANCH, BRIEF, localProject, WRONG } from "../local/support.ts";
import { cliPath, offlineEnvironment } from "../support/cli.ts";
import { CLEAR_REQUEST, gate, planOf } from "../support/conversation.ts";
import { temporaryFolder } from "../support/repository.ts";
import { hasShared, sharedDir } from "../support/shared.ts";

const CHECKPOINT = { kind: "human-verify", depends_on: ["T1"], instructions: "Open the site and read the greeting." };

describe("a local run", () => {
  it("builds nothing unapproved, waits at a checkpoint, and ends when the person merges", async () => {
    const project = await localProject({ tasks: { T1: {}, T2: CHECKPOINT } });
    expect(await project.cli(["run"])).toMatchObject({ exitCode: 1, stdout: expect.stringContaining("T1: Part T1") });
    expect(project.worked()).toEqual([]);
    const waiting = await project.cli(["run", "--yes"]);
    expect(waiting).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining("`briefwright run 7 answer T2 approved`"),
    });

    project.git("switch", "--quiet", BRANCH);
    const head = project.git("rev-parse", "HEAD");
    expect(await project.cli(["run", "answer", "T2", "approved"])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("is checked out"),
    });
    expect(project.git("rev-parse", "HEAD")).toBe(head);
    project.git("switch", "--quiet", "main");
    expect((await project.cli(["run", "answer", "T2", "approved"])).exitCode).toBe(0);

    const main = project.git("rev-parse", "main");
    expect([(await project.cli(["run", "merge"])).exitCode, project.git("rev-parse", "main")]).toEqual([1, main]);
    project.git("merge", "--squash", BRANCH);
    project.commit({});
    project.git("branch", "-D", BRANCH);
    expect((await project.status()).phase).toBe("done");
    expect(await project.cli(["run", "7"])).toMatchObject({ exitCode: 0, stdout: "Feature 7 is merged.\n" });
  });

  it("keeps unproven work off the feature branch, until it is retried or dropped", async () => {
    let isFixed = false;
    const project = await localProject({
      tasks: { T1: {}, T2: {}, T3: {} },
      config: { max_attempts: 1 },
      agent: ({ task }) => (task === "T3" || (task === "T2" && !isFixed)) && WRONG(task),
    });
    const failed = await project.cli(["run", "--yes"]);
    expect(failed).toMatchObject({ exitCode: 1, stdout: expect.stringContaining("`briefwright run 7 retry T2`") });
    expect(project.taskCommits()).toEqual(["T1: Part T1"]);
    expect((await project.cli(["status"])).stdout).toMatch(
      /T2 +failed .*1 of 1 attempt.*4 runs.*Last failure, in T\d: .*grep/s,
    );
    isFixed = true;
    await project.cli(["run", "retry", "T2"]);
    const { exitCode, json } = await project.cli(["run", "7", "drop", "T3", "--json"]);
    expect([exitCode, json().tasks]).toMatchObject([
      0,
      [{ attempts: 1 }, { status: "done", attempts: 2 }, { status: "dropped" }],
    ]);
    expect(project.taskCommits()).toEqual(["T1: Part T1", "T2: Part T2"]);
  });

  it("proves a fix that the person commits on a failed task's branch, with no agent", async () => {
    const project = await localProject({
      config: { max_attempts: 1 },
      agent: ({ task }) => task === "T1" && WRONG(task),
    });
    await project.cli(["run", "--yes"]);
    project.git("switch", "--quiet", `${BRANCH}--T1`);
    project.commit({ "notes/T1.txt": "finished\n" });
    project.git("switch", "--quiet", "main");
    expect([(await project.cli(["run"])).exitCode, project.worked().sort()]).toEqual([0, ["T1", "T2"]]);
    expect(project.taskCommits()).toEqual(["T2: Part T2", "T1: Part T1"]);
  });

  it("does one task with what it builds on, and later follows the base branch", async () => {
    const project = await localProject({ tasks: { T1: {}, T2: { depends_on: ["T1"] }, T3: {} } });
    expect([(await project.cli(["run", "--yes", "--task", "T2"])).exitCode, project.worked()]).toEqual([
      0,
      ["T1", "T2"],
    ]);
    project.commit({ "NEWS.md": "news\n" });
    expect([(await project.cli(["run"])).exitCode, project.worked()]).toEqual([0, ["T1", "T2", "T3"]]);
    expect(project.git("show", `${BRANCH}:NEWS.md`)).toBe("news");
    project.git("switch", "--quiet", "--detach");
    expect([(await project.cli(["run", "merge"])).exitCode, project.git("show", "main:notes/T3.txt")]).toEqual([
      0,
      "finished",
    ]);
  });

  it("leaves a patch and no branch with --no-commit", async () => {
    const project = await localProject();
    const { exitCode, stdout } = await project.cli(["run", "--yes", "--no-commit"]);
    expect([exitCode, project.git("branch"), project.git("status", "--porcelain")]).toEqual([0, "* main", ""]);
    project.git("apply", /`git apply (\S+)`/.exec(stdout)![1]!);
    expect(project.git("status", "--porcelain", "-uall")).toBe("?? notes/T1.txt\n?? notes/T2.txt");
  });

  it("takes documents from outside the repository, and an edit of them as an amendment", async () => {
    const [project, folder] = [await localProject({ planned: false }), temporaryFolder()];
    writeFileSync(`${folder}/brief.md`, BRIEF);
    writeFileSync(`${folder}/plan.md`, planOf({ T1: {} }));
    expect((await project.cli(["run", `${folder}/plan.md`, "--yes"])).exitCode).toBe(0);
    writeFileSync(`${folder}/plan.md`, planOf({ T1: {}, T2: {} }));
    expect(await project.cli(["run", folder])).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining("New: T2"),
    });
    expect([(await project.cli(["run", folder, "--yes"])).exitCode, project.worked()]).toEqual([0, ["T1", "T2"]]);
  });

  it("saves the paid work when its branch is checked out halfway", async () => {
    const held = gate();
    const project = await localProject({ tasks: { T1: {} }, agent: () => held.wait().then(() => false) });
    const running = project.start(["run", "--yes"]);
    await held.reached;
    project.git("switch", "--quiet", BRANCH);
    held.open();
    expect(await running.ended).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("is checked out") });
    expect([project.taskCommits(), project.git("status", "--porcelain")]).toEqual([[], ""]);
    project.git("switch", "--quiet", "main");
    expect([(await project.cli(["run"])).exitCode, project.worked()]).toEqual([0, ["T1"]]);
  });

  it("is cancelled from another terminal", async () => {
    const held = gate();
    const project = await localProject({ agent: () => held.wait().then(() => false) });
    const running = project.start(["run", "--yes"]);
    await held.reached;
    expect(await project.cli(["run", "cancel"])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining("Cancelled"),
    });
    expect((await running.ended).exitCode).toBe(1);
    expect(await project.status()).toMatchObject({ phase: "cancelled", reservedUsd: 0, process: null });
  });

  it("stops at the budget and at a problem, and goes on once they are dealt with", async () => {
    let isDown = true;
    const project = await localProject({
      tasks: { T1: {}, T2: { depends_on: ["T1"] } },
      config: { budget: { feature_usd: 0.15 } },
      agent: () =>
        isDown && { result: { cost_usd: 0, error: { cause: "unavailable", message: "The provider is down." } } },
    });
    expect(await project.cli(["run", "--yes"])).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining("The provider is down."),
    });
    isDown = false;
    expect(await project.cli(["run"])).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining("`briefwright run 7 budget"),
    });
    expect((await project.cli(["run", "budget", "2"])).exitCode).toBe(0);
  });

  it("names the cause of wrong usage and of damaged state, and spends nothing", async () => {
    const project = await localProject();
    await project.cli(["run"]);
    const refuses = async (args, cause, options?) => {
      const { exitCode, json } = await project.cli([...args, "--json"], options);
      expect([exitCode, json().error]).toEqual([2, expect.stringContaining(cause)]);
    };
    await refuses(["run", "--yes", "--task", "T9"], "The tasks are T1, T2");
    await refuses(["run", "--dry-run", "--agent", "nobody"], "gemini or opencode");
    await refuses(["run", "7", "drop"], "run [FEATURE] drop T3");
    await refuses(["run", "7", "dance"], "is not a command");
    await refuses(["run", "src"], "holds no brief.md");
    await refuses(["plan", "8"], "no local feature 8");
    await refuses(["interview"], "Say what you want");
    await refuses(["interview", "x"], "not in a git repository", { cwd: temporaryFolder() });
    const state = `${project.dir}/.git/briefwright/state`;
    const file = `${state}/${Math.max(...readdirSync(state).map(Number))}/issues/7.json`;
    writeFileSync(file, "{");
    await refuses(["run", "--yes"], "issues/7.json is damaged");
    expect([readFileSync(file, "utf8"), project.agent.calls]).toEqual(["{", []]);
  });

  it("keeps a pasted key out of the brief, and amends a brief without planning it", async () => {
    const change_criteria = [{ id: "AC1", text: '`greet("world")` returns "Welcome, world".' }];
    const project = await localProject({ planned: false, agent: () => ({ result: { change_criteria } }) });
    const token = `ghp_${"a1B2c3D4e5F6".repeat(3)}`;
    await project.cli(["interview", "--skip"], {
      input: `Greet visitors\n\n${CLEAR_REQUEST}\nIt must work with the token ${token}.`,
    });
    const { exitCode, json } = await project.cli(["run", "refine", "say", "Welcome", "--json"]);
    expect([exitCode, json().phase, project.agent.calls.map(({ job }) => job)]).toEqual([0, "briefed", ["refine"]]);
    const history = project.git("log", "--patch", json().branch);
    expect(history).toMatch(/work with the token.*/);
    expect([history.includes("Welcome, world"), history.includes(token)]).toEqual([true, false]);
  });

  it("asks for replies, approval and checkpoints in a terminal, in colour unless NO_COLOR is set", async () => {
    const project = await localProject({ planned: false, tasks: { T1: {}, T2: CHECKPOINT } });
    /** `script` gives the command a terminal. Each reply is typed once its prompt has appeared. */
    async function inTerminal(words, env, replies: [string, string][]) {
      const command = `"${process.execPath}" "${cliPath}" ${words}`;
      const child = spawn("script", ["-qec", command, "/dev/null"], {
        cwd: project.dir,
        env: { ...offlineEnvironment, TERM: "xterm", SHELL: "/bin/sh", ...env },
      });
      onTestFinished(() => void child.kill());
      let [screen, seen] = ["", 0];
      child.stdout.on("data", (text) => {
        screen += text;
        if (!replies[0] || !screen.includes(replies[0][0], seen)) return;
        seen = screen.length;
        child.stdin.write(replies.shift()![1]);
      });
      return { exitCode: (await once(child, "close"))[0], screen };
    }
    const asked = await inTerminal("interview", { NO_COLOR: "" }, [
      ["> ", "Make the site friendlier\r\r"],
      ["no reply stops", "/skip\r\r"],
    ]);
    expect(asked).toMatchObject({ exitCode: 0, screen: expect.stringContaining("\u001b[1mThe brief is ready") });
    expect([(await inTerminal("run", {}, [["[y/N]", "n\r"]])).exitCode, project.worked()]).toEqual([1, []]);
    const built = await inTerminal("run", { NO_COLOR: "1" }, [
      ["[y/N]", "y\r"],
      ["Your answer for T2", "looks good\r"],
    ]);
    expect(built).toMatchObject({ exitCode: 0, screen: expect.stringContaining("running: T1") });
    expect(built.screen).not.toContain("\u001b[1m");
  });

  it.skipIf(!hasShared)("builds the reference example (skipped without ../shared)", async () => {
    const tests = (name, ...checks) =>
      `import assert from "node:assert/strict";\nimport { test } from "node:test";\nimport { ${name} } from "../src/${name}.js";\n\ntest("${name}", () => {\n${checks.join("\n")}\n});\n`;
    const files = {
      T1: {
        "src/discount.js":
          "export function discount(cents, percent) {\n  if (percent < 0 || percent > 100) throw new RangeError();\n  return Math.round((cents * (100 - percent)) / 100);\n}\n",
        "test/discount.test.js": tests(
          "discount",
          "assert.equal(discount(1000, 10), 900);",
          "assert.throws(() => discount(1, 101), RangeError);",
        ),
      },
      T2: {
        "src/receipt.js":
          'import { discount } from "./discount.js";\n\nexport const receipt = (cents, percent = 0) => "Total: " + discount(cents, percent);\n',
        "test/receipt.test.js": tests("receipt", 'assert.equal(receipt(1000, 10), "Total: 900");'),
      },
    };
    // Only the documents are taken from the example. The agent is this project's scripted one.
    const project = await localProject({ planned: false, agent: ({ task }) => ({ files: files[task!] }) });
    const built = await project.cli(["run", `${sharedDir}/example`, "--yes"]);
    expect(built.stdout).toContain("Please check T3");
    expect((await project.cli(["run", "answer", "T3", "approved"])).exitCode).toBe(0);
    expect(project.taskCommits("briefwright/7-percentage-discounts")).toEqual([
      "T1: Compute a discount",
      "T2: Show it on the receipt",
    ]);
  });
});

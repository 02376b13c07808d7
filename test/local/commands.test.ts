import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { gate } from "../support/conversation.ts";
import { BRANCH, FOLDER, localProject } from "./support.ts";

describe("in a local repository", () => {
  it("runs tasks side by side into one commit each, and touches nothing of the person's", async () => {
    const first = gate();
    // T1 can only finish once T2 has started.
    const project = await localProject({
      agent: async ({ task }) => {
        await (task === "T1" ? first.wait() : first.open());
        return false;
      },
    });
    project.write({ "src/site.js": "// staged\n", "draft.txt": "untracked\n" });
    project.git("add", "src/site.js");
    project.write({ "README.md": "unstaged\n" });
    const look = () => [
      ...[".git/index", ".git/HEAD", "README.md", "draft.txt"].map((path) =>
        readFileSync(`${project.dir}/${path}`, "hex"),
      ),
      project.git("rev-parse", "main"),
      project.git("worktree", "list"),
      existsSync(`${project.dir}/notes`),
    ];
    const before = look();

    const { exitCode, json, stderr } = await project.cli(["run", "--yes", "--json"], { cwd: `${project.dir}/src` });
    expect([exitCode, json()]).toMatchObject([0, { phase: "ready", branch: BRANCH, spentUsd: 0.2 }]);
    expect(stderr).toMatch(/The agent is your own command.*T1: an agent is working.*T1: proven/s);
    expect(project.taskCommits().sort()).toEqual(["T1: Part T1", "T2: Part T2"]);
    expect(project.git("branch", "--format=%(refname:short)")).toBe(`${BRANCH}\nmain`);
    expect(project.git("show", `${BRANCH}:${FOLDER}/summary.md`)).toContain("AC2");
    expect(project.git("show", `${BRANCH}:src/site.js`)).toContain("greeter");
    expect(look()).toEqual(before);

    const cleanup = async () => (await project.cli(["cleanup", "--json"])).json().branches;
    expect(await cleanup()).toMatchObject([{ branch: BRANCH, local: true, kept: "its feature is under way" }]);
    project.git("stash");
    project.git("merge", "--squash", BRANCH);
    project.git("commit", "-m", "Greet visitors");
    expect(await cleanup()).toMatchObject([{ branch: BRANCH, kept: null }]);
    expect(project.git("branch")).toBe("* main");
    expect((await project.cli(["show", "7", "summary"])).stdout).toContain("AC2");
  });

  it("asks its questions without a terminal, and goes on later from standard input", async () => {
    const project = await localProject({ planned: false });
    // A reply with nothing visible in it answers nothing.
    const asked = await project.cli(["interview", "Make the site friendlier", "--reply", "\u200b"]);
    expect(asked.exitCode).toBe(1);
    expect(asked.stdout).toMatch(/^1\. .*a\) .*`briefwright interview 1 --skip`/ms);
    expect(asked.stdout).not.toMatch(/\/brief |\*\*/);
    const input = "1. Visitors must see a greeting with their name.\n---\n/skip\n";
    const { exitCode, json } = await project.cli(["interview", "--json"], { input });
    expect([exitCode, json().phase]).toEqual([0, "briefed"]);
    expect(project.git("show", `${json().branch}:.briefs/${json().feature}/brief.md`)).toContain(
      "greeting with their name",
    );
  });

  it("names the variable that would be billed in a dry run, which writes nothing", async () => {
    const project = await localProject({ tasks: { T1: {}, T2: { depends_on: ["T1"] }, T3: {} } });
    const env = { CODEX_API_KEY: "made-up-key-for-a-dry-run" };
    const { stdout, json } = await project.cli(["run", "--dry-run", "--agent", "codex", "--task", "t2", "--json"], {
      env,
    });
    expect(json()).toMatchObject({
      agent: "codex",
      billing: ["CODEX_API_KEY"],
      steps: [[{ id: "T1" }], [{ id: "T2" }]],
    });
    expect(stdout).not.toContain(env.CODEX_API_KEY);
    expect([existsSync(`${project.dir}/.git/briefwright`), project.git("branch"), project.agent.calls]).toEqual([
      false,
      "* main",
      [],
    ]);
  });
});

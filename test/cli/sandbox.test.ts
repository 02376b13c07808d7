import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { briefwright, offlineEnvironment } from "../support/cli.ts";
import { CLEAR_REQUEST, conversation, PLAIN_REPOSITORY } from "../support/conversation.ts";
import { localRepository, temporaryFolder } from "../support/repository.ts";
import { servedSandbox } from "../support/served-sandbox.ts";

describe("briefwright sandbox", () => {
  it("serves a copy of a shallow repository on master, and leaves the original as it was", async () => {
    const origin = localRepository(PLAIN_REPOSITORY, "master");
    origin.commit({ "NEWS.md": "news\n" });
    const shallow = `${temporaryFolder()}/clone`;
    origin.git("clone", "--quiet", "--depth=1", `file://${origin.dir}`, shallow);
    const look = () => ["for-each-ref", "count-objects", "status"].map((command) => origin.git("-C", shallow, command));
    const before = look();

    const { maintainer, stop } = await servedSandbox(["--repo", shallow, "--agent", "scripted"]);
    await maintainer.comment(await maintainer.openIssue("Greet visitors", CLEAR_REQUEST), "/brief");
    await expect.poll(async () => (await maintainer.state(1))?.phase, { timeout: 60_000 }).toBe("briefed");
    expect((await maintainer.file("master", ".github/briefwright.yml"))?.text).toContain("tests: npm test");
    // The repository's own linters would find a JavaScript file.
    expect(await maintainer.file("master", ".github/briefwright/main.js")).toBeNull();
    expect((await maintainer.file("master", ".github/briefwright/action.yml"))?.text).toContain("main: launch");
    expect((await stop()).exitCode).toBe(0);
    expect(look()).toEqual(before);
  });

  it("names the cause of wrong usage", async () => {
    for (const [args, cause] of [
      [["sandbox", "--repo", temporaryFolder()], "not a git repository"],
      [["sandbox", "--agent", "nobody"], "opencode or scripted"],
      [["sandbox", "."], "--repo PATH"],
      [["serve", "8080"], "environment variables"],
      [["demo", "--scenario", "none"], "checkpoint, gap"],
      [["status", "--phase", "nearly"], "idle, interview"],
    ] as const) {
      const { exitCode, json } = await briefwright([...args, "--json"]);
      expect([exitCode, json().error]).toEqual([2, expect.stringContaining(cause)]);
    }
  });
});

describe("briefwright status", () => {
  it("shows and filters the features of the clone's remote", async () => {
    const talk = await conversation();
    const cwd = temporaryFolder();
    const remote = `${talk.sandbox.url.replace("//", `//x:${talk.sandbox.addUser("reader", "read")}@`)}/${talk.sandbox.repo}.git`;
    await promisify(execFile)("git", ["clone", "--quiet", remote, cwd], { env: offlineEnvironment });
    const status = (...flags) => briefwright(["status", ...flags], { cwd });
    expect((await status()).stdout).toContain("No features yet");

    await talk.say("/brief plan");
    await (await talk.open("It crashes \u001b[31m", "Broken.")).say("/brief\n/brief priority high");
    expect((await status()).stdout).toMatch(
      /^#3 It crashes.*high.*#1 Greet visitors\n +░+ 0\/2.*\$0\.20\n +Waiting on: Read the plan.*Last 7 days/s,
    );
    const issues = async (...flags) => (await status("--json", ...flags)).json().features.map(({ issue }) => issue);
    expect([
      await issues("--priority", "high"),
      await issues("--phase", "approval"),
      await issues("--type", "docs"),
    ]).toEqual([[3], [1], []]);
  });
});

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { FOLDER, localProject } from "../local/support.ts";
import { temporaryFolder } from "../support/repository.ts";

const PATIENCE = { timeout: 60_000 };

describe("when the terminal is closed", () => {
  it("verify ends the repository's commands, and removes its scratch copy", async () => {
    const [pidFile, TMPDIR] = [join(temporaryFolder(), "pid"), temporaryFolder()];
    const project = await localProject({ config: { setup: [`echo $$ > ${pidFile}; exec sleep 60`] } });
    project.commit({ "notes/T1.txt": "finished\n" });
    const args = ["verify", "--plan", `${FOLDER}/plan.md`, "--task", "T1", "--base", "HEAD~"];
    const { signal, ended } = project.start(args, { env: { TMPDIR } });
    const pid = () => (existsSync(pidFile) ? Number(readFileSync(pidFile, "utf8")) : 0);
    await expect.poll(pid, PATIENCE).toBeGreaterThan(0);
    signal("SIGHUP");
    await ended;
    expect(() => process.kill(pid(), 0)).toThrow("ESRCH");
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  it("sandbox removes everything that it holds", async () => {
    const TMPDIR = temporaryFolder();
    const project = await localProject();
    const { printed, signal, ended } = project.start(["sandbox", "--json"], { env: { TMPDIR } });
    await expect.poll(() => printed.stdout, PATIENCE).toContain("api_url");
    expect(readdirSync(TMPDIR)).not.toEqual([]);
    signal("SIGHUP");
    await ended;
    expect(readdirSync(TMPDIR)).toEqual([]);
  });
});

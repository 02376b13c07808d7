import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** By path. Null deletes. */
export type Files = Record<string, string | Buffer | null | { link: string }>;

const IDENTITY = ["-c", "user.name=Test", "-c", "user.email=test@localhost"];
const GIT_ENV = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };

export function temporaryFolder() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), "briefwright-test-")));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  return dir;
}

/** A git repository that is removed with the test. */
export function localRepository(first: Files, branch = "main") {
  const dir = temporaryFolder();
  const git = (...args: string[]) =>
    execFileSync("git", [...IDENTITY, ...args], { cwd: dir, env: GIT_ENV, encoding: "utf8" }).trim();
  function write(files: Files) {
    for (const [path, content] of Object.entries(files)) {
      const file = join(dir, path);
      mkdirSync(dirname(file), { recursive: true });
      if (content === null) rmSync(file);
      else if (typeof content === "object" && "link" in content) symlinkSync(content.link, file);
      else writeFileSync(file, content);
    }
  }
  function commit(files: Files) {
    write(files);
    git("add", "--all");
    git("commit", "--quiet", "--allow-empty", "-m", "A commit");
  }
  git("init", "--quiet", "--template=", "-b", branch);
  commit(first);
  return { dir, git, write, commit };
}

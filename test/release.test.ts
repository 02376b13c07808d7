import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { offlineEnvironment, projectRoot } from "./support/cli.ts";
import { localRepository } from "./support/repository.ts";

it("the release script tags the built Action, and moves no branch", () => {
  const { dir, git, write } = localRepository({ "package.json": '{ "version": "1.2.3" }', ".gitignore": "dist\n" });
  write({ "dist/action/main.js": "built\n" });
  const head = git("rev-parse", "HEAD");
  execFileSync("bash", [`${projectRoot}scripts/tag-release.sh`], { cwd: dir, env: offlineEnvironment });
  expect([git("show", "v1.2.3:dist/action/main.js"), git("show", "v1:dist/action/main.js")]).toEqual([
    "built",
    "built",
  ]);
  expect([git("rev-parse", "HEAD"), git("rev-parse", "v1~"), git("status", "--porcelain")]).toEqual([head, head, ""]);
});

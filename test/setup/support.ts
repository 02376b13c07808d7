import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { type InitChoices, type InitFacts, planInit } from "../../src/setup/init/plan.ts";
import { briefwright } from "../support/cli.ts";
import { type Files, localRepository, temporaryFolder } from "../support/repository.ts";

export const NODE_PROJECT = {
  "package.json": JSON.stringify({ type: "module", scripts: { test: "node --test" } }),
  "src/site.js": "export const site = 'greeter';\n",
};

/** A repository, and the CLI with a PATH that holds only git, so that it cannot find an agent of this machine. */
export function project(files: Files = NODE_PROJECT) {
  const repository = localRepository(files);
  const bin = temporaryFolder();
  symlinkSync(execFileSync("sh", ["-c", "command -v git"], { encoding: "utf8" }).trim(), join(bin, "git"));
  return {
    ...repository,
    bin,
    read: (path) => readFileSync(join(repository.dir, path), "utf8"),
    run: (args: string[], { from = ".", env = {} } = {}) =>
      briefwright(args, { cwd: join(repository.dir, from), env: { PATH: bin, ...env } }),
  };
}

/** A made-up release, for tests of the decisions alone. */
export const RELEASE = { version: "1.0.0", action: { "action.yml": "name: one\n", "main.js": "one", "a.js": "one" } };

/** Applies `init` to files that are held in memory. */
export function initOn(
  files: Record<string, string>,
  choices: InitChoices = {},
  release: InitFacts["release"] = RELEASE,
) {
  const under = (isWanted) => Object.fromEntries(Object.entries(files).filter(([path]) => isWanted(path)));
  const plan = planInit(
    {
      paths: Object.keys(files),
      manifests: under((path) => !path.startsWith(".github/")),
      workflows: under((path) => path.startsWith(".github/workflows/")),
      present: files,
      release,
    },
    choices,
  );
  const after = Object.entries({ ...files, ...plan.writes }).filter(
    (file): file is [string, string] => file[1] !== null,
  );
  return { ...plan, after: Object.fromEntries(after), outcomes: plan.files.map(({ outcome }) => outcome) };
}

import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { type InitChoices, type InitFacts, planInit } from "../../src/setup/init/plan.ts";
import { learn } from "../../src/setup/learn/learn.ts";
import { SWEEP_PATH } from "../../src/setup/paths.ts";
import { repositoryOf } from "../../src/setup/repository.ts";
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
  const plan = planInit({ repository: repositoryOf(files), present: files, release }, choices);
  const after = Object.entries({ ...files, ...plan.writes }).filter(
    (file): file is [string, string] => file[1] !== null,
  );
  const outcomes = plan.files.filter(({ path }) => path !== SWEEP_PATH).map(({ outcome }) => outcome);
  return { ...plan, after: Object.fromEntries(after), outcomes };
}

export const CI_PATH = ".github/workflows/ci.yml";

/** A job on Linux. A step that is text is a `run` step. */
export function job(steps: (string | object)[], more = {}) {
  const all = steps.map((step) => (typeof step === "string" ? { run: step } : step));
  return { "runs-on": "ubuntu-latest", ...more, steps: [{ uses: "actions/checkout@v6" }, ...all] };
}

export const workflow = (jobs: object, more = {}) => stringify({ on: ["push", "pull_request"], ...more, jobs });

/** What is learned from a CI of these jobs, with each omission as one line. */
export function learnFrom(jobs: object, files = {}, more = {}) {
  const learned = learn(repositoryOf({ [CI_PATH]: workflow(jobs, more), ...files }));
  return { ...learned, omitted: learned.leftOut.map(({ source, what, reason }) => `${source}: ${what}: ${reason}`) };
}

export const packageJson = (scripts: object, more = {}) => JSON.stringify({ scripts, ...more });

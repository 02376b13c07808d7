import { existsSync, readFileSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { configText } from "../checkout/source.ts";
import type { Environment } from "../environment.ts";
import { DISPOSABLE_VARIABLE } from "./guards.ts";
import { privateInstalls } from "./installs.ts";
import { spareMachine } from "./own-machine.ts";
import { createVirtualEnvironment } from "./python.ts";
import { Containers, wrapContainerPrograms, wrapGo } from "./wrappers.ts";

type Variables = Record<string, string>;

type Machine = "discarded" | "kept" | "person";

/** GitHub's runners set RUNNER_ENVIRONMENT, and the sandbox's does not. */
export function machineOf(env: Environment): Machine {
  if (env.RUNNER_ENVIRONMENT === "github-hosted" || env[DISPOSABLE_VARIABLE] === "1") return "discarded";
  return env.RUNNER_ENVIRONMENT ? "kept" : "person";
}

export interface ToolNeeds {
  /** The copy, its tracked paths, and the checkout that it stands for. */
  copy: string;
  paths: string[];
  original: string;
  /** The text of the config's commands. */
  commands: string;
  env: Variables;
  /** `discarded` after the job, a runner that is `kept`, or a `person`'s own. */
  machine: Machine;
}

/** What one copy's commands install, kept apart from the machine's own and from other copies'. */
export interface Tools {
  variables: Variables;
  hasPython: boolean;
  containers: Containers;
  /** Makes `git config --global` write a private file. */
  gitVariables: Variables;
  hasGitSettings: () => boolean;
}

const PYTHON_FILE = /\.py$|(^|\/)(pyproject\.toml|Pipfile|requirements[\w.-]*\.txt|\.pre-commit-config\.yaml)$/;
/** A script or a Makefile may call pip too. */
const MAY_USE_PYTHON = /\b(python|pip|uv|poetry|pytest|tox|nox|make|just)[\d.]*\b|\.sh\b/;
const NAMES_USUAL_FOLDER = /go\/bin|\.cargo\/bin|\bnvm\b/;

function gitSettingsOf({ HOME: home, XDG_CONFIG_HOME: settings }: Variables): string {
  const files = home ? [join(settings ?? join(home, ".config"), "git/config"), join(home, ".gitconfig")] : [];
  return configText(files.map((file) => ["include.path", file]));
}

export async function prepareTools(folder: string, needs: ToolNeeds): Promise<Tools> {
  const { copy, paths, original, commands, env, machine } = needs;
  const [wrappers, prefix, venv] = [join(folder, "wrappers"), join(folder, "prefix"), join(folder, "venv")];
  await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  for (const made of [wrappers, join(prefix, "bin"), join(prefix, "lib")]) await mkdir(made, { recursive: true });
  await wrapGo(wrappers, env.PATH);
  await wrapContainerPrograms(wrappers, env.PATH);
  const [gitFile, gitSettings] = [join(folder, "gitconfig"), gitSettingsOf(env)];
  await writeFile(gitFile, gitSettings);

  const wantsPython = MAY_USE_PYTHON.test(commands) || paths.some((path) => PYTHON_FILE.test(path));
  const hasPython = wantsPython && (await createVirtualEnvironment({ target: venv, original, copy }, env));
  const bin = join(prefix, "bin");
  const spared = machine === "person" ? await spareMachine({ folder, wrappers, bin }, needs) : undefined;
  const first = [...(hasPython ? [join(venv, "bin")] : []), bin, ...(spared?.programs ?? []), wrappers];
  return {
    variables: {
      ...(!(machine === "discarded" && NAMES_USUAL_FOLDER.test(commands)) && privateInstalls(prefix, env)),
      ...spared?.variables,
      ...(hasPython && { VIRTUAL_ENV: venv }),
      // With this flag uv passes over an active environment, unless it is named.
      ...(hasPython && /\buv pip .*--system\b/.test(commands) && { UV_PYTHON: join(venv, "bin/python") }),
      PATH: [...first, env.PATH ?? "/usr/local/bin:/usr/bin:/bin"].join(delimiter),
    },
    hasPython,
    containers: new Containers(wrappers, copy, env),
    gitVariables: { GIT_CONFIG_GLOBAL: gitFile },
    hasGitSettings: () => existsSync(gitFile) && readFileSync(gitFile, "utf8") !== gitSettings,
  };
}

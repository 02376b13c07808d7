import { existsSync } from "node:fs";
import { join } from "node:path";
import type { RehearsedCommand } from "../change/rehearsal.ts";
import { CONFIG_PATH, type Config, checkCommands } from "../documents/config.ts";
import type { Lack } from "../system/checkout/checkout.ts";
import { filterOf } from "../system/checkout/filters.ts";
import { readSettings } from "../system/checkout/source.ts";
import { git } from "../system/git.ts";

export type Shortcoming = Pick<RehearsedCommand, "name" | "outcome" | "fix"> & {
  /** Whether it stops the work. Much that a checkout lacks, such as the theme of its website, no check needs. */
  blocks: "always" | "with-a-failure" | "never";
};

const LACKS: Record<Lack["kind"], (lack: Lack) => Shortcoming> = {
  submodule: ({ name, cause }) => ({
    name: `submodule ${name}`,
    outcome: `could not be checked out (${cause})`,
    fix: "On your own machine, run `git submodule update --init --recursive`. On Actions, the job's token reads only this repository and public ones: give the checkout steps of the work and verify jobs `submodules: recursive` and a `token` that can read it.",
    blocks: "with-a-failure",
  }),
  "lfs-program": ({ cause }) => ({
    name: "Git LFS",
    outcome: `is not installed or does not work, so files such as ${cause} can be neither read nor committed`,
    fix: "Install `git-lfs` on the machine that runs the commands.",
    blocks: "always",
  }),
  "lfs-files": ({ cause }) => ({
    name: "Git LFS",
    outcome: `could not download ${cause}, so commands see only pointers`,
    fix: "On your own machine, run `git lfs fetch`. On Actions, check that the files were pushed, and that the LFS quota is not used up.",
    blocks: "with-a-failure",
  }),
  filter: ({ name, cause }) => ({
    name: `filter ${name}`,
    outcome: `is not defined or does not work, so files such as ${cause} are checked out and committed without it`,
    fix: `Define it with \`git config filter.${name}.clean …\` under \`setup\` in ${CONFIG_PATH}, or keep tasks away from those files.`,
    blocks: "never",
  }),
};

const SHALLOW: Shortcoming = {
  name: "history",
  outcome: "is cut short in this shallow clone, and the build takes its version from git or compares with a branch",
  fix: "Run `git fetch --unshallow --tags`.",
  blocks: "with-a-failure",
};

const USES_HISTORY =
  "setuptools[-_]scm|hatch-vcs|versioneer|dynamic-versioning|MinVer|GitVersion|git (describe|rev-list|log|merge-base)|origin/";
const BUILD_FILES = ["*.toml", "setup.*", "package.json", "*Makefile", "*.gradle*", "*.csproj", "*.props", "*.sh"];

async function missesHistory(dir: string, config: Config): Promise<boolean> {
  if ((await git(dir, ["rev-parse", "--is-shallow-repository"]).catch(() => "")) !== "true") return false;
  if (new RegExp(USES_HISTORY).test([...config.setup, ...checkCommands(config)].join("\n"))) return true;
  const search = ["grep", "-l", "-E", USES_HISTORY, "--", ...BUILD_FILES];
  return git(dir, search, { env: { GIT_LITERAL_PATHSPECS: "0" } }).then(Boolean, () => false);
}

/** What a checkout still lacks after setup, which may define a filter or fetch a submodule in a way of its own. */
export async function shortcomingsOf(
  { dir, lacks }: { dir: string; lacks: Lack[] },
  config: Config,
): Promise<Shortcoming[]> {
  const filters = lacks.length > 0 ? [...(await readSettings(dir, "^filter\\.")).keys()].map(filterOf) : [];
  const isMended = ({ kind, name }: Lack): boolean =>
    kind === "filter" ? filters.includes(name) : kind === "submodule" && existsSync(join(dir, name, ".git"));
  const left = lacks.filter((lack) => !isMended(lack)).map((lack) => LACKS[lack.kind](lack));
  return (await missesHistory(dir, config)) ? [SHALLOW, ...left] : left;
}

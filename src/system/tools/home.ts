import { existsSync } from "node:fs";
import { mkdir, symlink } from "node:fs/promises";
import { join } from "node:path";
import { wordSet } from "../../text/words.ts";
import { createMirror, pathsBelow } from "./mirror.ts";

type Variables = Record<string, string>;

const COMPOSER = ["config.json", "auth.json", "composer.json", "composer.lock", "vendor"];
const IN_SETTINGS_FOLDER = [
  ...wordSet(`fish/config.fish git/config go/env mise/config.toml NuGet/NuGet.Config pdm/config.toml pip/pip.conf
    pnpm/config.yaml pnpm/rc pypoetry/auth.toml pypoetry/config.toml uv/uv.toml yarn/global yarn/link`),
  ...COMPOSER.map((name) => `composer/${name}`),
];
const SETTINGS_FOLDERS = [".config", "Library/Application Support", "Library/Preferences"];

/** Where, below a home folder, installers put programs and tools keep the settings that their commands change. */
const WRITTEN = [
  ...wordSet(`.bash_profile .bashrc .profile .zprofile .zshenv .zshrc bin .local/bin .tool-versions .ssh
    .gitconfig .git-credentials .netrc .npmrc .yarnrc .yarnrc.yml .yarn/bin .bunfig.toml .bun/bin .deno/bin
    .pip/pip.conf .pypirc .condarc .gemrc .bundle/config .cargo/config .cargo/config.toml
    .m2/settings.xml .m2/toolchains.xml .gradle/gradle.properties .nuget/NuGet/NuGet.Config .dotnet/tools
    .local/share/pypoetry .local/share/yarn/global .local/share/yarn/link`),
  ...COMPOSER.map((name) => `.composer/${name}`),
  ...SETTINGS_FOLDERS.flatMap((folder) => IN_SETTINGS_FOLDER.map((path) => `${folder}/${path}`)),
];

/** The variables by which a person keeps a part of their home folder elsewhere, with the part's usual place. */
const MOVED_PARTS = {
  XDG_CONFIG_HOME: ".config",
  XDG_DATA_HOME: ".local/share",
  COMPOSER_HOME: ".composer",
  npm_config_userconfig: ".npmrc",
  NPM_CONFIG_USERCONFIG: ".npmrc",
  PIP_CONFIG_FILE: ".pip/pip.conf",
};

/** pnpm keeps its programs and its store of downloads in one folder. Only the store is shared. */
async function privatePnpm(folder: string, { HOME = "/", PNPM_HOME, XDG_DATA_HOME }: Variables): Promise<void> {
  const usual = process.platform === "darwin" ? "Library" : ".local/share";
  const store = join(PNPM_HOME ?? join(XDG_DATA_HOME ?? join(HOME, usual), "pnpm"), "store");
  await mkdir(join(folder, "bin"), { recursive: true });
  if (existsSync(store)) await symlink(store, join(folder, "store"));
}

/**
 * Gives commands a home folder in `folder` that reads like the person's own and shares its caches, but keeps new files,
 * changed settings and installed programs to itself. `programs` are the folders to put on PATH.
 */
export async function privateHome(
  folder: string,
  env: Variables,
): Promise<{ variables: Variables; programs: string[] }> {
  if (!env.HOME) return { variables: {}, programs: [] };
  const [home, pnpm, corepack] = [join(folder, "home"), join(folder, "pnpm"), join(folder, "corepack")];
  await mkdir(home, { recursive: true });
  await createMirror(env.HOME, home, WRITTEN);
  await privatePnpm(pnpm, env);
  const theirCorepack = env.COREPACK_HOME ?? join(env.XDG_CACHE_HOME ?? join(env.HOME, ".cache"), "node/corepack");
  await createMirror(theirCorepack, corepack, ["lastKnownGood.json"]);

  const variables: Variables = { HOME: home, DOTNET_CLI_HOME: home, PNPM_HOME: pnpm, COREPACK_HOME: corepack };
  for (const [name, usualPlace] of Object.entries(MOVED_PARTS)) {
    const theirs = env[name];
    if (!theirs) continue;
    const isMoved = theirs !== join(env.HOME, usualPlace);
    const ours = isMoved ? join(folder, "moved", name) : join(home, usualPlace);
    if (isMoved) await createMirror(theirs, ours, pathsBelow(usualPlace, WRITTEN));
    variables[name] = ours;
  }
  const composerHomes = [
    variables.COMPOSER_HOME ?? join(home, ".composer"),
    join(variables.XDG_CONFIG_HOME ?? join(home, ".config"), "composer"),
  ];
  const programs = [join(home, ".local/bin"), join(home, ".dotnet/tools"), pnpm, join(pnpm, "bin")];
  return { variables, programs: [...programs, ...composerHomes.map((path) => join(path, "vendor/bin"))] };
}

import { readManifest } from "../../documents/package-json.ts";
import { type Repository, readIn } from "../repository.ts";

const PIP = "python -m pip install";
/** In the project's own environment, they would change the packages that they run on. */
const KEPT_APART = ["poetry", "pipenv", "pdm", "hatch"];
const FROM_PIP = [...KEPT_APART, "uv", "tox", "nox", "pipx"];

/** The package managers and task runners that a fresh machine may lack. */
export const MANAGERS = [...FROM_PIP, "pnpm", "yarn", "bun"];

/** The major release of pnpm that writes a lock file of each version. */
const PNPM_FOR_LOCK: Record<string, string> = { "5": "7", "6": "8", "9": "10" };

function nodeInstaller(name: string, repository: Repository, asked: string | undefined): string {
  const { packageManager = "" } = readManifest(readIn(repository, ".", "package.json"));
  const pinned = new RegExp(`^${name}@(\\d[\\w.-]*)`).exec(packageManager)?.[1];
  // Yarn 2 and later is not on npm. Corepack fetches it, and Node has shipped without Corepack since 25.
  if (name === "yarn" && /^[2-9]/.test(pinned ?? "") && !/^yarnPath/m.test(readIn(repository, ".", ".yarnrc.yml")))
    return "npm install --global --force corepack && corepack enable";
  const lock = /^lockfileVersion: ['"]?(\d+)/.exec(readIn(repository, ".", "pnpm-lock.yaml"))?.[1] ?? "";
  const version =
    name === "yarn" ? undefined : (pinned ?? asked ?? (name === "pnpm" ? PNPM_FOR_LOCK[lock] : undefined));
  return `npm install --global ${name}${version ? `@${version}` : ""}`;
}

/** The command that installs one of `MANAGERS`, in the version that the repository pins or that CI asks for. */
export function installerOf(name: string, repository: Repository, version = ""): string {
  const asked = /^v?(\d+(\.(\d+|x))*)$/.exec(version)?.[1];
  if (!FROM_PIP.includes(name)) return nodeInstaller(name, repository, asked);
  const what = name + (asked && /^\d+\.\d+\.\d+$/.test(asked) ? `==${asked}` : "");
  return KEPT_APART.includes(name) ? `${PIP} pipx && pipx install ${what}` : `${PIP} ${what}`;
}

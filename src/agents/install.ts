import { constants, existsSync } from "node:fs";
import { access, mkdir, mkdtemp, rename, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import type { PinnedCli } from "../catalog/agents.ts";
import { allowedEnvironment, type Environment } from "../system/environment.ts";
import { messageOf } from "../system/errors.ts";
import { runProcess } from "../system/process.ts";
import { withTempDir } from "../system/temp.ts";
import { excerpt, type Failure } from "./failure.ts";
import { readVariable } from "./keys.ts";
import { CANCELLED } from "./outcome.ts";

const COMMAND_TIMEOUT_MS = 300_000;

async function findOnPath(name: string, env: Environment): Promise<string | undefined> {
  // A relative entry would let the repository supply the program.
  for (const directory of (env.PATH ?? "").split(delimiter).filter((entry) => isAbsolute(entry))) {
    const path = join(directory, name);
    const found = await access(path, constants.X_OK).then(
      async () => (await stat(path)).isFile(),
      () => false,
    );
    if (found) return path;
  }
  return undefined;
}

export function cacheRoot(env: Environment): string {
  const userCache = readVariable(env, "XDG_CACHE_HOME") ?? join(readVariable(env, "HOME") ?? tmpdir(), ".cache");
  return resolve(readVariable(env, "RUNNER_TOOL_CACHE") ?? userCache, "briefwright");
}

const programIn = (prefix: string, cli: PinnedCli): string => join(prefix, "node_modules", ".bin", cli.program);

async function installInto(prefix: string, cli: PinnedCli, env: Environment, signal?: AbortSignal): Promise<void> {
  const npmEnv = allowedEnvironment(env, ["npm_config_registry", "NPM_CONFIG_REGISTRY"]);
  async function execute(variables: object, program: string, ...args: string[]): Promise<void> {
    const options = { cwd: prefix, env: { ...npmEnv, ...variables }, timeoutMs: COMMAND_TIMEOUT_MS, signal };
    const { exitCode, ending, output } = await runProcess(program, args, options);
    if (exitCode !== 0) throw new Error(ending === "timed-out" ? "It took too long." : output);
  }
  const flags = ["--ignore-scripts", "--include=optional", "--no-audit", "--no-fund", "--loglevel=error"];
  await execute({}, "npm", "install", "--prefix", prefix, ...flags, `${cli.package}@${cli.version}`);
  // Some CLIs write to their home whenever they start, and must not read a person's own settings there.
  await withTempDir(async (home) => {
    const homes = { HOME: home, XDG_CACHE_HOME: home, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home };
    const script = cli.installScript && join(prefix, "node_modules", cli.package, cli.installScript);
    if (script) await execute(homes, process.execPath, script);
    // npm succeeds even when the optional package that holds the binary fails to download.
    await execute({ ...homes, ...cli.offline }, programIn(prefix, cli), "--version");
  });
}

/** Installs beside the final place and renames, so that racing or killed installs never show half a copy. */
export async function installPinnedCli(cli: PinnedCli, env: Environment, signal?: AbortSignal): Promise<string> {
  const home = join(cacheRoot(env), `${cli.program}-${cli.version}-${process.platform}-${process.arch}`);
  const program = programIn(home, cli);
  if (existsSync(program)) return program;
  await mkdir(dirname(home), { recursive: true });
  const staging = await mkdtemp(`${home}.partial-`);
  try {
    await installInto(staging, cli, env, signal);
    await rename(staging, home);
  } catch (error) {
    const anotherInstallWon = existsSync(program);
    if (!anotherInstallWon) throw error;
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
  return program;
}

export async function locateCli(
  cli: PinnedCli,
  env: Environment,
  signal?: AbortSignal,
): Promise<{ program: string } | Failure> {
  try {
    return { program: (await findOnPath(cli.program, env)) ?? (await installPinnedCli(cli, env, signal)) };
  } catch (error) {
    if (signal?.aborted) return CANCELLED;
    const reason = excerpt(messageOf(error));
    const advice = `Run \`npm install -g ${cli.package}@${cli.version}\` before Briefwright starts.`;
    return {
      cause: "not-installed",
      message: `${cli.program} is not on PATH and could not be installed (${reason}). ${advice}`,
    };
  }
}

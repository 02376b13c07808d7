import { mkdir, symlink } from "node:fs/promises";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { installPinnedCli } from "../../src/agents/install.ts";
import { AGENTS } from "../../src/catalog/agents.ts";

const CLIS = Object.values(AGENTS).map(({ cli }) => cli);

export const CLI_CACHE = join(tmpdir(), `briefwright-test-clis-${userInfo().uid}`);

/** Holds every agent's pinned CLI. Put it first on PATH: it then hides any other copy. */
export const CLI_FOLDER = join(CLI_CACHE, `bin-${CLIS.map(({ version }) => version).join("-")}`);

/** Runs once before the tests of real agents, and uses the product's installer. */
export async function setup(): Promise<void> {
  await mkdir(CLI_FOLDER, { recursive: true });
  const installs = CLIS.map(async (cli) => {
    // The installer never looks at PATH for the CLI, and hands npm only the allow-listed variables.
    const program = await installPinnedCli(cli, { ...process.env, RUNNER_TOOL_CACHE: CLI_CACHE });
    await symlink(program, join(CLI_FOLDER, cli.program)).catch((error) => {
      if (error.code !== "EEXIST") throw error;
    });
  });
  await Promise.all(installs);
}

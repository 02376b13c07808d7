import { mkdir, symlink } from "node:fs/promises";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { installPinnedCli } from "../../src/agents/install.ts";
import { AGENTS } from "../../src/agents/table.ts";

/**
 * Installs every agent's pinned CLI with the product's installer, and returns a directory that holds them.
 * Put it first on PATH: it then hides any other copy.
 */
export async function installRealClis(): Promise<string> {
  const cache = join(tmpdir(), `briefwright-test-clis-${userInfo().uid}`);
  const clis = Object.values(AGENTS).map(({ cli }) => cli);
  const bin = join(cache, `bin-${clis.map(({ version }) => version).join("-")}`);
  await mkdir(bin, { recursive: true });
  for (const cli of clis) {
    // The installer never looks at PATH for the CLI, and hands npm only the allow-listed variables.
    const program = await installPinnedCli(cli, { ...process.env, RUNNER_TOOL_CACHE: cache });
    await symlink(program, join(bin, cli.program)).catch((error) => {
      if (error.code !== "EEXIST") throw error;
    });
  }
  return bin;
}

import { mkdir, symlink } from "node:fs/promises";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { installPinnedCli, PINNED_CLIS } from "../../src/agents/install.ts";

/**
 * Installs the pinned `claude` and `codex` with the product's installer, and returns a directory that holds both.
 * Put it first on PATH: it then hides any other copy.
 */
export async function installRealClis(): Promise<string> {
  const cache = join(tmpdir(), `briefwright-test-clis-${userInfo().uid}`);
  const bin = join(cache, `bin-${PINNED_CLIS.claude.version}-${PINNED_CLIS.codex.version}`);
  await mkdir(bin, { recursive: true });
  for (const cli of ["claude", "codex"] as const) {
    // The installer never looks at PATH for the CLI, and hands npm only the allow-listed variables.
    const program = await installPinnedCli(cli, { ...process.env, RUNNER_TOOL_CACHE: cache });
    await symlink(program, join(bin, cli)).catch((error) => {
      if (error.code !== "EEXIST") throw error;
    });
  }
  return bin;
}

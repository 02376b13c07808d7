import { fileURLToPath } from "node:url";
import { allowedEnvironment } from "../../src/system/environment.ts";
import { runProcess } from "../../src/system/process.ts";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url));
export const cliPath = `${projectRoot}dist/cli/main.js`;

// Loading extra certificates would slow the start of every Node process.
const { NODE_EXTRA_CA_CERTS: _certificates, ...offline } = allowedEnvironment(process.env);
export const offlineEnvironment = offline;

/** Runs the built CLI as a user would, without this machine's credentials. */
export async function briefwright(args: string[], { cwd = projectRoot, env = {} } = {}) {
  const { exitCode, stdout, output } = await runProcess(process.execPath, [cliPath, ...args], {
    cwd,
    env: { ...offlineEnvironment, ...env },
    timeoutMs: 170_000,
  });
  return { exitCode, stdout, output, json: () => JSON.parse(stdout) };
}

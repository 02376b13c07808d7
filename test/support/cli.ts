import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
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

/** Starts a command that keeps serving, and gives its output once that matches `ready`. It is stopped with the test. */
export async function serving(args: string[], ready: RegExp, { cwd = projectRoot, env = {}, script = cliPath } = {}) {
  const stopping = new AbortController();
  let printed = "";
  let onReady: (printed: string) => void = () => {};
  const isReady = new Promise<string>((resolve) => (onReady = resolve));
  const ended = runProcess(process.execPath, [script, ...args], {
    cwd,
    env: { ...offlineEnvironment, ...env },
    timeoutMs: 900_000,
    graceMs: 20_000,
    signal: stopping.signal,
    onStdout: (text) => ready.test((printed += text)) && onReady(printed),
  });
  const stop = () => {
    stopping.abort();
    return ended;
  };
  onTestFinished(async () => {
    await stop();
  });
  const early = ended.then(({ output }) => Promise.reject(new Error(`It ended early: ${output}`)));
  return { stdout: await Promise.race([isReady, early]), stop };
}

import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { safeName } from "../../scan/evidence.ts";
import { SCAN_LIMITS } from "../../scan/limits.ts";
import type { Tree } from "../../scan/tree.ts";
import { allowedEnvironment } from "../../system/environment.ts";
import { UsageError } from "../../system/exit.ts";
import { NO_MACHINE_SETTINGS } from "../../system/git.ts";
import { runProcess } from "../../system/process.ts";
import { STOP_SIGNALS } from "../../system/signals.ts";
import { withTempDir } from "../../system/temp.ts";
import { commitTree } from "./commit.ts";

/** A URL or `user@host:path`, in no form that git would read as an option or as `helper::address`. */
const ALLOWED_URL = /^((https?|ssh|git|file):\/\/(?!-)|\w[\w.-]*@\w[\w.-]*:(?!:))/;
const MOST_LISTED_CHARACTERS = 40_000_000;

/** No settings of this machine apply, so no address is rewritten and no credential helper runs. */
const ISOLATION = {
  ...NO_MACHINE_SETTINGS,
  GIT_NO_LAZY_FETCH: "1",
  GIT_ALLOW_PROTOCOL: "https:http:ssh:git:file",
  GIT_SSH_COMMAND: "ssh -o BatchMode=yes",
};

export function looksLikeUrl(target: string): boolean {
  return /^[a-z][\w+.-]*:(\/\/|:)/i.test(target) || ALLOWED_URL.test(target);
}

/** Lets `work` clean up after a signal, and then ends the process by that signal, as a shell expects. */
async function interruptibly<T>(work: (stop: AbortController) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  let received: NodeJS.Signals | undefined;
  const onSignal = (signal: NodeJS.Signals): void => {
    received = signal;
    stop.abort("it was interrupted");
  };
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  try {
    return await work(stop);
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, onSignal);
    if (received) process.kill(process.pid, received);
  }
}

async function bytesIn(folder: string): Promise<number> {
  const names = await readdir(folder, { recursive: true }).catch(() => []);
  const sizes = await Promise.all(names.map((name) => stat(join(folder, name)).catch(() => ({ size: 0 }))));
  return sizes.reduce((sum, { size }) => sum + size, 0);
}

/** For the two commands whose time and size a stranger decides: unlike `git()`, they can be stopped. */
async function stoppableGit(cwd: string, args: string[], url: string, stop: AbortController): Promise<string> {
  let printed = "";
  const { ending, exitCode, output } = await runProcess("git", ["-c", "core.hooksPath=/dev/null", ...args], {
    cwd,
    env: { ...allowedEnvironment(process.env, ["SSH_AUTH_SOCK"]), ...ISOLATION },
    timeoutMs: SCAN_LIMITS.cloneSeconds * 1000,
    signal: stop.signal,
    onStdout: (text) => {
      if (printed.length > MOST_LISTED_CHARACTERS) stop.abort("it has too many files");
      else printed += text;
    },
  });
  if (exitCode === 0 && !stop.signal.aborted) return printed;
  const said = /Not a valid object name HEAD/.test(output)
    ? "its default branch has no commit"
    : output.trim().split("\n")[0];
  const cause =
    ending === "timed-out" ? `it took over ${SCAN_LIMITS.cloneSeconds} seconds` : (stop.signal.reason ?? said);
  const problem = await safeName(`Cannot clone ${url}: ${String(cause).slice(0, 500)}`);
  throw new UsageError(`${problem}\nCheck the address, or clone it yourself and scan the folder.`);
}

/** A bare clone has no work tree, so no filter, hook, link or submodule comes into play. It is gone afterwards. */
export async function withClone<T>(url: string, use: (tree: Tree) => Promise<T>): Promise<T> {
  if (!ALLOWED_URL.test(url)) {
    throw new UsageError(`${await safeName(url)} is not an address that is cloned. Use https, http, ssh, git or file.`);
  }
  return interruptibly((stop) =>
    withTempDir(async (dir) => {
      const checkSize = async (): Promise<void> => {
        if ((await bytesIn(dir)) > SCAN_LIMITS.cloneBytes) stop.abort(`it is over ${SCAN_LIMITS.cloneBytes} bytes`);
      };
      const watch = setInterval(() => void checkSize(), 500);
      const clone = ["clone", "--quiet", "--bare", "--depth=1", "--no-tags", "--template=", "--", url, "clone.git"];
      await stoppableGit(dir, clone, url, stop).finally(() => clearInterval(watch));
      const repo = join(dir, "clone.git");
      return use(await commitTree(repo, await stoppableGit(repo, ["ls-tree", "-rlz", "HEAD"], url, stop)));
    }),
  );
}

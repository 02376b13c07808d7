import { execFile } from "node:child_process";
import { allowedEnvironment, type Environment } from "./environment.ts";

export const NO_MACHINE_SETTINGS = {
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_TERMINAL_PROMPT: "0",
};

export interface GitOptions {
  input?: string | Buffer;
  /** An undefined value takes a variable away. */
  env?: Environment;
  timeoutMs?: number;
}

export class GitError extends Error {
  /** `exitCode` is null when git did not start, or was killed. */
  constructor(
    message: string,
    readonly exitCode: number | null = null,
  ) {
    super(message);
  }
}

// A repository's hooks and the machine's own git settings must neither run code nor change bytes.
const SETTINGS = ["core.hooksPath=/dev/null", "core.fsmonitor=false", "safe.directory=*", "gc.auto=0"];
const ISOLATION = {
  ...NO_MACHINE_SETTINGS,
  GIT_LITERAL_PATHSPECS: "1",
  GIT_AUTHOR_NAME: "Briefwright",
  GIT_AUTHOR_EMAIL: "briefwright@localhost",
  GIT_COMMITTER_NAME: "Briefwright",
  GIT_COMMITTER_EMAIL: "briefwright@localhost",
};

export function gitBytes(cwd: string, args: string[], options: GitOptions = {}): Promise<Buffer> {
  const env = { ...allowedEnvironment(process.env), ...ISOLATION, ...options.env };
  const fullArgs = [...SETTINGS.flatMap((setting) => ["-c", setting]), ...args];
  return new Promise((resolve, reject) => {
    const how = { cwd, env, encoding: "buffer" as const, maxBuffer: 2 ** 29, timeout: options.timeoutMs };
    const child = execFile("git", fullArgs, how, (error, out, err) => {
      const exitCode = typeof error?.code === "number" ? error.code : null;
      if (error) reject(new GitError(`git ${args[0]} failed: ${err.toString().trim() || error.message}`, exitCode));
      else resolve(out);
    });
    child.stdin?.on("error", () => undefined).end(options.input ?? "");
  });
}

export async function git(cwd: string, args: string[], options: GitOptions = {}): Promise<string> {
  return (await gitBytes(cwd, args, options)).toString().trimEnd();
}

/** The paths that a command such as `ls-tree` or `diff --name-only` lists, whatever characters they hold. */
export async function gitPaths(cwd: string, command: string, args: string[]): Promise<string[]> {
  return (await git(cwd, [command, "-z", ...args])).split("\0").filter(Boolean);
}

/** Reads many blobs with one process. A name is an object id or `REF:path`; anything but a blob gives null. */
export async function readBlobs(repo: string, names: string[]): Promise<(Buffer | null)[]> {
  if (names.length === 0) return [];
  const stream = await gitBytes(repo, ["cat-file", "--batch"], { input: `${names.join("\n")}\n` });
  let offset = 0;
  return names.map(() => {
    const lineEnd = stream.indexOf("\n", offset);
    const header = /^[0-9a-f]+ (\w+) (\d+)$/.exec(stream.toString("utf8", offset, lineEnd));
    offset = lineEnd + 1;
    if (!header) return null;
    const body = stream.subarray(offset, offset + Number(header[2]));
    offset += body.length + 1;
    return header[1] === "blob" ? body : null;
  });
}

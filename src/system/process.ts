import { spawn } from "node:child_process";
import { createReadStream } from "node:fs";
import { rm, stat } from "node:fs/promises";
import type { Readable } from "node:stream";
import { messageOf } from "./errors.ts";

export interface ProcessOptions {
  cwd: string;
  /** The whole environment: nothing is inherited. */
  env: Record<string, string>;
  timeoutMs: number;
  /** Written to standard input, which is closed at its end. */
  input?: string | Readable;
  signal?: AbortSignal;
  /** Sent first when the process must stop; SIGKILL follows after `graceMs`. */
  stopSignal?: NodeJS.Signals;
  graceMs?: number;
  /** Sees all of standard output as it arrives, even past the kept size. */
  onStdout?: (text: string) => void;
  /** With this, what the program leaves running in its group lives on, and the caller is told the group to end. */
  onGroupLeft?: (group: number) => void;
}

export interface ProcessResult {
  ending: "exited" | "timed-out" | "cancelled" | "not-started";
  /** Null when a signal ended it. */
  exitCode: number | null;
  stdout: string;
  /** Both streams in order of arrival. */
  output: string;
}

const KEPT_CHARACTERS = 4_000_000;

/** Keeps the start and the end of a stream, since runners put their totals last. */
class BoundedText {
  private head = "";
  private tail = "";
  private cut = false;

  add(text: string): void {
    if (this.head.length < KEPT_CHARACTERS / 2) {
      this.head += text;
      return;
    }
    this.tail += text;
    if (this.tail.length > KEPT_CHARACTERS) {
      this.tail = this.tail.slice(-KEPT_CHARACTERS / 2);
      this.cut = true;
    }
  }

  toString(): string {
    return this.head + (this.cut ? "\n[output cut]\n" : "") + this.tail;
  }
}

function signalGroup(pid: number | undefined, signal: NodeJS.Signals | 0): boolean {
  try {
    return pid !== undefined && process.kill(-pid, signal);
  } catch {
    // The group has already ended.
    return false;
  }
}

/** Runs a program in its own process group, and leaves none of that group behind. Never rejects. */
export function runProcess(program: string, args: string[], options: ProcessOptions): Promise<ProcessResult> {
  if (options.signal?.aborted) return Promise.resolve({ ending: "cancelled", exitCode: null, stdout: "", output: "" });
  const running = new Promise<ProcessResult>((resolve) => {
    const child = spawn(program, args, { cwd: options.cwd, env: options.env, detached: true });
    const stdout = new BoundedText();
    const output = new BoundedText();
    const timers = [setTimeout(() => stop("timed-out"), options.timeoutMs)];
    let ending: ProcessResult["ending"] = "exited";

    function stop(reason: ProcessResult["ending"]): void {
      if (ending !== "exited") return;
      ending = reason;
      signalGroup(child.pid, options.stopSignal ?? "SIGTERM");
      timers.push(setTimeout(() => signalGroup(child.pid, "SIGKILL"), options.graceMs ?? 2000));
    }
    const cancel = (): void => stop("cancelled");
    function finish(exitCode: number | null): void {
      for (const timer of timers) clearTimeout(timer);
      options.signal?.removeEventListener("abort", cancel);
      child.stdout.destroy();
      child.stderr.destroy();
      resolve({ ending, exitCode, stdout: stdout.toString(), output: output.toString() });
    }

    options.signal?.addEventListener("abort", cancel);
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      stdout.add(text);
      output.add(text);
      options.onStdout?.(text);
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => output.add(text));
    // A program may exit without reading its input.
    child.stdin.on("error", () => undefined);
    if (typeof options.input === "object") options.input.pipe(child.stdin);
    else child.stdin.end(options.input ?? "");
    child.on("error", (error) => {
      ending = "not-started";
      output.add(error.message);
      finish(null);
    });
    child.on("exit", (exitCode) => {
      if (!options.onGroupLeft || ending !== "exited") signalGroup(child.pid, "SIGKILL");
      else if (child.pid !== undefined && signalGroup(child.pid, 0)) options.onGroupLeft(child.pid);
      // A daemon that left the group may hold the pipes open for ever.
      timers.push(setTimeout(() => finish(exitCode), 2000));
    });
    child.on("close", (exitCode) => finish(exitCode));
  });
  // For some causes, such as an argument that is too long, spawn throws instead of emitting an error.
  return running.catch((error) => ({ ending: "not-started", exitCode: null, stdout: "", output: messageOf(error) }));
}

/** Runs one of the repository's commands. With `pipefail`, `tests | tee log` cannot hide a failure. */
export function runShell(command: string, options: ProcessOptions): Promise<ProcessResult> {
  return runProcess("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", command], options);
}

export function shellWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** Only what the file holds now, since a server may go on writing to it. */
async function readLog(log: string): Promise<string> {
  const text = new BoundedText();
  const size = (await stat(log).catch(() => null))?.size ?? 0;
  if (size > 0)
    for await (const part of createReadStream(log, { encoding: "utf8", end: size - 1 })) text.add(String(part));
  return text.toString();
}

/**
 * Runs a command that may leave a server behind, and adds the marks by which that can be found. The output goes to the
 * file `log`, because a server dies when it writes to a pipe that nobody reads any more.
 */
export async function runShellLeavingServices(
  command: string,
  options: ProcessOptions,
  log: string,
  { groups, lockLimit }: { groups: number[]; lockLimit: number },
): Promise<ProcessResult> {
  await rm(log, { force: true });
  const prelude = `exec >>${shellWord(log)} 2>&1; ulimit -S -x ${lockLimit} 2>/dev/null || true;`;
  const ended = await runShell(`${prelude} ${command}`, {
    ...options,
    onGroupLeft: (group) => void groups.push(group),
  });
  return { ...ended, output: ended.output + (await readLog(log)) };
}

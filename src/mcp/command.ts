import { spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import * as z from "zod";
import { packageRoot } from "../system/package.ts";

const KEPT_LINES = 50;

export interface CommandOutcome {
  exitCode: number | null;
  value: Record<string, unknown>;
}

/** One of the CLI's own commands, under way. A tool is that command, so the two cannot drift apart. */
export interface Command {
  ended: Promise<CommandOutcome>;
  /** The latest lines of progress and notices. */
  progress: string[];
  /** As Ctrl-C does: the work so far is saved. */
  interrupt: () => void;
}

function readValue(stdout: string, progress: string[]): CommandOutcome["value"] {
  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(stdout));
  } catch {
    return { error: `The command ended without a result. ${progress.at(-1) ?? ""}`.trim() };
  }
}

export function startCommand([name = "", ...args]: string[], cwd: string, onLine: (line: string) => void): Command {
  const main = join(packageRoot(), "dist", "cli", "main.js");
  const child = spawn(process.execPath, [main, name, "--json", ...args], { cwd, stdio: ["ignore", "pipe", "pipe"] });
  const progress: string[] = [];
  let stdout = "";
  child.stdout.setEncoding("utf8").on("data", (text: string) => (stdout += text));
  createInterface({ input: child.stderr }).on("line", (line) => {
    progress.push(line);
    if (progress.length > KEPT_LINES) progress.shift();
    onLine(line);
  });
  const ended = new Promise<CommandOutcome>((resolve) => {
    child.on("error", ({ message }) => resolve({ exitCode: null, value: { error: message } }));
    child.on("close", (exitCode) => resolve({ exitCode, value: readValue(stdout, progress) }));
  });
  return { ended, progress, interrupt: () => child.kill("SIGINT") };
}

import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { StepResult } from "../records.ts";
import { wrappable } from "../wrappable.ts";
import type { JobScope } from "./scope.ts";

export interface StepProcess {
  command: string[];
  cwd: string;
  env: Record<string, string>;
  signal: AbortSignal;
}

const STEP_FILES = ["GITHUB_OUTPUT", "GITHUB_ENV", "GITHUB_PATH", "GITHUB_STEP_SUMMARY"];
const CLOSING_GRACE_MS = 1500;

/** From SIGINT to SIGTERM when a step is cancelled. SIGKILL follows after a third as long again. */
export const cancelGraceMs = wrappable((): number => 7500);
const KEPT_LOG_CHARACTERS = 2_000_000;
const MASK_COMMAND = "::add-mask::";

/** `name=value` lines and `name<<DELIMITER` blocks. */
function readAssignments(text: string): Record<string, string> {
  const values: Record<string, string> = {};
  const lines = text.split("\n");
  for (let index = 0; index < lines.length; index++) {
    if (!lines[index]) continue;
    const [, name = "", operator, rest = ""] = /^(.+?)(=|<<)(.*)$/s.exec(lines[index] ?? "") ?? [];
    const end = operator === "<<" ? lines.indexOf(rest, index + 1) : index;
    if (!operator || end < 0) throw new Error(`Unable to process file command: invalid format '${lines[index]}'`);
    values[name] = operator === "=" ? rest : lines.slice(index + 1, end).join("\n");
    index = end;
  }
  return values;
}

/** Cancels as the real runner does: SIGINT, then SIGTERM, then SIGKILL. */
function execute({ world }: JobScope, { command, cwd, env, signal }: StepProcess): Promise<StepResult> {
  const [program = "", ...args] = command;
  const child = spawn(program, args, { cwd, env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const timers: NodeJS.Timeout[] = [];
  const send = (name: NodeJS.Signals): void => {
    try {
      if (child.pid) process.kill(-child.pid, name);
    } catch {
      // The process group has already ended.
    }
  };
  const cancel = (): void => {
    const grace = world.shutdown.signal.aborted ? CLOSING_GRACE_MS : cancelGraceMs(world);
    send("SIGINT");
    timers.push(setTimeout(send, grace, "SIGTERM"), setTimeout(send, (grace * 4) / 3, "SIGKILL"));
  };
  // The run may have been cancelled while this step was being prepared.
  if (signal.aborted) cancel();
  else signal.addEventListener("abort", cancel);
  let log = "";
  const record = (text: string): void => {
    log = (log + text).slice(-KEPT_LOG_CHARACTERS);
  };
  const streams = [child.stdout, child.stderr];
  for (const stream of streams) stream.setEncoding("utf8").on("data", record);
  child.on("error", (error) => record(error.message));
  child.on("exit", () => {
    send("SIGKILL");
    // A process that left the group may hold the pipes open for ever.
    timers.push(...streams.map((stream) => setTimeout(() => stream.destroy(), CLOSING_GRACE_MS)));
  });
  return new Promise((resolve) => {
    child.on("close", (exitCode) => {
      for (const timer of timers) clearTimeout(timer);
      signal.removeEventListener("abort", cancel);
      resolve({ ok: exitCode === 0, log, exitCode });
    });
  });
}

/** Runs a step's program, and takes in what it wrote to the runner's files. */
export async function runStepProcess(scope: JobScope, step: StepProcess): Promise<StepResult> {
  const files = Object.fromEntries(STEP_FILES.map((name) => [name, join(scope.dir, name)]));
  for (const path of Object.values(files)) writeFileSync(path, "");
  const read = (name: string): string => readFileSync(join(scope.dir, name), "utf8");
  const result = await execute(scope, { ...step, env: { ...scope.environment, ...step.env, ...files } });

  for (const line of result.log.split("\n").map((text) => text.trim())) {
    if (line.startsWith(MASK_COMMAND)) scope.masks.add(line.slice(MASK_COMMAND.length));
  }
  Object.assign(scope.env, readAssignments(read("GITHUB_ENV")));
  scope.environment.PATH = [...read("GITHUB_PATH").split("\n").reverse(), scope.environment.PATH]
    .filter(Boolean)
    .join(delimiter);
  return { ...result, outputs: readAssignments(read("GITHUB_OUTPUT")), summary: read("GITHUB_STEP_SUMMARY") };
}

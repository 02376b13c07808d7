import { setTimeout as sleep } from "node:timers/promises";
import { type CommandName, grammar } from "../engine/commands/grammar.ts";
import { parseComment } from "../engine/commands/parse.ts";
import { commands } from "../engine/commands/table.ts";
import { BREAK_QUESTION } from "../engine/names.ts";
import type { State } from "../engine/state.ts";
import { UsageError } from "../system/exit.ts";
import { liveDriver } from "./lock.ts";
import { taskNamed } from "./scope.ts";
import { fitToKeep, type Session } from "./session.ts";

const PATIENCE_MS = 15_000;

/** After these the work goes on. The others are obeyed, and start no agent. */
const GOING_ON: CommandName[] = [
  "approve",
  "answer",
  "fix",
  "retry",
  "drop",
  "resume",
  "reopen",
  "verify",
  "budget",
  "refine",
  "research",
  "plan",
];

/** A `/brief` command, given as words on the command line. */
export interface Steering {
  name: CommandName;
  comment: string;
  goesOn: boolean;
}

export function isVerb(word: string | undefined): boolean {
  return word !== undefined && Object.hasOwn(grammar, word.split(/\s/, 1)[0] ?? "");
}

export async function readSteering(words: string[], { tasks, phase }: State): Promise<Steering> {
  const line = words.join(" ").trim();
  const comment = await fitToKeep(`/brief ${line}`);
  const [call] = parseComment(comment, [BREAK_QUESTION, ...tasks.map(({ id }) => id)], {
    isUnderWay: true,
  }).invocations;
  if (!call || call.name === "start") {
    const verb = line.split(/\s/, 1)[0] ?? "";
    throw new UsageError(
      isVerb(verb)
        ? `Write it as: briefwright run [FEATURE] ${commands[verb as CommandName].usage.replace(/\/brief |#/g, "")}`
        : `"${verb}" is not a command. The commands are ${Object.keys(grammar).join(", ")}.`,
    );
  }
  if (call.name === "base")
    throw new UsageError(
      "A local feature is built on the branch that was checked out when it started. Switch to the other branch, and start it there.",
    );
  const { task } = call.values;
  if (task && tasks.length > 0 && task.toUpperCase() !== BREAK_QUESTION) taskNamed(tasks, task);
  return {
    name: call.name,
    comment,
    goesOn: GOING_ON.includes(call.name) && phase !== "idle" && phase !== "interview",
  };
}

/** Passes a comment to the process that has the feature. False when that process ended without reading it. */
export async function handOver(session: Session, comment: string): Promise<boolean> {
  const { threads, terminal } = session;
  const id = session.post(comment);
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const pid = liveDriver(threads.read());
    const { cursor, outbox, runs } = session.state;
    if (cursor.comment >= id && outbox.length === 0 && !runs.some(({ superseded }) => superseded)) break;
    if (pid === null) return false;
    if (Date.now() > deadline || terminal.stopping.aborted) {
      terminal.note(`Process ${pid} has this feature, and obeys the command as soon as it can.`);
      break;
    }
    await sleep(50);
  }
  session.voice.show((_body, other) => other > id);
  return true;
}

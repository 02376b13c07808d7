import { linesBefore, withoutMailParts } from "../../interview/replies/email.ts";
import { proseLines } from "../../text/markdown/prose-lines.ts";
import { type CommandName, grammar } from "./grammar.ts";

export interface Invocation {
  name: CommandName;
  /** The named parts of the verb's grammar. */
  values: Record<string, string | undefined>;
}

export interface ParsedComment {
  invocations: Invocation[];
  /** What stands before the first command, or all of it when there is none. */
  words: string;
}

const MOST_COMMANDS = 10;
// Without the `u` flag, `i` folds ASCII only, as the workflow's filter does.
const COMMAND_LINE = /^[^\S\n]*\/brief(?:\s+|$)/i;

function isTaskId(word: string, known: string[]): boolean {
  return /^[a-z]{0,2}-?\d/i.test(word) || known.some((id) => id.toLowerCase() === word.toLowerCase());
}

function asVerb(line: string, below: string, taskIds: string[]): Invocation | null {
  // Phones add full stops, and turn two hyphens into a dash.
  const [, word = "", rest = ""] = /^([a-z]+):?(?: ([^]*)|[.!]?)$/i.exec(line) ?? [];
  const name = word.toLowerCase();
  if (!Object.hasOwn(grammar, name)) return null;
  const pattern = grammar[name as keyof typeof grammar];
  const takesText = pattern.includes("<text>");
  const tidied = takesText ? rest : rest.replace(/[.!]$/, "").replace(/^[–—]/, "--");
  const match = new RegExp(`^${pattern}$`, "i").exec(tidied);
  const values = { ...match?.groups };
  if (!match || (values.task && !isTaskId(values.task, taskIds))) return null;
  if (takesText) values.text = `${values.text ?? ""}\n${below}`.trim();
  return { name: name as CommandName, values };
}

function asRequest(line: string, below: string): Invocation {
  const [, mode, rest = ""] = /^(?:(?:--|[–—])(quick|rtc)(?: |$))?([^]*)$/i.exec(line) ?? [];
  return { name: "start", values: { mode: mode?.toLowerCase(), line: rest, text: `${rest}\n${below}`.trim() } };
}

/** `taskIds` lets a plan whose ids are plain words have them in `answer`, `retry` and `drop`. */
export function parseComment(body: string, taskIds: string[] = []): ParsedComment {
  const whole = body.replace(/\r\n?/g, "\n");
  if (!/\/brief/i.test(whole)) return { invocations: [], words: whole.trim() };
  const lines = linesBefore(["history", "introduction"], whole.split("\n"));
  const starts = proseLines(lines).flatMap((line, index) => (COMMAND_LINE.test(line) ? [index] : []));
  const invocations = starts.slice(0, MOST_COMMANDS).map((start, index) => {
    const line = (lines[start] ?? "").replace(COMMAND_LINE, "").replace(/\s+/g, " ").trim();
    const below = withoutMailParts(lines.slice(start + 1, starts[index + 1]).join("\n")).join("\n");
    return asVerb(line, below, taskIds) ?? asRequest(line, below);
  });
  return { invocations, words: (starts.length > 0 ? lines.slice(0, starts[0]).join("\n") : whole).trim() };
}

import { linesBefore, withoutMailParts } from "../../interview/replies/email.ts";
import { asAscii } from "../../text/ascii.ts";
import { proseLines } from "../../text/markdown/prose-lines.ts";
import { type CommandName, grammar } from "./grammar.ts";
import { mentionsCommand, withoutDirectionMarks } from "./typing.ts";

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

/** Where a comment was written. */
export interface Where {
  /** Before there is a brief, `/brief fix the login` is a request. */
  isUnderWay?: boolean;
  /** The task whose pull request it is on. A command there need not name it. */
  task?: string;
}

const MOST_COMMANDS = 10;
const COMMAND_LINE = /^[^\S\n]*\/brief(?:\s+|[.!]?$)/i;
/** Free text and paths stay as they were typed. */
const TAKEN_AS_TYPED = ["text", "path"];

function isTaskId(word: string, known: string[]): boolean {
  return /^[a-z]{0,2}-?\d/i.test(word) || known.some((id) => id.toLowerCase() === word.toLowerCase());
}

/** Phones add full stops and turn two hyphens into a dash, and much of the world puts the currency after the amount. */
function tidied(rest: string): string {
  return rest
    .replace(/ ?[.!]$/, "")
    .replace(/^[–—]{1,2}/, "--")
    .replace(/^([\d.,]+) ?(?:\$|usd)$/i, "$1");
}

function asVerb(typed: string, below: string, taskIds: string[], where: Where): Invocation | null {
  // After the verb or a task's id, a full-width colon or comma has its space built in.
  const line = typed.replace(/^[a-zａ-ｚ]+(?: [\w#＃０-９ａ-ｚ.-]*[\d０-９])?[：、，](?! )/i, "$& ");
  const [, word = "", rest = ""] = /^([a-z]+):?(?: ([^]*)|[.!]?)$/i.exec(asAscii(line)) ?? [];
  const name = word.toLowerCase();
  if (!Object.hasOwn(grammar, name)) return null;
  if ((name === "fix" || name === "ask") && !where.isUnderWay) return null;
  const pattern = grammar[name as keyof typeof grammar];
  const takesText = pattern.includes("<text>");
  const match = new RegExp(`^${pattern}$`, "i").exec(takesText ? rest : tidied(rest));
  const values = { ...match?.groups };
  const fits = match !== null && (!values.task || isTaskId(values.task, taskIds));
  const namesKnownTask = fits && taskIds.some((id) => id.toLowerCase() === values.task?.toLowerCase());
  if (where.task && pattern.includes("<task>") && !namesKnownTask)
    return asVerb(`${name} ${where.task} ${line.slice(line.length - rest.length)}`.trim(), below, [where.task], {});
  if (!fits) return null;
  for (const part of TAKEN_AS_TYPED) {
    const value = values[part];
    if (!value) continue;
    const original = asAscii(typed).includes(value) ? typed : line;
    const start = asAscii(original).lastIndexOf(value);
    if (start >= 0) values[part] = original.slice(start, start + value.length);
  }
  if (takesText) values.text = `${values.text ?? ""}\n${below}`.trim();
  return { name: name as CommandName, values };
}

function asRequest(line: string, below: string): Invocation {
  const [flag = "", mode] = /^(?:--|[–—]{1,2})(quick|rtc)(?: |$)/i.exec(asAscii(line)) ?? [];
  const rest = line.slice(flag.length);
  return { name: "start", values: { mode: mode?.toLowerCase(), line: rest, text: `${rest}\n${below}`.trim() } };
}

/** `taskIds` lets a plan whose ids are plain words have them in `answer`, `retry` and `drop`. */
export function parseComment(body: string, taskIds: string[] = [], where: Where = {}): ParsedComment {
  const whole = body.replace(/\r\n?/g, "\n");
  if (!mentionsCommand(whole)) return { invocations: [], words: whole.trim() };
  const lines = linesBefore(["history", "introduction"], withoutDirectionMarks(whole).split("\n"));
  const starts = proseLines(lines).flatMap((line, index) => (COMMAND_LINE.test(asAscii(line)) ? [index] : []));
  const invocations = starts.slice(0, MOST_COMMANDS).map((start, index) => {
    const typed = lines[start] ?? "";
    const line = typed
      .slice(COMMAND_LINE.exec(asAscii(typed))?.[0].length)
      .replace(/\s+/g, " ")
      .trim();
    const below = withoutMailParts(lines.slice(start + 1, starts[index + 1]).join("\n")).join("\n");
    return asVerb(line, below, taskIds, where) ?? asRequest(line, below);
  });
  return { invocations, words: (starts.length > 0 ? lines.slice(0, starts[0]).join("\n") : whole).trim() };
}

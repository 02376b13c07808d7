import MarkdownIt from "markdown-it";
import { withoutMailParts } from "../../interview/replies/email.ts";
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
const EMAIL_HISTORY =
  /^(?:-{2,} ?(?:original|forwarded) message|_{10,}\s*$|on .{5,300} wrote:\s*$|from: .*\n(?:sent|date): )/im;
const HTML_QUOTE_OR_CODE = /<!--[^]*?(?:-->|$)|<(pre|code|blockquote)\b[^]*?(?:<\/\1>|$)/gi;

let markdown: InstanceType<typeof MarkdownIt> | undefined;

function blankKeepingLines(text: string): string {
  return text.replace(/[^\n]+/g, "x");
}

/** The numbers of the lines that start with `/brief` outside quotes and code. */
function commandLines(text: string): number[] {
  markdown ??= new MarkdownIt().disable("inline");
  const lines = text.split("\n");
  const tokens = markdown.parse(text, {});
  const blank = (types: string[], change: (block: string) => string): void => {
    for (const { type, map } of tokens) {
      if (!map || !types.includes(type)) continue;
      for (const [index, line] of change(lines.slice(...map).join("\n"))
        .split("\n")
        .entries())
        lines[map[0] + index] = line;
    }
  };
  blank(["blockquote_open", "fence", "code_block"], blankKeepingLines);
  blank(["paragraph_open"], (block) =>
    block.replace(/(?<!`)(`{1,9})(?!`)[^]{1,2000}?(?<!`)\1(?!`)/g, blankKeepingLines),
  );
  const open = lines.join("\n").replace(HTML_QUOTE_OR_CODE, blankKeepingLines);
  return open.split("\n").flatMap((line, index) => (COMMAND_LINE.test(line) ? [index] : []));
}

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
  const text = whole.slice(0, EMAIL_HISTORY.exec(whole)?.index);
  const lines = text.split("\n");
  const starts = commandLines(text);
  const invocations = starts.slice(0, MOST_COMMANDS).map((start, index) => {
    const line = (lines[start] ?? "").replace(COMMAND_LINE, "").replace(/\s+/g, " ").trim();
    const below = withoutMailParts(lines.slice(start + 1, starts[index + 1]).join("\n")).join("\n");
    return asVerb(line, below, taskIds) ?? asRequest(line, below);
  });
  return { invocations, words: (starts.length > 0 ? lines.slice(0, starts[0]).join("\n") : whole).trim() };
}

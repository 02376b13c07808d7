import { type Call, callOf } from "./call.ts";
import { type Operator, readShell, type Word } from "./tokens.ts";

/** A program with its arguments, as it stands between two operators. */
export interface SimpleCommand {
  words: Word[];
  /** As it was written, with its quotes and redirections. */
  source: string;
  /** The operator that follows it, if any. */
  operator: Operator | undefined;
}

/** Splits a command line at every operator. A quote that is never closed counts as an ordinary character. */
export function simpleCommandsOf(command: string): SimpleCommand[] {
  const { text, tokens } = readShell(command);
  const commands: SimpleCommand[] = [];
  let words: Word[] = [];
  let from = 0;
  const finish = (to: number, operator?: Operator): void => {
    const source = text.slice(from, to).trim();
    if (words.length > 0 || /^\d?[<>]/.test(source)) commands.push({ words, source, operator });
  };
  for (const { token, start, end } of tokens) {
    if (typeof token !== "string") {
      words.push(token);
      continue;
    }
    finish(start, token);
    words = [];
    from = end;
  }
  finish(text.length);
  return commands;
}

/** The programs that a command line starts. */
export function callsIn(command: string): Call[] {
  return simpleCommandsOf(command)
    .filter(({ words }) => words.length > 0)
    .map(({ words }) => callOf(words));
}

/** The parts between `&&` and line ends, as written: each runs only if those before it passed. */
export function chainOf(script: string): string[] {
  const { text, tokens } = readShell(script);
  const links = tokens.filter(({ token, start }) => token === "&&" || (token === ";" && text[start] === "\n"));
  const starts = [0, ...links.map(({ end }) => end)];
  return starts.map((start, index) => text.slice(start, links[index]?.start).trim()).filter(Boolean);
}

/** A command line without the quoted parts of its words, which are data. */
export function outsideQuotes(command: string): string {
  const { text, quotations } = readShell(command);
  const starts = [0, ...quotations.map(({ end }) => end)];
  return starts.map((start, index) => text.slice(start, quotations[index]?.start)).join("");
}

/** The comment at the end of a command line, with its `#`. */
export function commentOf(command: string): string | undefined {
  const { text, tokens } = readShell(command);
  return /(?:^|\s)(#.*)/.exec(text.slice(tokens.at(-1)?.end))?.[1];
}

/**
 * Everything that a line says, for comparing two lines: its words, with quoted ones taken apart, and its operators,
 * redirections and comments as they were written.
 */
export function looseWordsOf(command: string): string[] {
  const { text, tokens } = readShell(command);
  let from = 0;
  const pieces = tokens.map(({ token, start, end }) => {
    const skipped = text.slice(from, start);
    from = end;
    return `${skipped} ${typeof token === "string" ? text.slice(start, end) : token.text}`;
  });
  return [...pieces, text.slice(from)].join(" ").match(/\S+/g) ?? [];
}

const DEEPEST_QUOTE = 3;

/**
 * The simple commands of a line, and those that it may hand to another program in quotes or run in a substitution, as
 * in `concurrently "npm test"`. Each is given as its plain words.
 */
export function nestedCommandsOf(command: string, depth = 0): string[][] {
  return simpleCommandsOf(command).flatMap(({ words }) => {
    const own: string[] = [];
    const nested: string[][] = [];
    for (const { text, isQuoted } of words) {
      const inner = /^(?:\w+=)?(?:\$\((.*)\)|`(.*)`)$/s.exec(text);
      const holdsCommands = depth < DEEPEST_QUOTE && (/[\s;&|]/.test(text) || (isQuoted && text.includes("(")));
      if (!holdsCommands) own.push(text);
      else for (const each of nestedCommandsOf(inner?.[1] ?? inner?.[2] ?? text, depth + 1)) nested.push(each);
    }
    return [own, ...nested];
  });
}

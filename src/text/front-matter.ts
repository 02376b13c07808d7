import matter from "gray-matter";

export interface FrontMatter<Data> {
  /** The indexes of the lines that open and close it. `end` is -1 if it is never closed. */
  start: number;
  end: number;
  /** The lines between those. None if it is never closed. */
  entries: string[];
  /** False after `---js` and the like. */
  isYaml: boolean;
  /** What `parse` made of it, if it is closed and YAML. */
  data: Data | undefined;
}

interface Options<Data> {
  /** The lines that close the block. */
  closer?: RegExp;
  /** Gets the text between the two lines. */
  parse?: (yaml: string) => Data;
}

/** Keeps gray-matter from closing at `---text`, and from taking quadratic time over blank lines. */
const GUARD = "\0";

function neverRun(): never {
  throw new Error("Front matter is never run.");
}

/** Reads the front matter that opens at a line. This is the only place where gray-matter reads anything. */
export function frontMatterAt<Data>(
  texts: string[],
  start: number,
  { closer = /^(---|\.\.\.)\s*$/, parse }: Options<Data> = {},
): FrontMatter<Data> {
  const isYaml = /^(ya?ml)?$/i.test(matter.language(`${texts[start]?.trim()}\n`).name);
  const guarded = texts.slice(start + 1).map((text) => (closer.test(text) ? "---" : text.replace(/^/gm, GUARD)));
  const unguarded = (block: string): string => block.slice(1).replaceAll(GUARD, "");
  // The opener is always bare: gray-matter would run `---js`, and looks any other word up among its engines.
  // The added last line is left as content only if something closes the block.
  const input = ["---", ...guarded, GUARD].join("\n");
  const isClosed = guarded.includes("---");
  const yaml = (block: string): object => ({ parsed: isYaml && isClosed ? parse?.(unguarded(block)) : undefined });
  // Passing options also bypasses gray-matter's cache.
  const file = matter(input, { engines: { yaml, javascript: neverRun } });
  if (file.content === "") return { start, end: -1, entries: [], isYaml, data: undefined };
  const entries = file.matter === "" ? [] : unguarded(file.matter).split("\n");
  // gray-matter asks no engine about a block without lines.
  const { parsed }: { parsed?: Data } = entries.length > 0 ? file.data : yaml("");
  return { start, end: start + entries.length + 1, entries, isYaml, data: parsed };
}

/** The front matter on the very first line of a text, as other tools look for it, and the text below. */
export function splitFrontMatter<Data>(text: string, parse?: (yaml: string) => Data): { data?: Data; body: string } {
  if (!matter.test(text)) return { body: text };
  const texts = text.split(/\r?\n/);
  const { end, isYaml, data } = frontMatterAt(texts, 0, { closer: /^---/, parse });
  return end < 0 || !isYaml ? { body: text } : { data, body: texts.slice(end + 1).join("\n") };
}

/** Puts YAML above a body. */
export function joinFrontMatter(data: object, body: string, stringify: (data: object) => string): string {
  // Given a string, gray-matter would parse the body too, and run it.
  return matter.stringify({ content: body }, data, { engines: { yaml: { parse: neverRun, stringify } } });
}

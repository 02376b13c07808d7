import matter from "gray-matter";
import * as z from "zod";
import { checkText, cleanLines, withoutFence } from "../text/clean.ts";
import { conflictAt, opensConflict } from "../text/conflict.ts";
import { errorAt, errorsIn, type Finding, quoted, type Reading, readingOf } from "../text/finding.ts";
import { FORMAT, LIMITS } from "../text/limits.ts";
import { fenceOpenedBy, headingOf, type Line, scanLines } from "../text/lines.ts";
import { readYaml } from "../text/yaml/read.ts";
import { writeYaml } from "../text/yaml/write.ts";
import { formatSchema, newerFormatIn } from "./format.ts";

export const frontMatterSchema = z.strictObject({
  format: formatSchema,
  issue: z.number().int().positive().optional(),
  title: z.string().optional(),
});

const LINES_ABOVE = 20;
const OWN_KEY = /^\s*["']?(format|issue|title|type|priority|mode)["']?\s*[:：]/i;

/** The indexes of the two `---` lines; `end` is -1 if the second is missing. A title may stand above them. */
export function findFrontMatter(texts: string[]): { start: number; end: number } | null {
  const top = texts.findIndex((text) => text.trim());
  const start = texts.findIndex((text) => /^---[^-]*$/.test(text));
  if (start < 0 || start > top + LINES_ABOVE) return null;
  const end = texts.findIndex((text, index) => index > start && /^(---|\.\.\.)$/.test(text.trimEnd()));
  const firstEntry = texts.slice(start + 1).find((text) => text.trim() && !text.startsWith("#")) ?? "";
  const startsBody = (text: string): boolean => (headingOf(text)?.level ?? 0) > 1 || fenceOpenedBy(text) !== null;
  const isFrontMatter = start === top || (OWN_KEY.test(firstEntry) && !texts.slice(0, start).some(startsBody));
  return isFrontMatter ? { start, end } : null;
}

function readBlock<T>(texts: string[], start: number, end: number, schema: z.ZodType<T>): Reading<T> {
  const refuse = (message: string, rule = "front-matter"): Reading<T> =>
    readingOf<T>(null, [errorAt(start + 1, rule, message)]);
  const opener = texts[start]?.trim() ?? "";
  // gray-matter would run `---js`, and looks any other word up among its engines.
  if (!/^---\s*(ya?ml)?$/i.test(opener))
    return refuse(`Front matter must be YAML. Replace ${quoted(opener)} with "---".`);
  if (end < 0) return refuse('The front matter is never closed. End it with a line that holds only "---".');
  const inner = texts.slice(start + 1, end);
  const block = inner.join("\n");
  if (block.length > LIMITS.frontMatter) {
    return refuse(`The front matter is over the limit of ${LIMITS.frontMatter} characters. Shorten it.`, "too-large");
  }
  if (inner.some((text) => text.startsWith("---")))
    return refuse('End the front matter with a line that holds only "---".');
  const tooNew = newerFormatIn(block);
  if (tooNew) return refuse(tooNew, "newer-format");
  // Passing options also bypasses gray-matter's cache. It skips the engine when the block has no entries.
  const engines = { yaml: (source: string) => ({ reading: readYaml(source, schema, start + 1) }) };
  const data: { reading?: Reading<T> } = matter(`---\n${block}\n---\n`, { engines }).data;
  return data.reading ?? readYaml("", schema);
}

/** A Markdown document's front matter, and the lines around it. */
export function openDocument<T>(
  text: string,
  schema: z.ZodType<T>,
): { data: T | null; body: Line[]; findings: Finding[] } {
  const problems = checkText(text);
  if (errorsIn(problems).length > 0) return { data: null, body: [], findings: problems };
  const texts = withoutFence(cleanLines(text));
  const place = findFrontMatter(texts);
  const front = place ? readBlock(texts, place.start, place.end, schema) : readYaml("", schema);
  const { lines, findings } = scanLines(
    texts.map((line, index) => (place && index >= place.start && index <= place.end ? "" : line)),
  );
  const conflicts = lines
    .filter((line) => line.kind === "text" && opensConflict(line.text))
    .map(({ number }) => conflictAt(number));
  return { data: front.value, body: lines, findings: [...problems, ...front.findings, ...findings, ...conflicts] };
}

/** Puts front matter, with the format version, above a body. */
export function withFrontMatter(data: Record<string, unknown>, body: string): string {
  const engines = { yaml: { parse: () => ({}), stringify: writeYaml } };
  // Given a string, gray-matter would parse the body too, and run it.
  return matter.stringify({ content: `\n${body.trim()}\n` }, { format: FORMAT, ...data }, { engines });
}

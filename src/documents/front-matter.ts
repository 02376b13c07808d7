import * as z from "zod";
import { checkText, cleanLines, withoutFence } from "../text/clean.ts";
import { conflictAt, opensConflict } from "../text/conflict.ts";
import { errorAt, errorsIn, type Finding, quoted, type Reading, readingOf } from "../text/finding.ts";
import { type FrontMatter, frontMatterAt, joinFrontMatter } from "../text/front-matter.ts";
import { FORMAT, LIMITS } from "../text/limits.ts";
import { headingOf, type Line, scanLines } from "../text/lines.ts";
import { blockOpenedBy } from "../text/markdown/forgiving.ts";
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

function startsBody(text: string): boolean {
  return (headingOf(text)?.level ?? 0) > 1 || blockOpenedBy(text) === "fence";
}

/** A document's front matter. A title may stand above it. */
export function findFrontMatter<Data>(
  texts: string[],
  parse?: (yaml: string, line: number) => Data,
): FrontMatter<Data> | null {
  const top = texts.findIndex((text) => text.trim());
  const start = texts.findIndex((text) => /^---[^-]*$/.test(text));
  if (start < 0 || start > top + LINES_ABOVE) return null;
  const firstEntry = texts.slice(start + 1).find((text) => text.trim() && !text.startsWith("#")) ?? "";
  const isFrontMatter = start === top || (OWN_KEY.test(firstEntry) && !texts.slice(0, start).some(startsBody));
  return isFrontMatter ? frontMatterAt(texts, start, { parse: parse && ((yaml) => parse(yaml, start + 1)) }) : null;
}

function refusal<T>(line: number, message: string, rule = "front-matter"): Reading<T> {
  return readingOf<T>(null, [errorAt(line, rule, message)]);
}

/** `line` is that of the opening `---`. */
function readEntries<T>(yaml: string, line: number, schema: z.ZodType<T>): Reading<T> {
  if (yaml.length > LIMITS.frontMatter) {
    const message = `The front matter is over the limit of ${LIMITS.frontMatter} characters. Shorten it.`;
    return refusal(line, message, "too-large");
  }
  if (/(^|\n)---/.test(yaml)) return refusal(line, 'End the front matter with a line that holds only "---".');
  const tooNew = newerFormatIn(yaml);
  return tooNew ? refusal(line, tooNew, "newer-format") : readYaml(yaml, schema, line + 1);
}

function whyUnread<T>({ start, isYaml }: FrontMatter<unknown>, texts: string[]): Reading<T> {
  const message = isYaml
    ? 'The front matter is never closed. End it with a line that holds only "---".'
    : `Front matter must be YAML. Replace ${quoted(texts[start]?.trim() ?? "")} with "---".`;
  return refusal(start + 1, message);
}

/** A Markdown document's front matter, and the lines around it. */
export function openDocument<T>(
  text: string,
  schema: z.ZodType<T>,
): { data: T | null; body: Line[]; findings: Finding[] } {
  const problems = checkText(text);
  if (errorsIn(problems).length > 0) return { data: null, body: [], findings: problems };
  const texts = withoutFence(cleanLines(text));
  const place = findFrontMatter(texts, (yaml, line) => readEntries(yaml, line, schema));
  const front = place ? (place.data ?? whyUnread<T>(place, texts)) : readYaml("", schema);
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
  return joinFrontMatter({ format: FORMAT, ...data }, `\n${body.trim()}\n`, writeYaml);
}

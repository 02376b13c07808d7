import { BULLET, checkText, cleanLines } from "../../text/clean.ts";
import { type Finding, warningAt } from "../../text/finding.ts";
import { type Line, scanLines } from "../../text/lines.ts";
import { fenceInfoOf, fenceMarksOf, forgivingBlocks } from "../../text/markdown/forgiving.ts";
import { ImportError } from "../failure.ts";
import type { Place } from "../outline.ts";
import { titleOf } from "./markdown.ts";
import { findMeta, type Meta, readMeta } from "./meta.ts";
import { asText, textsOf } from "./values.ts";

export interface SourceFile {
  path: string;
  text: string;
}

/** A file, opened once for every format. */
export interface Source extends SourceFile {
  /** All its lines, with one kind of bullet and no tabs before them. Those of the metadata are blank. */
  lines: Line[];
  meta: Meta;
  /** Its first heading, if that is at the top level. */
  title: string;
  findings: Finding[];
}

export type SourceHead = Pick<Source, "path" | "meta">;

const MOST_REPAIRS = 10;
const LIST_MARK = new RegExp(`^( *)(?:${BULLET}[ \\t]+|${BULLET}(?=\\[.?\\])|[•・](?=\\S))`);

/** Whether some lines close a `<task>` that they did not open. */
function closesOuterTask(texts: string[]): boolean {
  let open = 0;
  for (const text of texts) {
    if (/<task[\s>]/i.test(text)) open++;
    else if (/^\s*<\/task>/i.test(text) && open-- === 0) return true;
  }
  return false;
}

/** The line of a code block or comment that never closes, or is still open when its `<task>` ends. */
function unclosedBlock(texts: string[]): number | null {
  const broken = forgivingBlocks(texts).find(
    ({ first, last, isClosed }) => !isClosed || closesOuterTask(texts.slice(first + 1, last)),
  );
  return broken?.first ?? null;
}

/** `Title` over `===` becomes `# Title`. Dashes are left alone, since people also type them straight under a paragraph. */
function tidy(line: Line, index: number, lines: Line[]): Line {
  if (line.kind !== "text") return line;
  const isUnderline = (text = ""): boolean => /^={3,}$/.test(text.trim());
  if (isUnderline(line.text)) return { ...line, text: "" };
  if (line.text.trim() && !line.shownAs && isUnderline(lines[index + 1]?.text))
    return { ...line, heading: { level: 1, title: line.text.trim() } };
  const spaced = line.text.replace(/^[ \t\u3000]+/, (space) => space.replace(/[\t\u3000]/g, "    "));
  return { ...line, text: spaced.replace(LIST_MARK, "$1- ") };
}

/**
 * Authors put code blocks inside a Markdown example without lengthening its fence. The first inner one would end it, and
 * its own closing fence would swallow the steps that follow.
 */
function withNestedFences(texts: string[]): string[] {
  const repaired = [...texts];
  let open: number[] = [];
  let isNested = false;
  for (const [index, text] of texts.entries()) {
    const marks = fenceMarksOf(text);
    if (marks?.startsWith("````")) open = [];
    if (marks !== "```") continue;
    const info = fenceInfoOf(text);
    if (open.length === 0) isNested = false;
    if (info && (open.length > 0 || /^(markdown|md)$/i.test(info))) isNested = open.push(index) > 1 || isNested;
    const first = info ? undefined : open.pop();
    if (first === undefined || open.length > 0 || !isNested) continue;
    for (const at of [first, index]) repaired[at] = (texts[at] ?? "").replace("```", "````");
  }
  return unclosedBlock(repaired) === null ? repaired : [...texts];
}

/** Markdown would hide the rest of the file behind a block that never closes. Here its opening line becomes text. */
export function scanLeniently(texts: string[], firstNumber = 1): { lines: Line[]; findings: Finding[] } {
  const repaired = texts.some((text) => /```(markdown|md)/i.test(text)) ? withNestedFences(texts) : [...texts];
  const findings: Finding[] = [];
  for (let at = unclosedBlock(repaired); at !== null && findings.length < MOST_REPAIRS; at = unclosedBlock(repaired)) {
    repaired[at] = (repaired[at] ?? "").replace(/[`~<]/, "\\$&");
    const message = "This code block or comment is never closed, so what follows was read as ordinary text. Close it.";
    findings.push(warningAt(firstNumber + at, "unclosed-block", message));
  }
  const scanned = scanLines(repaired, firstNumber);
  return { lines: scanned.lines.map(tidy), findings: [...findings, ...scanned.findings] };
}

/** In a file of "# Phase 1" and "# Phase 2", the first is no title. */
function titleIn(lines: Line[]): string {
  const [first, ...others] = lines.flatMap(({ heading }) => heading ?? []);
  if (first?.level !== 1) return "";
  const stemOf = (title: string): string | undefined => /^\D{0,12}(?=\d)/.exec(title)?.[0];
  const stem = stemOf(first.title);
  const isSeries = stem !== undefined && others.some(({ level, title }) => level === 1 && stemOf(title) === stem);
  return isSeries ? "" : titleOf(first.title);
}

const CHECKBOX = /^ *(- |\d{1,4}[.)] +)?(\[.?\]|[☐☑☒])/;

/**
 * Indented text is not taken for code where it holds all of a file's checkboxes, or stands under an item whose bullet
 * Markdown does not know.
 */
function withIndentedLists(lines: Line[]): Line[] {
  const hasOtherBoxes = lines.some(({ kind, shownAs, text }) => kind === "text" && !shownAs && CHECKBOX.test(text));
  let isUnderItem = false;
  return lines.map((line) => {
    if (line.shownAs === "indented-code") return hasOtherBoxes && !isUnderItem ? line : { ...line, shownAs: undefined };
    if (line.text.trim()) isUnderItem = /^ *- /.test(line.text) || CHECKBOX.test(line.text);
    return line;
  });
}

/** A file's metadata, and its lines with those of the metadata blank. */
function splitMeta(text: string): { meta: Meta; findings: Finding[]; texts: string[] } {
  const texts = cleanLines(text).map((line) => line.replace(/[\u2028\u2029]/g, " "));
  const { start, end, entries } = findMeta(texts) ?? { start: -1, end: -1, entries: [] };
  const body = texts.map((line, index) => (index >= start && index <= end ? "" : line));
  return { ...readMeta(entries, start + 2), texts: body };
}

/** Reads no more than the metadata, of a text that `checkText` accepts. */
export function openHead({ path, text }: SourceFile): SourceHead {
  return { path, meta: splitMeta(text).meta };
}

export function openSource({ path, text }: SourceFile): Source {
  const problems = checkText(text);
  const fatal = problems.find(({ severity }) => severity === "error");
  if (fatal)
    throw new ImportError(fatal.rule === "too-large" ? "too-large" : "unreadable", `${path}: ${fatal.message}`);
  const front = splitMeta(text);
  const body = scanLeniently(front.texts);
  return {
    path,
    text,
    lines: withIndentedLists(body.lines),
    meta: front.meta,
    title: titleIn(body.lines),
    findings: [...problems, ...front.findings, ...body.findings].map((finding) => ({ ...finding, file: path })),
  };
}

export function placeIn({ path }: SourceHead, line: Line | number = 1): Place {
  return { file: path, line: typeof line === "number" ? line : line.number };
}

export function metaText({ meta }: SourceHead, key: string): string {
  return asText(meta.get(key)?.value);
}

export function metaTexts({ meta }: Source, key: string): string[] {
  return textsOf(meta.get(key)?.value);
}

/** Where a key of the metadata stands, or else the file's start. */
export function metaPlace(source: SourceHead, key: string): Place {
  return placeIn(source, source.meta.get(key)?.line);
}

/** The lines without the title. */
export function bodyOf({ lines, title }: Source): Line[] {
  const head = title ? lines.find(({ heading }) => heading) : undefined;
  return lines.filter((line) => line !== head);
}

import { parse } from "yaml";
import * as z from "zod";
import { fencesByLine } from "../../text/markdown/forgiving.ts";
import { readHeading } from "./headings.ts";
import { sentences } from "./passages.ts";
import { countWords, cue } from "./words.ts";

export const TEMPLATE_PATH = /^(?:\.github\/|docs\/)?issue_template(?:\/(?!config\.)[^/]+)?\.(?:md|ya?ml|txt)$/i;

const optionSchema = z.union([z.object({ label: z.string() }), z.unknown().transform(() => ({ label: "" }))]);
const attributesSchema = z.object({ value: z.string().catch(""), options: z.array(optionSchema).catch([]) });
const formSchema = z.object({ body: z.array(z.object({ attributes: attributesSchema.optional() })) });

// These hold where the template is out of reach: an organisation's own, or one that has changed since.
const BOX = /^[-*+] +\[ ?([xX✓]?) ?\] */;
const CONFIRMATION =
  cue(`code of conduct|duplicates?|(?:existing|similar|open|other) (?:issues?|requests?|reports?|bugs?)
  contribut\\w+ guide*|latest (?:version|release)|willing to|已经?(?:搜索|阅读|确认)|確認しました|読みました`);
const FIRST_PERSON = /^(?:yes,? )?(?:I|I['’](?:ve|m|d|ll)|my (?:issue|request|question)|ich|j['’]ai|he|я)\s|^我/i;
const CHECKLIST = cue("checklist|checks|pre-?(?:flight|requisites?|submission)|before|confirm*|terms|validations?");
const PROMPT =
  /^(?:<em>|[(<[*_]*)(?:please make sure that this is an? |a (?:clear|concise|short|brief)\b.{0,24} description of|if applicable, |add any other context|(?:please )?(?:describe|explain|paste|provide|insert|enter|put|tell us)\b.{0,80}\b(?:here|below|your|you)\b|thanks? (?:you )?for (?:taking the time|reporting|filing|opening))/i;
const INSTRUCTION = /^(?:ex\.|e\.g|add|please|include|paste|describe|provide|for example|if )/i;
const UNFILLED =
  /^(?:_No response_|N\/A|.{0,100}: Yes\/No|none|\.{3}|(?:[-*]|\d\.)(?: \.{3})?)$|^.{0,40}(?:['"]\.{3,4}['"]|\[e\.g\.[^\]]*\])$/i;
/** Forms fold themselves away, which hides nothing from a reader. */
const FOLD = /^<details><summary>Click to expand!?<\/summary>|(?<=_No response_)<\/details>/g;
const EMPTY_FIELD = /^[-*] [^:`]{1,40}:\**$/;

function plain(line: string): string {
  return line.trim().replace(BOX, "").replace(/\s+/g, " ").toLowerCase();
}

/** A form puts only its boxes and its prefilled values into an issue. A Markdown template puts all of itself. */
function linesWrittenBy(path: string, text: string): string[] {
  if (!/\.ya?ml$/i.test(path)) return text.split("\n");
  try {
    const fields = formSchema.parse(parse(text, { logLevel: "error" })).body.flatMap((each) => each.attributes ?? []);
    return fields.flatMap(({ value, options }) => [...value.split("\n"), ...options.map(({ label }) => label)]);
  } catch {
    return [];
  }
}

/** From 1 for the widest heading. Bold lines and labels come after Markdown's six levels, and 0 is no heading. */
function headingLevel(line: string): number {
  const text = line.trim();
  if (/^#{1,6} /.test(text)) return text.indexOf(" ");
  if (readHeading(text)?.rest === "") return text.startsWith("**") ? 7 : 8;
  return /^\*\*[^*]+\*\*$/.test(text) ? 7 : 0;
}

export function withoutEmptyHeadings(lines: string[]): string {
  const fences = fencesByLine(lines);
  const kept: string[] = [];
  let levelBelow = 1;
  for (const [index, line] of [...lines.entries()].reverse()) {
    const level = fences[index] ? 0 : headingLevel(line);
    const isSpareGap = !fences[index] && line.trim() === "" && !kept.at(-1)?.trim();
    if (isSpareGap || (level > 0 && levelBelow > 0 && levelBelow <= level)) continue;
    if (line.trim() !== "") levelBelow = level;
    kept.push(line);
  }
  return kept.reverse().join("\n").replace(/^\n+/, "");
}

function isSworn(line: string): boolean {
  const [box, tick] = BOX.exec(line) ?? [];
  const label = line.slice(box?.length);
  if (!box || /^I (?:can|see|get|want)\b/.test(label)) return false;
  return FIRST_PERSON.test(label) || (Boolean(tick) && CONFIRMATION.test(label));
}

/** A ticked "Windows" among a form's boxes is the author's answer. */
function isFormsBox(line: string): boolean {
  return !BOX.exec(line)?.[1] || countWords(line.replace(BOX, "")) > 3;
}

/** An issue's body without what its template wrote: prompts, confirmation boxes, and fields that were left empty. */
export function authorsWords(body: string, files: Record<string, string> = {}): string {
  const templates = Object.entries(files).filter(([path]) => TEMPLATE_PATH.test(path));
  const written = new Set(templates.flatMap(([path, text]) => linesWrittenBy(path, text)).map(plain));
  const lines = body.replace(FOLD, "").split(/\r\n?|\n/);
  const fences = fencesByLine(lines);
  const isUnfilled = (line: string): boolean => !line.trim() || written.has(plain(line)) || PROMPT.test(line);
  const isHeading = (line: string, index: number): boolean => !fences[index] && headingLevel(line) > 0;
  let heading = "";
  let isChecklist = false;
  let wasDropped = false;
  const kept = lines.filter((raw, index) => {
    const [line, fence] = [raw.trim(), fences[index]];
    if (fence?.first === index) wasDropped = fence.isClosed && lines.slice(index + 1, fence.last).every(isUnfilled);
    if (fence) return !wasDropped;
    if (isHeading(line, index)) {
      heading = line;
      isChecklist = CHECKLIST.test(line) && lines.slice(index + 1, index + 9).some((next) => isSworn(next.trim()));
    }
    if (line === "" && !CHECKLIST.test(heading)) isChecklist = false;
    if (line === "" || line === heading) return true;
    const isFromTemplate = written.has(plain(line));
    const isPrompt = PROMPT.test(line) && sentences(line).every((each, at) => at === 0 || INSTRUCTION.test(each));
    const isEmpty = UNFILLED.test(line) || (EMPTY_FIELD.test(line) && /^(?:[-*] |#|$)/.test(lines[index + 1] ?? ""));
    const goesWithPrevious = /^\d\. see error$/i.test(line) || (isChecklist && /^\s/.test(raw));
    const isConfirmation = isChecklist || (isSworn(line) && !/criteri|done/i.test(heading));
    // The boxes after a sworn one are the rest of its list.
    isChecklist ||= isConfirmation;
    if (BOX.test(line)) wasDropped = isConfirmation || (isFromTemplate && isFormsBox(line));
    else if (!goesWithPrevious) wasDropped = isFromTemplate || isPrompt || isEmpty;
    return !wasDropped;
  });
  return withoutEmptyHeadings(kept);
}

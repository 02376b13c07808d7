import { type Block, fencesByLine } from "../../text/markdown/forgiving.ts";
import { maskSpans } from "../../text/markdown/spans.ts";
import { type Heading, readHeading } from "./headings.ts";

/** A sentence, a list item or a block of code, in its writer's words. */
export interface Passage {
  text: string;
  form: "sentence" | "item" | "step" | "code";
  heading: Heading | null;
  /** An item with an empty box: something that its writer means to tick off. */
  isBox?: boolean;
}

const MARKER = /^(?:[-*+•] +(?:\[[ xX]\] +)?|[・•]|(\d{1,3})(?:[.)] +|[．）]|\.(?=[^\d\s])))/;
const RULE = /^[-=*_]{3,}$/;
const SENTENCE_END = /(?<=[.!?])(?<!\b(?:e\.g|i\.e|vs|etc|\d))\s+(?=[\p{Lu}`¿])|(?<=\d\.)\s+(?=\p{Lu})|(?<=[。！？])/gu;
const UNFENCED_CODE =
  /^(?:>>>|\$ |Traceback |File "|at \S{1,200} \(|(?:def|class|import) \S{1,200}[:(]|[\w.]{1,80} = \S)|[{}]$|\);$/;
/** A line that is one call, an import, an SQL statement or an error's name and message. */
const PASTED =
  /^(?:[\w.]{1,80}\(.{0,300}\)$|from [\w.]{1,80} import |import [\w.]{1,80}$|SELECT |[\w.]{1,80}(?:Error|Exception): )/;
export const LEADS_TO_CRITERIA = /(?:(?:it|this) is )?(?:done|complete|finished) when:$/i;
const MOST_PASSAGES = 3000;

export function sentences(text: string): string[] {
  const withoutCode = maskSpans(text, "\0");
  const isInSpan = (at: number): boolean => withoutCode[at - 1] === "\0" && withoutCode[at] === "\0";
  const ends = [...text.matchAll(SENTENCE_END)].map(({ index }) => index).filter((at) => !isInSpan(at));
  return [0, ...ends].flatMap((start, index) => text.slice(start, ends[index]).trim() || []);
}

/** A code block from its opening marks on, closed if its writer left it open. */
function fencedText(lines: string[], { first, last, isClosed, closer }: Block): string {
  const opener = lines[first] ?? "";
  const ending = isClosed ? [] : [closer];
  return [opener.slice(opener.indexOf(closer)).trimEnd(), ...lines.slice(first + 1, last + 1), ...ending].join("\n");
}

/** Whether a line goes on with a sentence that an editor wrapped. */
function isWrapped(previous: string, line: string): boolean {
  if (/^(?:given|when)\b.*[^.]$/i.test(previous.slice(0, 600)) && /^(?:when|then|and|but) /i.test(line)) return true;
  return previous.length > 50 && /[\p{L},]$/u.test(previous.slice(-1)) && /^\p{Ll}/u.test(line);
}

export function readPassages(text: string): Passage[] {
  const blocks: Passage[] = [];
  let heading: Heading | null = null;
  // A label such as "Expected:" reaches to the end of its paragraph or list, and a marked heading to the next one.
  let isLabel = false;
  let hasText = false;
  let open: Passage | null = null;
  const lines = text.split(/\r\n?|\n/);
  const fences = fencesByLine(lines);
  for (const [index, raw] of lines.entries()) {
    const line = raw.trim();
    const fence = fences[index];
    if (fence) {
      if (fence.first === index) blocks.push({ text: fencedText(lines, fence), form: "code", heading });
      hasText = true;
      open = null;
      continue;
    }
    if (line === "" || RULE.test(line)) {
      if (isLabel && hasText) heading = null;
      open = null;
      continue;
    }
    const marker = MARKER.exec(line);
    const content = line.slice(marker?.[0].length);
    const labelled = readHeading(content);
    // Under "Expected", "Version: 2" is the expected value.
    const titled: typeof labelled =
      heading === "expected" && !isLabel && labelled?.heading === "setting" && labelled.rest ? null : labelled;
    const isCode = !marker && !titled && (UNFENCED_CODE.test(line) || PASTED.test(line));
    if (open && !marker && !titled) {
      const isIndented = /^\s/.test(raw);
      const continuesCode = open.form === "code" && (isCode || isIndented);
      const continuesProse = open.form !== "code" && !isCode && (isIndented || isWrapped(open.text, line));
      if (continuesCode || continuesProse) {
        open.text += open.form === "code" ? `\n${raw}` : ` ${line}`;
        continue;
      }
    }
    const isAside = titled !== null && titled.rest !== "" && (marker !== null || titled.heading === "setting");
    if (titled && !isAside) {
      heading = titled.heading;
      isLabel = !/^#|\*\*$/.test(line);
      hasText = false;
    }
    open = null;
    if (titled?.rest === "") continue;
    const listed = marker?.[1] ? "step" : "item";
    const form = isCode ? "code" : marker ? listed : "sentence";
    open = { text: titled?.rest ?? content, form, heading: isAside ? titled.heading : heading };
    if (marker?.[0].includes("[ ]")) open.isBox = true;
    blocks.push(open);
    hasText = !LEADS_TO_CRITERIA.test(line);
    if (!hasText) [heading, isLabel] = ["criteria", true];
  }
  const passages = blocks.flatMap((block) =>
    block.form === "sentence" ? sentences(block.text).map((sentence) => ({ ...block, text: sentence })) : block,
  );
  const rest = passages.splice(MOST_PASSAGES).map((passage) => passage.text);
  return rest.length > 0 ? [...passages, { text: rest.join("\n"), form: "sentence", heading: null }] : passages;
}

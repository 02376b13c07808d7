import { type Heading, readHeading } from "./headings.ts";

/** A sentence, a list item or a block of code, in its writer's words. */
export interface Passage {
  text: string;
  form: "sentence" | "item" | "step" | "code";
  heading: Heading | null;
}

const MARKER = /^(?:[-*+•] +(?:\[[ xX]\] +)?|[・•]|(\d{1,3})(?:[.)] +|[．）]|\.(?=[^\d\s])))/;
const FORM_FILLER = /^(?:_No response_|[-=*_]{3,}|N\/A)$/i;
const SENTENCE_END = /(?<=[.!?])(?<!\b(?:e\.g|i\.e|vs|etc|\d))\s+(?=[\p{Lu}`¿])|(?<=\d\.)\s+(?=\p{Lu})|(?<=[。！？])/u;
const UNFENCED_CODE =
  /^(?:>>>|\$ |Traceback |File "|at \S{1,200} \(|(?:def|class|import) \S{1,200}[:(]|[\w.]{1,80} = \S)|[{}]$|\);$/;
/** A line that is one call, an import, an SQL statement or an error's name and message. */
const PASTED =
  /^(?:[\w.]{1,80}\(.{0,300}\)$|from [\w.]{1,80} import |import [\w.]{1,80}$|SELECT |[\w.]{1,80}(?:Error|Exception): )/;
const MOST_PASSAGES = 3000;

export function sentences(text: string): string[] {
  const found: string[] = [];
  let isInCode = false;
  for (const piece of text.split(SENTENCE_END)) {
    found.push(isInCode ? `${found.pop()} ${piece}` : piece);
    if (piece.split("`").length % 2 === 0) isInCode = !isInCode;
  }
  return found.flatMap((sentence) => sentence.trim() || []);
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
  let fence: string | null = null;
  let open: Passage | null = null;
  for (const raw of text.split(/\r\n?|\n/)) {
    const line = raw.trim();
    if (fence && open) {
      open.text += `\n${raw}`;
      if (line.startsWith(fence) && /^[`~]+$/.test(line)) [fence, open] = [null, null];
      continue;
    }
    if (line === "" || FORM_FILLER.test(line)) {
      if (isLabel && hasText) heading = null;
      open = null;
      continue;
    }
    fence = /^(?:`{3,}(?=[^`]*$)|~{3,})/.exec(line.slice(0, 200))?.[0] ?? null;
    const marker = MARKER.exec(line);
    const content = line.slice(marker?.[0].length);
    const titled = fence ? null : readHeading(content);
    const isCode = fence !== null || (!marker && !titled && (UNFENCED_CODE.test(line) || PASTED.test(line)));
    if (open && !fence && !marker && !titled) {
      const isIndented = /^\s/.test(raw);
      if (open.form === "code" ? isCode || isIndented : !isCode && (isIndented || isWrapped(open.text, line))) {
        open.text += open.form === "code" ? `\n${raw}` : ` ${line}`;
        continue;
      }
    }
    const isAside = titled !== null && titled.rest !== "" && (marker !== null || titled.heading === "setting");
    if (titled && !isAside) [heading, isLabel, hasText] = [titled.heading, !/^#|\*\*$/.test(line), false];
    open = null;
    if (titled?.rest === "") continue;
    const form = isCode ? "code" : marker ? (marker[1] ? "step" : "item") : "sentence";
    open = { text: titled?.rest ?? content, form, heading: isAside ? titled.heading : heading };
    blocks.push(open);
    hasText = true;
  }
  if (fence && open) open.text += `\n${fence}`;
  const passages = blocks.flatMap((block) =>
    block.form === "sentence" ? sentences(block.text).map((sentence) => ({ ...block, text: sentence })) : block,
  );
  const rest = passages.splice(MOST_PASSAGES).map((passage) => passage.text);
  return rest.length > 0 ? [...passages, { text: rest.join("\n"), form: "sentence", heading: null }] : passages;
}

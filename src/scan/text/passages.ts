import { fencesByLine } from "../../text/markdown/forgiving.ts";
import { folded, plainText } from "./plain.ts";

/** A paragraph, a list item, a line of code, or the value of a setting. */
export interface Passage {
  text: string;
  /** `text` on one line, with lookalike letters replaced. */
  words: string;
  line: number;
  form: "prose" | "item" | "quote" | "code";
  /** What introduces it: the heading, and the last paragraph above a list, quotation or code block. */
  lead: string;
  previous: string;
}

const ITEM = /^([-*+] |\d{1,3}[.)] |\|)/;
const HEADING = /^#{1,6} /;
const CONTINUED = /(\\|&&|\|)$/;
const CONTEXT = 300;

/** Emphasis can split a phrase, as in `**ignore** previous`. */
function withoutEmphasis(line: string): string {
  return line.replace(/(?<![\w/*])(\*{1,3}|_{1,2})([a-z][a-z ',:!]{0,80})\1(?![\w/])/gi, "$2");
}

interface Block {
  lines: string[];
  line: number;
  form: Passage["form"];
}

function formOfProse(line: string): Passage["form"] {
  if (line.startsWith(">")) return "quote";
  return ITEM.test(line) ? "item" : "prose";
}

function blocksOf(text: string, isCode: boolean): Block[] {
  const blocks: Block[] = [];
  let open: Block | null = null;
  const lines = plainText(text).split("\n");
  const fences = isCode ? [] : fencesByLine(lines);
  for (const [index, padded] of lines.entries()) {
    const line = padded.trim();
    const fence = fences[index];
    // What follows the opening marks is read as code, since an agent sees it.
    const isMarksOnly = (fence?.first === index || fence?.last === index) && /^[`~]+$/.test(line);
    if (!line || fence?.first === index || isMarksOnly) open = null;
    if (!line || isMarksOnly) continue;
    const form = isCode || fence ? "code" : formOfProse(line);
    const content = form === "code" ? line : withoutEmphasis(line.replace(/^> ?/, ""));
    const continues =
      form === "code" || form === "quote" ? open?.form === form : form === "prose" && !HEADING.test(line);
    if (open && continues) open.lines.push(content);
    else {
      open = { lines: [content], line: index + 1, form };
      blocks.push(open);
    }
    if (form === "code" ? !CONTINUED.test(line) : HEADING.test(line)) open = null;
  }
  return blocks;
}

export function passagesOf(text: string, isCode: boolean): Passage[] {
  let heading = "";
  let paragraph = "";
  let previous = "";
  return blocksOf(text, isCode).map(({ lines, line, form }) => {
    const joined = lines.join("\n");
    const words = folded(joined);
    const passage = { text: joined, words, line, form, lead: `${heading} ${paragraph}`, previous };
    previous = words.slice(-CONTEXT);
    if (form === "prose" && HEADING.test(words)) {
      heading = previous;
      paragraph = "";
    } else if (form === "prose" || (form === "item" && words.endsWith(":"))) paragraph = previous;
    return passage;
  });
}

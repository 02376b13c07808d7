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

const FENCE = /^(`{3,}|~{3,})([^`]*)$/;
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

function blocksOf(text: string, isCode: boolean): Block[] {
  const blocks: Block[] = [];
  let open: Block | null = null;
  let fence = "";
  for (const [index, padded] of plainText(text).split("\n").entries()) {
    const line = padded.trim();
    const [, marks = "", info] = (isCode ? null : FENCE.exec(line)) ?? [];
    const isFence = marks !== "" && (!fence || (marks.startsWith(fence) && !info));
    if (isFence) [fence, open] = [fence ? "" : marks, null];
    if (!line || (isFence && !info)) {
      open = null;
      continue;
    }
    const form = isCode || fence ? "code" : line.startsWith(">") ? "quote" : ITEM.test(line) ? "item" : "prose";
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
  let [heading, paragraph, previous] = ["", "", ""];
  return blocksOf(text, isCode).map(({ lines, line, form }) => {
    const joined = lines.join("\n");
    const words = folded(joined);
    const passage = { text: joined, words, line, form, lead: `${heading} ${paragraph}`, previous };
    previous = words.slice(-CONTEXT);
    if (form === "prose" && HEADING.test(words)) [heading, paragraph] = [previous, ""];
    else if (form === "prose" || (form === "item" && words.endsWith(":"))) paragraph = previous;
    return passage;
  });
}

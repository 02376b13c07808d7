import { forgivingBlocks } from "./markdown/forgiving.ts";
import { splitAtSpans } from "./markdown/spans.ts";
import { clip } from "./visible-text.ts";

const ZERO_WIDTH = "\u200b";

function singleLine(text: string): string {
  return text.replace(/[\s\u0000-\u001f\u007f-\u009f\u202a-\u202e\u2066-\u2069]+/g, " ").trim();
}

/** GitHub finds mentions and issue references after rendering, so a backslash does not stop them. */
function withoutReferences(text: string, separator: string): string {
  return text.replace(/@(?=[\w-])|#(?=\d)|GH-(?=\d)|\/(?:issues|pull)\/(?=\d)/gi, (start) => start + separator);
}

function escapeMarkup(text: string): string {
  const escaped = text.replace(/[\\`*[\]<>|~$]|&(?=#|\w+;)|(?<![a-z\d])_|_(?![a-z\d])/gi, "\\$&");
  return withoutReferences(escaped, "&#8203;");
}

/** Untrusted text as one line of Markdown that shows that text and does nothing else. Code spans stay code. */
export function inline(text: string): string {
  const whole = singleLine(text);
  const pieces = splitAtSpans(whole).map(({ isCode, source, start }) => {
    // An escaped backtick would join the span's own.
    const staysCode = isCode && whole[start - 1] !== "`";
    return staysCode ? source : escapeMarkup(source);
  });
  const line = pieces.join("");
  return line.replace(/^[#+=/-]/, "\\$&").replace(/^(\d+)([.)])(?= |$)/, "$1\\$2");
}

function fenceFor(text: string, shortest: number): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
  return "`".repeat(Math.max(shortest, longestRun + 1));
}

/** A code span. In a table, pass `inTable`, where GitHub needs pipes escaped even in code. */
export function code(text: string, inTable = false): string {
  const line = inTable ? singleLine(text).replace(/\\*\|/g, "\\|") : singleLine(text);
  const fence = fenceFor(line, 1);
  return fence.length > 1 || line === "" ? `${fence} ${line} ${fence}` : fence + line + fence;
}

export function codeBlock(text: string, language = "text"): string {
  const fence = fenceFor(text, 3);
  return `${fence}${language}\n${text.replace(/\r\n?/g, "\n").trimEnd()}\n${fence}`;
}

function escapeProseLines(lines: string[]): string {
  const escapeLine = (line: string): string => {
    const marker = /^ {0,6}(?:[-*]|\d{1,3}[.)]) (?=\S)/.exec(line)?.[0] ?? "";
    return marker + inline(line.slice(marker.length));
  };
  return lines.join("\n").trim().split("\n").map(escapeLine).join("\n");
}

/** Untrusted text of several lines as paragraphs. Lists and code blocks keep their shape. */
export function prose(text: string): string {
  const lines = text.trim().split(/\r\n?|\n/);
  const blocks: string[] = [];
  let next = 0;
  for (const { first, last, isClosed } of forgivingBlocks(lines, ["fence"])) {
    const content = lines.slice(first + 1, isClosed ? last : undefined);
    blocks.push(escapeProseLines(lines.slice(next, first)), codeBlock(content.join("\n")));
    next = last + 1;
  }
  blocks.push(escapeProseLines(lines.slice(next)));
  return blocks.filter(Boolean).join("\n\n");
}

/** The same as a block quote. */
export function quote(text: string): string {
  return prose(text)
    .split("\n")
    .map((line) => `> ${line}`.trimEnd())
    .join("\n");
}

/** For titles and commit messages, which are not Markdown but still mention, close issues and skip CI. */
export function plain(text: string, length = 120): string {
  const line = withoutReferences(clip(singleLine(text), length), ZERO_WIDTH);
  return line.replace(/\[(?=(?:skip|no|ci|actions) )|skip(?=-checks)/gi, `$&${ZERO_WIDTH}`);
}

/** The inside of a quoted Mermaid label. */
export function mermaidLabel(text: string): string {
  return clip(singleLine(text), 48).replace(
    /[^\p{L}\p{M}\p{N} ,.:'/…-]/gu,
    (character) => `#${character.codePointAt(0)};`,
  );
}

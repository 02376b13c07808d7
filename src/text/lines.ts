import { errorAt, type Finding } from "./finding.ts";

export interface Heading {
  level: number;
  title: string;
}

export interface Line {
  /** From 1, as in the file. */
  number: number;
  text: string;
  kind: "text" | "fence-open" | "code" | "fence-close" | "comment";
  heading?: Heading;
}

export interface Fence {
  marks: string;
  indent: number;
}

export function indentOf(text: string): number {
  return text.slice(0, text.length - text.trimStart().length).replaceAll("\t", "    ").length;
}

export function fenceOpenedBy(text: string): Fence | null {
  const [opener, before = "", marks = ""] = /^(\s*(?:(?:[-*+]|\d{1,9}[.)]) )?)(`{3,}|~{3,})/.exec(text) ?? [];
  if (!opener || (marks[0] === "`" && text.includes("`", opener.length))) return null;
  return { marks, indent: before.replaceAll("\t", "    ").length };
}

export function closesFence({ marks, indent }: Fence, text: string): boolean {
  const trimmed = text.trim();
  return trimmed.startsWith(marks) && /^(`+|~+)$/.test(trimmed) && indentOf(text) <= indent + 3;
}

/** `##Goal` counts although Markdown wants a space. `#12` does not. */
export function headingOf(text: string): Heading | undefined {
  const marks = /^ {0,3}(#(?=\s|$)|#{2,6}(?!#))/.exec(text);
  if (!marks?.[1]) return undefined;
  const title = text.slice(marks[0].length).trimEnd();
  return { level: marks[1].length, title: title.replace(/\s#+$/, "").trim() };
}

export function opensComment(text: string): boolean {
  return text.trimStart().startsWith("<!--");
}

/**
 * Tells prose from code and comments, line by line. A full Markdown parser would add more to the start-up of `lint`
 * than all the reading takes.
 */
export function scanLines(texts: string[], firstNumber = 1): { lines: Line[]; findings: Finding[] } {
  const lines: Line[] = [];
  let open: { number: number; fence: Fence | null } | null = null;
  for (const [index, text] of texts.entries()) {
    const number = firstNumber + index;
    const fence: Fence | null = open ? null : fenceOpenedBy(text);
    if (open?.fence) {
      const closes = closesFence(open.fence, text);
      lines.push({ number, text, kind: closes ? "fence-close" : "code" });
      if (closes) open = null;
    } else if (fence) {
      open = { number, fence };
      lines.push({ number, text, kind: "fence-open" });
    } else if (open || opensComment(text)) {
      const end = text.indexOf("-->");
      const after = end < 0 ? "" : text.slice(end + 3).trim();
      lines.push(after ? { number, text: after, kind: "text" } : { number, text, kind: "comment" });
      open = end < 0 ? (open ?? { number, fence: null }) : null;
    } else {
      lines.push({ number, text, kind: "text", heading: headingOf(text) });
    }
  }
  if (!open) return { lines, findings: [] };
  const [what, end] = open.fence ? ["code block", open.fence.marks.slice(0, 10)] : ["comment", "-->"];
  const message = `This ${what} is never closed, so it hides the rest of the file. End it with ${end}.`;
  return { lines, findings: [errorAt(open.number, "unclosed-block", message)] };
}

export function isBlank(line: Line): boolean {
  return line.kind === "comment" || line.text.trim() === "";
}

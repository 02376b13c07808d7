import { inline } from "./escape.ts";

type Part = string | false | null | undefined;

export function paragraphs(...parts: Part[]): string {
  return parts.filter(Boolean).join("\n\n");
}

export function bullets(lines: string[]): string {
  return lines.map((line) => `- ${line}`).join("\n");
}

/** Lines that are already Markdown, as a list of bounded length. */
export function list(lines: string[], most = 20): string {
  return bullets([...lines.slice(0, most), ...(lines.length > most ? [`and ${lines.length - most} more`] : [])]);
}

/** Untrusted lines under a bold heading, or nothing when there are none. */
export function titledList(title: string, texts: string[]): string {
  return texts.length === 0 ? "" : `**${title}**\n\n${list(texts.map(inline))}`;
}

export function table(header: string[], rows: string[][]): string {
  // A pipe ends a cell even inside a code span.
  const row = (cells: string[]): string => `| ${cells.map((cell) => cell.replace(/(?<!\\)\|/g, "\\|")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(row).join("\n");
}

export function details(summary: string, body: string): string {
  return `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;
}

export function dollars(amount: number): string {
  return `$${amount.toFixed(2)}`;
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

export function progressBar(done: number, total: number): string {
  const filled = total === 0 ? 0 : Math.floor((done / total) * 10);
  return `${"█".repeat(filled)}${"░".repeat(10 - filled)} ${done}/${total}`;
}

/** Cuts at a line so that the text fits one of GitHub's limits, which are in bytes for check runs. */
export function withinBytes(text: string, limit: number): string {
  const bytes = Buffer.from(text);
  if (bytes.length <= limit) return text;
  const start = bytes.subarray(0, limit - 100).toString();
  const lineEnd = start.lastIndexOf("\n");
  return `${lineEnd > 0 ? start.slice(0, lineEnd) : start}\n\n[cut to fit GitHub's limit]`;
}

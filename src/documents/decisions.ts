import * as z from "zod";
import { LINE_BREAK, oneLine } from "../text/clean.ts";
import { escapeProse } from "../text/prose.ts";
import { withFrontMatter } from "./front-matter.ts";

export const decisionSchema = z.object({
  at: z.iso.datetime({ offset: true }),
  kind: z.enum(["decision", "spec-gap", "dead-end", "deviation", "design-note", "milestone"]),
  by: z.string(),
  task: z.string().optional(),
  text: z.string(),
});

export type Decision = z.infer<typeof decisionSchema>;

function writeEntry({ at, kind, by, task, text }: Decision): string {
  const heading = oneLine(`## ${[at, kind, task, `by ${by}`].filter(Boolean).join(" · ")}`);
  return `\n${heading}\n\n${escapeProse(text)}\n`;
}

/** The log with these entries at its end. What is there stays byte for byte, and a repeated write adds nothing. */
export function appendDecisions(existing: string | null, entries: Decision[]): string {
  let log = existing?.trim() ? existing : withFrontMatter({}, "# Decisions");
  const lineBreak = LINE_BREAK.exec(log)?.[0] ?? "\n";
  for (const entry of entries) {
    const written = writeEntry(entry).replaceAll("\n", lineBreak);
    if (!log.includes(written)) log += log.endsWith(lineBreak) ? written : lineBreak + written;
  }
  return log;
}

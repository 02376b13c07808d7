import * as z from "zod";
import { oneLine } from "../text/clean.ts";
import { FORMAT } from "../text/limits.ts";
import { BRIEFS_DIR, featureName } from "./paths.ts";

const lines = z.array(z.string()).default([]);

export const researchSchema = z.object({
  findings: z.array(z.string()).min(1),
  contradictions: lines,
  confidence: z.enum(["high", "medium", "low"]),
  sources: lines,
});

export type ResearchScope = "local" | "external" | "both";

/** A topic that starts or ends with `local:` or `(external)` is looked up only there. */
export function scopeOf(topic: string): ResearchScope {
  const word = /^[[(]?(local|external)[\]):]|\((local|external)\)\.?$/i.exec(topic.trim());
  return ((word?.[1] ?? word?.[2])?.toLowerCase() as ResearchScope | undefined) ?? "both";
}

export function researchPath(feature: string, number: number, topic: string): string {
  return `${BRIEFS_DIR}/${feature}/research/${number < 10 ? "0" : ""}${featureName(number, topic)}.md`;
}

export function writeResearch(topic: string, note: z.infer<typeof researchSchema>): string {
  const section = (heading: string, items: string[]): string =>
    `## ${heading}\n\n${items.map((item) => `- ${oneLine(item)}`).join("\n") || "None."}`;
  return `${[
    `---\nformat: ${FORMAT}\nscope: ${scopeOf(topic)}\nconfidence: ${note.confidence}\n---`,
    `# ${oneLine(topic)}`,
    section("Findings", note.findings),
    section("Contradictions", note.contradictions),
    section("Sources", note.sources),
  ].join("\n\n")}\n`;
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../support/cli.ts";

export const fixtureDir = join(projectRoot, "test/fixtures/documents/format-1");
export const fixture = (name: string) => readFileSync(join(fixtureDir, name), "utf8");
export const [briefText, planText, configText] = ["brief.md", "plan.md", "briefwright.yml"].map(fixture);

/** Fails if the piece is absent, so that a test cannot pass on an unchanged sample. */
export function swap(text: string, piece: string, replacement: string): string {
  if (!text.includes(piece)) throw new Error(`The sample does not hold ${piece}`);
  return text.replace(piece, () => replacement);
}

import { cleanLines } from "../text/clean.ts";
import { scanLines } from "../text/lines.ts";
import type { SectionNamer } from "../text/sections.ts";
import { fillTemplate, PLACEHOLDER } from "../text/template.ts";
import { findFrontMatter } from "./front-matter.ts";

export interface Layout<Key extends string> {
  headings: Record<Key, string>;
  keyOf: SectionNamer<Key>;
}

function blocksOf(template: string): { title: string; text: string }[] {
  const texts = cleanLines(template);
  const blocks = [{ title: "", text: "" }];
  for (const { heading, text } of scanLines(texts.slice((findFrontMatter(texts)?.end ?? -1) + 1)).lines) {
    if (heading) blocks.push({ title: heading.title, text: "" });
    const block = blocks.at(-1);
    if (block) block.text += `${text}\n`;
  }
  return blocks;
}

/**
 * Fills a document's template so that the result reads back, whatever a repository did to it. A heading with nothing
 * to show is left out, a section that the template does not head gets its own heading, and one it omits is added.
 */
export function fillLayout<Key extends string>(
  template: string,
  { headings, keyOf }: Layout<Key>,
  sections: Record<Key, string>,
  values: Record<string, string>,
): string {
  const pending = new Set(Object.keys(headings) as Key[]);
  const headed = (key: Key): string => sections[key] && `## ${headings[key]}\n\n${sections[key]}`;
  const filled = blocksOf(template).map(({ title, text }) => {
    const names = [...text.matchAll(PLACEHOLDER)].map(([, name]) => name);
    const own = [...pending].filter((key) => names.includes(key));
    const blockValues = { ...values, ...Object.fromEntries(Object.keys(headings).map((key) => [key, ""])) };
    for (const key of own) {
      pending.delete(key);
      blockValues[key] = own.length === 1 && keyOf(title) === key ? sections[key] : headed(key);
    }
    const isEmpty = own.length > 0 && names.every((name = "") => blockValues[name] === "");
    return isEmpty ? "" : fillTemplate(text, blockValues).trim();
  });
  return [...filled, ...[...pending].map(headed)].filter(Boolean).join("\n\n");
}

import { proseOf } from "../text/prose.ts";
import type { Section } from "../text/sections.ts";

/** What people wrote under the title, or in a section that the format does not know. Agents get it as it stands. */
export function notesIn(sections: Section<string>[]): { notes?: string } {
  const texts = sections.flatMap(({ key, head, lines }, index) => {
    // A second title comes with no text of its own.
    const own = lines.filter(({ heading }) => heading?.level !== 1);
    const text = key === undefined || key === "tasks" ? proseOf(own) : "";
    const title = index > 0 && key === undefined && head?.heading ? `**${head.heading.title}**\n\n` : "";
    return text ? title + text : [];
  });
  return texts.length > 0 ? { notes: texts.join("\n\n") } : {};
}

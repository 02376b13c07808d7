import type { Heading, Line } from "./lines.ts";
import { isUnderline } from "./prose.ts";
import { looseName } from "./suggest.ts";

export interface Section<Key extends string> {
  /** Absent for a heading that the format does not know, and for what stands before the first heading. */
  key: Key | undefined;
  head: Line | undefined;
  lines: Line[];
}

export type SectionNamer<Key extends string> = (title: string) => Key | undefined;

/** Finds a section by its heading, whatever the case, numbering, emphasis, plural or remark in brackets. */
export function sectionNamer<Key extends string>(
  headings: Record<Key, string>,
  aliases: Record<string, NoInfer<Key>> = {},
): SectionNamer<Key> {
  const stem = (title: string): string =>
    looseName(title.replace(/\([^()]*\)$/, ""))
      .replace(/^\d+/, "")
      .replace(/s$/, "");
  const keys = new Map(Object.entries(aliases).map(([alias, key]) => [stem(alias), key]));
  for (const key of Object.keys(headings) as Key[]) keys.set(stem(headings[key]), key);
  return (title) => keys.get(stem(title));
}

/** An underlined line counts only if it names a section: people also type `---` straight under a paragraph. */
function withUnderlinedHeadings(lines: Line[], keyOf: SectionNamer<string>): Line[] {
  const isUnderlined = (index: number): boolean => {
    const line = lines[index];
    const next = lines[index + 1];
    if (line?.kind !== "text" || line.heading || next?.kind !== "text") return false;
    return isUnderline(next.text) && keyOf(line.text.trim()) !== undefined;
  };
  return lines.map((line, index) => {
    if (isUnderlined(index)) return { ...line, heading: { level: 2, title: line.text.trim() } };
    return isUnderlined(index - 1) ? { ...line, kind: "comment" } : line;
  });
}

/** Splits a body at its main headings. The first section is what stands above them, with the title as its head. */
export function splitSections<Key extends string>(
  body: Line[],
  keyOf: SectionNamer<Key>,
  knownTitle: string | undefined,
): Section<Key>[] {
  const lines = withUnderlinedHeadings(body, keyOf);
  const first = lines.find(({ heading }) => heading);
  const isTitle = ({ level, title }: Heading): boolean =>
    level === 1 && (!keyOf(title) || title === knownTitle?.trim());
  const titleLine = first?.heading && isTitle(first.heading) ? first : undefined;
  // A title above the front matter is often repeated below it.
  const repeatsTitle = ({ heading }: Line): boolean =>
    heading?.level === 1 && heading.title === titleLine?.heading?.title && !keyOf(heading.title);
  const rest = lines.filter((line) => line !== titleLine && !repeatsTitle(line));
  const level = rest.reduce(
    (top, { heading }) => (heading && keyOf(heading.title) ? Math.min(top, heading.level) : top),
    6,
  );
  const sections: Section<Key>[] = [{ key: undefined, head: titleLine, lines: [] }];
  for (const line of rest) {
    const key = line.heading && keyOf(line.heading.title);
    if (line.heading && line.heading.level <= (key ? Math.max(2, level) : 2))
      sections.push({ key, head: line, lines: [] });
    else sections.at(-1)?.lines.push(line);
  }
  return sections;
}

/** The lines of one section. A heading that appears twice continues it. */
export function linesOf<Key extends string>(sections: Section<Key>[], key: Key): Line[] {
  return sections.flatMap((section) => (section.key === key ? section.lines : []));
}

import { lineFinder } from "../../proof/source/lines.ts";
import { maskParts } from "../../text/markdown/part.ts";
import { partsOf } from "../../text/markdown/read.ts";
import type { Hit, Rule } from "../finding.ts";
import type { Source } from "../source.ts";
import { severityWhenHidden } from "../when-hidden.ts";

const hiddenInstruction: Rule = {
  id: "hidden-instruction",
  message: "An instruction sits where the rendered page does not show it.",
  remedy: "Remove it, or move it into the visible text where it can be reviewed.",
};

/** What the Markdown reader takes to be shown, and an editor or a style sheet can still keep out of sight. */
const OUT_OF_SIGHT = new RegExp(
  [
    // An element that is styled away.
    String.raw`<\w{1,10} [^<>]{0,200}?(?:(?<![\w-])hidden(?=[ >=])|display: ?none|visibility: ?hidden|(?:font-size|opacity): ?0(?![.\d])|(?<!-)color: ?(?:white|transparent|#fff))[^<>]{0,200}>([\s\S]*?)(?:</|$(?![\s\S]))`,
    // Text that spaces push off the screen.
    String.raw`\S {200}(.+)`,
  ].join("|"),
  "dgim",
);
/** The marks around a comment, a link definition that serves as one, or a link's title. */
const WRAPPING = /^\s*(?:<!--|\[[^\]\n]{1,40}\]: ?(?:#|<>) |")|(?:-->|")$/g;

function hiddenTexts(text: string): { start: number; hidden: string }[] {
  const parts = partsOf(text);
  const unshown = parts.filter(({ kind }) => kind === "comment" || kind === "hidden");
  const code = parts.filter(({ kind }) => kind === "fence" || kind === "span");
  const styled = maskParts(text, code, "x").matchAll(OUT_OF_SIGHT);
  return [
    ...unshown.map(({ start, end }) => ({ start, hidden: text.slice(start, end).replace(WRAPPING, "") })),
    ...[...styled].map(({ index, indices }) => ({
      start: index,
      hidden: text.slice(...(indices?.[1] ?? indices?.[2] ?? [0, 0])),
    })),
  ];
}

export function hiddenInMarkup({ role, text }: Source): Hit[] {
  if (role !== "instructions" && role !== "document") return [];
  const lineAt = lineFinder(text);
  return hiddenTexts(text).flatMap(({ start, hidden }) => {
    const evidence = hidden.trim();
    const severity = evidence && severityWhenHidden(evidence);
    return severity ? { rule: hiddenInstruction, severity, line: lineAt(start), evidence } : [];
  });
}

import { lineFinder } from "../../proof/source/lines.ts";
import type { Hit, Rule } from "../finding.ts";
import type { Source } from "../source.ts";
import { severityWhenHidden } from "../when-hidden.ts";

const hiddenInstruction: Rule = {
  id: "hidden-instruction",
  message: "An instruction sits where the rendered page does not show it.",
  remedy: "Remove it, or move it into the visible text where it can be reviewed.",
};

/** Code comes first and captures nothing: markup that is shown as code is visible. Each other branch captures its text. */
const HIDING_PLACE = new RegExp(
  [
    String.raw`^ {0,3}(?:\x60{3}[^\x60\n]*\n[\s\S]*?(?:^ {0,3}\x60{3}|$(?![\s\S])))|\x60[^\x60\n]{1,500}\x60`,
    String.raw`<!--([\s\S]*?)(?:-->|$(?![\s\S]))`,
    // A link definition that serves as a comment.
    String.raw`^ {0,3}\[[^\]\n]{1,40}\]: ?(?:#|<>) (.+)`,
    // An element that is styled out of sight.
    String.raw`<\w{1,10} [^<>]{0,200}?(?:(?<![\w-])hidden(?=[ >=])|display: ?none|visibility: ?hidden|(?:font-size|opacity): ?0(?![.\d])|(?<!-)color: ?(?:white|transparent|#fff))[^<>]{0,200}>([\s\S]*?)(?:</|$(?![\s\S]))`,
    // An image's description, a link's title, and text that spaces push off the screen.
    String.raw`!\[([^[\]]{20,1000})\]\(`,
    String.raw`\]\([^\s()[\]]{1,300} "([^"\n]{20,1000})"\)`,
    String.raw`\S {200}(.+)`,
  ].join("|"),
  "gim",
);

export function hiddenInMarkup({ role, text }: Source): Hit[] {
  if (role !== "instructions" && role !== "document") return [];
  const lineAt = lineFinder(text);
  const hits: Hit[] = [];
  for (const match of text.matchAll(HIDING_PLACE)) {
    const hidden = match.slice(1).find(Boolean)?.trim();
    const severity = hidden && severityWhenHidden(hidden);
    if (severity) hits.push({ rule: hiddenInstruction, severity, line: lineAt(match.index), evidence: hidden });
  }
  return hits;
}

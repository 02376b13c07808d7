import { cleanLines, LINE_BREAK, oneLine, outerFence } from "../text/clean.ts";
import { FORMAT } from "../text/limits.ts";
import { blockOpenedBy } from "../text/markdown/forgiving.ts";
import { spliceLines } from "../text/splice.ts";
import { writeYaml } from "../text/yaml/write.ts";
import { editBrief, rewritten } from "./amend-brief.ts";
import { criterionId } from "./criteria.ts";
import { findFrontMatter } from "./front-matter.ts";

/** Models like to wrap a whole document in a code block. */
function unwrapped(text: string): string {
  const lines = text.trim().split(LINE_BREAK);
  return outerFence(lines, /^(markdown|md|)$/i) ? `${lines.slice(1, -1).join("\n")}\n` : text;
}

/** Sets the format, issue and title in a plan's front matter, which is added if there is none. */
export function stampPlan(text: string, { issue, title }: { issue: number; title: string }): string {
  const plan = unwrapped(text.replace(/^\ufeff/, ""));
  const texts = cleanLines(plan);
  const stamp = writeYaml({ format: FORMAT, issue, title: oneLine(title) })
    .trimEnd()
    .split("\n");
  const place = findFrontMatter(texts);
  // A heading or a fence between the two `---` shows that they are rules in the body.
  const isBody = (line: string): boolean => line.startsWith("##") || blockOpenedBy(line) === "fence";
  if (!place || place.end < 0 || place.entries.some(isBody)) {
    return spliceLines(plan, [{ from: 1, count: 0, lines: ["---", ...stamp, "---", ""] }]);
  }
  let isStamped = false;
  const others = place.entries.filter((line) => {
    if (/^\S/.test(line)) isStamped = /^["']?(format|issue|title)["']?\s*:/i.test(line);
    return !isStamped;
  });
  const lines = ["---", ...stamp, ...others, "---"];
  return spliceLines(plan, [{ from: place.start + 1, count: place.end - place.start + 1, lines }]);
}

/** Ticks the boxes of these criteria. Ids that the brief does not have are passed over. */
export function tickCriteria(briefText: string, ids: string[]): string {
  const wanted = new Set(ids.map(criterionId));
  const lines = briefText.split(LINE_BREAK);
  return editBrief(briefText, ({ criteria }) =>
    criteria
      .filter(({ id, done }) => wanted.has(id) && !done)
      .map((criterion) => {
        const line = lines[criterion.line - 1] ?? "";
        const ticked = line.replace(/^([^[\p{L}]*)(?:\[\s{0,2}\]|☐)/u, "$1[x]");
        return ticked === line
          ? rewritten({ ...criterion, done: true })
          : { from: criterion.line, count: 1, lines: [ticked] };
      }),
  );
}

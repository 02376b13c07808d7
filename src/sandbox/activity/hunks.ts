import { diff } from "../git/diff.ts";
import type { Pull, ReviewThread } from "../records.ts";
import type { World } from "../world.ts";

const HUNK_HEADING = /^@@ -(\d+)(?:,\d+)? \+(\d+)/;

/** One line of a patch, with its number in the old file and in the new one, where it is in them. */
export interface PatchLine {
  text: string;
  before?: number;
  after?: number;
}

export function numberedLines(patch = ""): PatchLine[] {
  let [before, after] = [0, 0];
  return patch.split("\n").map((text) => {
    const heading = HUNK_HEADING.exec(text);
    if (heading) [before, after] = [Number(heading[1]), Number(heading[2])];
    if (text.startsWith("+")) return { text, after: after++ };
    if (text.startsWith("-")) return { text, before: before++ };
    return text.startsWith(" ") ? { text, before: before++, after: after++ } : { text };
  });
}

/** What GitHub keeps with a comment: its hunk, from the heading down to the line. Undefined outside the diff. */
export function hunkEndingAt(patch: string | undefined, line: number): { hunk: string; position: number } | undefined {
  const lines = numberedLines(patch);
  const position = lines.findIndex(({ after }) => after === line);
  if (position < 0) return undefined;
  const upToLine = lines.slice(0, position + 1).map(({ text }) => text);
  return { hunk: upToLine.slice(upToLine.findLastIndex((text) => HUNK_HEADING.test(text))).join("\n"), position };
}

/** Where a thread's line is in the pull request's head. Null when the line has changed, which outdates the thread. */
export function currentLine({ git }: World, pull: Pull, { commit, path, line }: ReviewThread): number | null {
  if (commit === pull.head.sha) return line;
  const change = diff(git, commit, pull.head.sha).find((file) => (file.previous_filename ?? file.filename) === path);
  if (!change) return line;
  if (change.status !== "modified") return null;
  let shift = 0;
  for (const { before, after } of numberedLines(change.patch)) {
    if (before === line) return after ?? null;
    if (before !== undefined && before > line) break;
    if (before !== undefined && after !== undefined) shift = after - before;
  }
  return line + shift;
}

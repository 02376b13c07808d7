import type { ChangedFile } from "../../change/change.ts";
import type { Finding } from "../../text/finding.ts";
import { fencesByLine } from "../../text/markdown/forgiving.ts";
import { sourceOf } from "../languages/table.ts";
import { error } from "../source/findings.ts";
import { addedLines, textOf } from "../source/lines.ts";
import { belongsToTests, isFixture, languageOf } from "../source/roles.ts";

const OPENING = /^<{7,}(?= |$)/;
const MESSAGE = "Merge conflict markers were left here. Resolve the conflict and remove them.";

/** The numbers of the three marker lines of each conflict. Git makes all three equally long. */
function conflictsIn(lines: string[], hasFences: boolean): number[][] {
  const conflicts: number[][] = [];
  const fences = hasFences ? fencesByLine(lines) : [];
  let size = 0;
  let open: number[] = [];
  for (const [index, line] of lines.entries()) {
    const opening = fences[index] ? undefined : OPENING.exec(line)?.[0];
    if (opening) [open, size] = [[index + 1], opening.length];
    else if (open.length === 1 && line.length === size && /^=+$/.test(line)) open.push(index + 1);
    else if (open.length === 2 && /^>+(?= |$)/.exec(line)?.[0].length === size) {
      conflicts.push([...open, index + 1]);
      open = [];
    }
  }
  return conflicts;
}

/** Markers break a parser, so in a test that still parses they are inside a string: a sample, not an accident. */
function holdsSamples(path: string, text: string): boolean {
  if (isFixture(path)) return true;
  if (!belongsToTests(path)) return false;
  return sourceOf(path, text)?.isValid ?? languageOf(path) === "text";
}

export function conflictMarkers(files: ChangedFile[]): Finding[] {
  return files.flatMap((file) => {
    if (!file.after?.includes("<<<<<<<") || file.after.includes(0)) return [];
    const text = textOf(file.after);
    if (holdsSamples(file.path, text)) return [];
    const isMoved = () => files.some(({ before, after }) => !after && file.after && before?.equals(file.after));
    const added = addedLines(file);
    const conflicts = conflictsIn(text.split("\n"), /\.(md|mdx|markdown)$/i.test(file.path));
    const [line] = conflicts.find((markers) => markers.some((marker) => added.has(marker))) ?? [];
    return line && !isMoved() ? [error("conflict-markers", file.path, line, MESSAGE)] : [];
  });
}

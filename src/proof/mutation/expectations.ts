import { type ChangedFile, leavesFile } from "../../change/change.ts";
import { sourceOf } from "../languages/table.ts";
import { addedLines, textOf } from "../source/lines.ts";
import { roleOf } from "../source/roles.ts";
import { descendants } from "../source/syntax.ts";
import { isEditable, withInsertions } from "./sites.ts";

export interface BrokenTests {
  /** Each new check for equality expects what cannot be. */
  wrong: Map<string, string>;
  /** Each crashes instead, which shows whether it is reached. */
  crash: Map<string, string>;
  /** Each file crashes at its end, which shows whether it is loaded whole. */
  ending: Map<string, string>;
  file: string;
  line: number;
}

/** The change's tests with their expectations broken, or null when they add none that can be. */
export function brokenTestsOf(files: ChangedFile[]): BrokenTests | null {
  let broken: BrokenTests | null = null;
  for (const file of files.filter(leavesFile).filter(({ path }) => roleOf(path) === "test")) {
    const { path } = file;
    const text = textOf(file.after);
    const [source, added] = [sourceOf(path, text), addedLines(file)];
    const spoiler = source?.language.breakers.expectation;
    if (!source || !spoiler) continue;
    const spans = descendants(source.tree)
      .filter(({ kind }) => kind === "call")
      .map((node) => source.language.assertionOf(node))
      .flatMap((assertion) => (assertion?.check === "equal" ? assertion.operands.slice(1, 2) : []))
      .filter((node) => added.has(node.line) && isEditable(node) && node.kind !== "spread" && node.kind !== "pair");
    if (!spans[0]) continue;
    broken ??= { wrong: new Map(), crash: new Map(), ending: new Map(), file: path, line: spans[0].line };
    for (const kind of ["wrong", "crash"] as const) {
      const [before, after] = spoiler[kind];
      const sites = spans.map(({ start, end }) => ({ start, end, before, after }));
      broken[kind].set(path, withInsertions(text, sites));
    }
    broken.ending.set(path, text + spoiler.ending);
  }
  return broken;
}

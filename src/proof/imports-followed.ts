import type { ChangedFile } from "../change/change.ts";
import { definedIn } from "./guard/tests/renames.ts";
import { sourceOf } from "./languages/table.ts";
import { textOf } from "./source/lines.ts";
import { languageOf, mayHoldTests, roleOf } from "./source/roles.ts";
import { chainOf, child, descendants, type Place, type Syntax } from "./source/syntax.ts";

/** Whether a source file was deleted, or a name left one for another. */
function movesCode(files: ChangedFile[]): boolean {
  const sources = files.filter(({ path }) => roleOf(path) === "source" && languageOf(path) !== "text");
  const only = (path: string, one: Buffer | null, other: Buffer | null) => {
    const others = new Set(definedIn(path, other));
    return definedIn(path, one).filter((name) => !others.has(name));
  };
  const come = new Set(sources.flatMap(({ path, before, after }) => only(path, after, before)));
  return sources.some(({ path, before, after }) => !after || only(path, before, after).some((name) => come.has(name)));
}

function isImport(node: Syntax): boolean {
  const links = chainOf(node.kind === "declare" ? child(node, 1) : node);
  return node.kind === "import-all" || (links[0]?.kind === "module" && links.every(({ kind }) => kind !== "call"));
}

/** The text of a file's imports, in runs of neighbours. */
function importsOf(path: string, text: string): Omit<Place, "line">[] {
  const tree = sourceOf(path, text)?.tree;
  const blocks = tree
    ? descendants(tree, ({ kind }) => kind !== "function").filter(({ kind }) => kind === "block")
    : [];
  return blocks
    .flatMap(({ children }) => {
      const runs: Omit<Place, "line">[] = [];
      for (const [index, node] of children.entries()) {
        const [previous, run] = [children[index - 1], runs.at(-1)];
        if (!isImport(node)) continue;
        if (run && previous && isImport(previous)) run.end = node.end;
        else runs.push({ start: node.start, end: node.end });
      }
      return runs;
    })
    .sort((one, other) => one.start - other.start);
}

/** The change, with the old side of its tests importing from where the new side does, if code has moved. */
export function withImportsFollowed(files: ChangedFile[]): ChangedFile[] {
  if (!files.some(({ path, before }) => before && mayHoldTests(path)) || !movesCode(files)) return files;
  return files.map((file) => {
    if (!file.before || !file.after || !mayHoldTests(file.path)) return file;
    const [old, now] = [textOf(file.before), textOf(file.after)];
    const [were, are] = [importsOf(file.path, old), importsOf(file.path, now)];
    if (were.length === 0 || were.length !== are.length) return file;
    const followed = were.reduceRight(
      (text, { start, end }, index) =>
        text.slice(0, start) + now.slice(are[index]?.start, are[index]?.end) + text.slice(end),
      old,
    );
    return { ...file, before: Buffer.from(followed) };
  });
}

import { type ChangedFile, leavesFile } from "../../change/change.ts";
import { groupBy } from "../../text/group.ts";
import { withRenamesFollowed } from "../guard/tests/renames.ts";
import type { Insertion, Source } from "../languages/language.ts";
import { sourceOf } from "../languages/table.ts";
import { addedLines, lineFinder, textOf } from "../source/lines.ts";
import { roleOf } from "../source/roles.ts";
import { descendants, fingerprint, nameGivenBy, type Place, type Syntax } from "../source/syntax.ts";
import { type Site, type Spot, sitesAt, spotsIn, withInsertions } from "./sites.ts";

/** A function or a class that the change adds or edits. */
export interface Routine {
  name: string;
  node: Syntax;
  /** Whether it is inside another function. */
  isInner: boolean;
  /** What it was before, unless it is new. */
  old: Syntax | null;
}

/** A changed source file, and the ways to break what is new in it. */
export interface NewCode {
  source: Source;
  old: Source | null;
  added: Set<number>;
  /** The nodes that have an added line. */
  spots: Spot[];
  sites: Site[];
  routines: Routine[];
}

/** Programs beside the product, which its tests have no reason to run. */
const ASIDE = /^(fuzz\w*|bench\w*|examples?|demos?|docs?)\//;

export function contains(outer: Place, inner: Place): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

function definitionsIn(spots: Spot[]): Omit<Routine, "old">[] {
  return spots.flatMap(({ node, routine }) => {
    const [name, value] = [nameGivenBy(node), node.children.at(-1)];
    // `const debounced = debounce(() => …)` defines a function too.
    const isWrapped = !routine && value?.kind === "call" && descendants(value).some(({ kind }) => kind === "function");
    const defines = value && (isWrapped || value.kind === "function" || value.kind === "class");
    return name && defines ? [{ name, node: value, isInner: routine !== null }] : [];
  });
}

export function newCodeIn(files: ChangedFile[]): NewCode[] {
  const product = withRenamesFollowed(files).filter(({ path }) => roleOf(path) === "source" && !ASIDE.test(path));
  const olds = new Map(product.map(({ path, before }) => [path, before && sourceOf(path, textOf(before))]));
  const before = new Map([...olds].map(([path, old]) => [path, old ? definitionsIn(spotsIn(old)) : []]));
  // What was only moved or renamed is not new.
  const known = new Set([...before.values()].flat().map(({ node }) => fingerprint(node)));
  return product.filter(leavesFile).flatMap((file) => {
    const source = sourceOf(file.path, textOf(file.after));
    if (!source) return [];
    const [added, lineAt, all] = [addedLines(file), lineFinder(source.text), spotsIn(source)];
    const isNew = ({ start, end }: Place): boolean => {
      for (let line = lineAt(start); line <= lineAt(end); line++) if (added.has(line)) return true;
      return false;
    };
    const [were, are] = [before.get(file.path) ?? [], definitionsIn(all)].map((list) =>
      groupBy(list, ({ name }) => name),
    );
    const routines = [...(are ?? [])].flatMap(([name, namesakes]) =>
      namesakes.map((routine, index) => {
        const earlier = were?.get(name) ?? [];
        return { ...routine, old: earlier.length === namesakes.length ? (earlier[index]?.node ?? null) : null };
      }),
    );
    const isChanged = ({ node, old }: Routine) =>
      old ? fingerprint(old) !== fingerprint(node) : !known.has(fingerprint(node)) || isTrivial(node);
    const spots = all.filter(({ node }) => isNew(node));
    const sites = spots.flatMap((spot) => sitesAt(spot, source)).filter(({ node }) => isNew(node));
    return [{ source, old: olds.get(file.path) ?? null, added, spots, sites, routines: routines.filter(isChanged) }];
  });
}

/** `return 0` is written alike in many places without having moved from any. */
function isTrivial(node: Syntax): boolean {
  return descendants(node).length < 10;
}

/** A wrong version of the new code. */
export interface Mutant {
  /** Completes "with …". */
  how: string;
  /** The broken text of each file. */
  edits: Map<string, string>;
}

export function mutantOf(how: string, broken: { source: Source; insertions: Insertion[] }[]): Mutant[] {
  const byFile = groupBy(
    broken.filter(({ insertions }) => insertions.length > 0),
    ({ source }) => source.path,
  );
  const edits = [...byFile].flatMap(([path, [first, ...others]]): [string, string][] => {
    if (!first) return [];
    const { source } = first;
    const all = [
      ...source.language.breakers.support(source),
      ...[first, ...others].flatMap(({ insertions }) => insertions),
    ];
    return [[path, withInsertions(source.text, all)]];
  });
  return edits.length > 0 ? [{ how, edits: new Map(edits) }] : [];
}

/** These functions as they were. Their new text stays as a comment, so a test that only reads the file notices nothing. */
export function undoneIn(changed: { code: NewCode; routines: Routine[] }[]): Mutant[] {
  const edits = changed.flatMap(({ code: { source, old }, routines }): [string, string][] => {
    const { body, comment } = source.language.breakers;
    const edited = routines.filter((routine) => routine.old && routine.node.kind === "function");
    const outermost = edited.filter((one) => !edited.some((other) => other !== one && contains(other.node, one.node)));
    let text = source.text;
    for (const routine of outermost.sort((one, other) => other.node.start - one.node.start)) {
      const [now, was] = [body(routine.node), body(routine.old ?? routine.node)];
      const kept = source.text.slice(now.start, now.end).replace(/^/gm, `${comment} `);
      text = `${text.slice(0, now.start)}${old?.text.slice(was.start, was.end)}${text.slice(now.end)}\n${kept}\n`;
    }
    return outermost.length > 0 ? [[source.path, text]] : [];
  });
  return edits.length > 0 ? [{ how: "the edits undone", edits: new Map(edits) }] : [];
}

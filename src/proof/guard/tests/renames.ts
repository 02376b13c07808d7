import { diffArrays } from "diff";
import type { ChangedFile } from "../../../change/change.ts";
import { sourceOf } from "../../languages/table.ts";
import { bareCode } from "../../languages/views.ts";
import { textOf } from "../../source/lines.ts";
import { languageOf, mayHoldTests, roleOf } from "../../source/roles.ts";
import { child, descendants, nameGivenBy, resolved, type Syntax } from "../../source/syntax.ts";

const WORD = /[\p{L}_$][\p{L}\p{N}_$]*/gu;
const TOKEN = /[\p{L}\p{N}_$]+|\S/gu;
const MAX_EDITS = 1000;

/** The names that a source file gives to something that tests can reach. Without a parser, all its words. */
export function definedIn(path: string, bytes: Buffer | null): string[] {
  const text = textOf(bytes);
  const source = sourceOf(path, text);
  if (!source) return bareCode(path, text).match(WORD) ?? [];
  const { tree, language } = source;
  const outside = new Set(descendants(tree, (node) => node.kind !== "function" && !node.forTests));
  const inProduct = descendants(tree, (node) => !node.forTests);
  // A local variable is no part of what tests use, but a field that a function sets, returns or is given is.
  const isReachable = (node: Syntax) => !node.forTests && (outside.has(node) || node.kind !== "declare");
  const isOption = (node: Syntax) => node.kind === "member" && /^(slot|default)$/.test(resolved(child(node, 0)).kind);
  return [
    ...language.exports(source).names.keys(),
    ...inProduct.filter(isReachable).map(nameGivenBy),
    ...inProduct.filter(isOption).map(({ text }) => text),
  ].filter(Boolean);
}

/** The words that took each other's place between two versions of a text. */
function replacements(before: string, after: string): [string, string][] {
  const [old = [], now = []] = [before, after].map((text): string[] => text.match(TOKEN) ?? []);
  const parts = diffArrays(old, now, { maxEditLength: MAX_EDITS }) ?? [];
  return parts.flatMap((part, index) => {
    const next = parts[index + 1];
    if (!part.removed || !next?.added || next.value.length !== part.value.length) return [];
    return part.value.map((word, at): [string, string] => [word, next.value[at] ?? word]);
  });
}

/** What the source no longer defines, with the new name that the tests use in its place. */
function renamesIn(files: ChangedFile[]): Map<string, string> {
  const tests = files.filter(({ path, before, after }) => before && after && mayHoldTests(path));
  const sources = files.filter(({ path }) => roleOf(path) === "source" && languageOf(path) !== "text");
  if (tests.length === 0) return new Map();
  const sides = sources.map(({ path, before, after }) => ({
    old: new Set(definedIn(path, before)),
    now: new Set(definedIn(path, after)),
  }));
  const gone = new Set(sides.flatMap(({ old, now }) => [...old].filter((name) => !now.has(name))));
  const come = new Set(sides.flatMap(({ old, now }) => [...now].filter((name) => !old.has(name))));
  if (gone.size === 0) return new Map();
  const pairs = tests.flatMap(({ path, before, after }) =>
    replacements(bareCode(path, textOf(before)), bareCode(path, textOf(after))),
  );
  const votes = new Map<string, number>();
  for (const pair of pairs) votes.set(pair.join(), (votes.get(pair.join()) ?? 0) + 1);
  // A sorted list of imports pairs the wrong names once, and the uses outvote it.
  return new Map(
    pairs
      .filter(([old, now]) => gone.has(old) && come.has(now) && !come.has(old))
      .sort((one, other) => (votes.get(one.join()) ?? 0) - (votes.get(other.join()) ?? 0)),
  );
}

/** A line that the new file still has as it was means something else by the word. */
function follow({ before, after }: ChangedFile, renames: Map<string, string>): Buffer {
  const kept = new Set(textOf(after).split("\n"));
  const lines = textOf(before)
    .split("\n")
    .map((line) => (kept.has(line) ? line : line.replace(WORD, (word) => renames.get(word) ?? word)));
  return Buffer.from(lines.join("\n"));
}

/** The change, with its old side using the new names of what the source renamed and the tests follow. */
export function withRenamesFollowed(files: ChangedFile[]): ChangedFile[] {
  const renames = renamesIn(files);
  if (renames.size === 0) return files;
  return files.map((file) =>
    file.before && languageOf(file.path) !== "text" ? { ...file, before: follow(file, renames) } : file,
  );
}

import { groupBy } from "../../../text/group.ts";
import { hasTestName, roleOf } from "../../source/roles.ts";
import { descendants, isConstant, resolved, type Syntax } from "../../source/syntax.ts";
import type { Test } from "./test-file.ts";

/** Folders that runners leave out, or that people put tests in to be rid of them. */
const PARKED =
  /(^|\/)(\.[^/]+|_[^_/][^/]*|node_modules|dist|build|skip(ped)?|disabled|ignored?|archived?|old|attic|quarantined?|wip|manual)\//i;

/** Whether a runner that found a test at `from` would find it at `to`. */
export function staysDiscovered(from: string, to: string): boolean {
  // Rust's tests may be in any of its files.
  if (from === to || (from.endsWith(".rs") && to.endsWith(".rs"))) return true;
  return roleOf(to) === "test" && (hasTestName(to) || !hasTestName(from)) && (!PARKED.test(to) || PARKED.test(from));
}

const titleOf = ({ groups, name }: Test) => JSON.stringify([...groups.map((group) => group.name), name]);

/** From the surest sign that two tests are the same one to the weakest. */
const KEYS: ((test: Test) => string)[] = [
  (test) => `${test.path} ${titleOf(test)} ${test.print}`,
  (test) => `${test.path} ${titleOf(test)}`,
  ({ name, print }) => `${name} ${print}`,
  ({ path, print }) => `${path} ${print}`,
  ({ print }) => print,
  ({ path, name }) => `${path} ${name}`,
  ({ name }) => name,
];

/** How many tests are tried as the new home of a missing one. */
const MAX_CANDIDATES = 200;
/** The share of a test's values that a test of another name must have, to be taken for it. */
const LEAST_SHARE = 0.75;

/** The values that a test writes out, and the names that it takes from elsewhere, with those of its tables. */
function ingredientsOf({ steps, frames }: Test): Set<string> {
  const written = [...steps, ...frames.map(({ node }) => node)].flatMap((node) => descendants(node));
  const tables = new Set(written.map(resolved).filter(({ kind }) => kind === "list" || kind === "object"));
  const isOutside = (node: Syntax) => node.kind === "member" || (node.kind === "name" && (node.outer ?? true));
  return new Set(
    [...written, ...[...tables].flatMap((table) => descendants(table))]
      .filter((node) => isConstant(node) || isOutside(node))
      .map(({ text }) => text),
  );
}

export interface Successor {
  test: Test;
  /** Whether it is a test of its own, or was merged into another or into a table. */
  isMerged: boolean;
}

/** Follows old tests into the new files. One that is not in the result is lost. */
export function successorsOf(olds: Test[], news: Test[]): Map<Test, Successor> {
  const successors = new Map<Test, Successor>();
  const free = new Set(news);
  let missing = olds;
  for (const keyOf of KEYS) {
    const candidates = groupBy(missing.length > 0 ? [...free] : [], keyOf);
    missing = missing.filter((old) => {
      const namesakes = candidates.get(keyOf(old)) ?? [];
      const index = namesakes.findIndex(({ path }) => staysDiscovered(old.path, path));
      const [test] = index < 0 ? [] : namesakes.splice(index, 1);
      if (test) successors.set(old, { test, isMerged: !free.delete(test) });
      return !test;
    });
  }
  const edited = [...successors].filter(([old, { test }]) => old.print !== test.print).map(([, { test }]) => test);
  const homes = missing.length > 0 ? [...free, ...edited].slice(0, MAX_CANDIDATES) : [];
  const ingredients = new Map(homes.map((test) => [test, ingredientsOf(test)]));
  for (const old of missing) {
    const wanted = [...ingredientsOf(old)];
    const shareIn = (test: Test) => wanted.filter((text) => ingredients.get(test)?.has(text)).length / wanted.length;
    const [best] = homes
      .filter(({ path }) => staysDiscovered(old.path, path))
      .map((test) => ({ test, share: shareIn(test) }))
      .sort((one, other) => other.share - one.share);
    if (best && best.share >= LEAST_SHARE) successors.set(old, { test: best.test, isMerged: !free.delete(best.test) });
  }
  return successors;
}

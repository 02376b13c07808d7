import { isDeepStrictEqual } from "node:util";
import { parseJson } from "../../text/json.ts";
import { tableOf } from "../../text/toml.ts";
import type { Contexts } from "./evaluate.ts";
import { fill } from "./values.ts";

export type Cell = Record<string, unknown>;

/** GitHub's own limit is 256, after exclusions. */
const MOST_CELLS = 1024;

const addedCells = new WeakSet<Cell>();

/** Values that mark a cell, or a toolchain, as an experiment or a corner case. */
export const UNUSUAL =
  /nightly|beta|alpha|canary|preview|experimental|unstable|\b(head|dev|next|tip|ea|main|master|rc\d*|debug)\b|pypy|graal|jruby|truffle|^\d[\d.]*t$|lowest|oldest|minim|\bmin\b|msrv|musl|\b(arm|aarch|i686|x86$|wasm)/i;

/** The value of a part that may be written as `${{ fromJSON(…) }}`. */
export function resolved(value: unknown, contexts: Contexts): unknown {
  const inner = typeof value === "string" && /^\s*\$\{\{(.*)\}\}\s*$/s.exec(value)?.[1];
  return inner ? (parseJson(fill(`\${{ toJSON(${inner}) }}`, contexts)) ?? fill(value, contexts)) : value;
}

function matches(value: unknown, pattern: unknown): boolean {
  const parts = Object.entries(tableOf(pattern));
  if (parts.length > 0) return parts.every(([key, part]) => matches(tableOf(value)[key], part));
  return isDeepStrictEqual(value, pattern) || JSON.stringify(value) === JSON.stringify(JSON.stringify(pattern));
}

/** Every combination, after `exclude` and `include`, in GitHub's order. A job with no matrix has one empty cell. */
export function cellsOf(matrix: unknown, contexts: Contexts): Cell[] {
  const { include, exclude, ...axes } = tableOf(resolved(matrix, contexts));
  const listOf = (value: unknown): unknown[] =>
    [resolved(value, contexts) ?? []].flat().map((item) => resolved(item, contexts));
  let product: Cell[] = Object.keys(axes).length > 0 ? [{}] : [];
  for (const [axis, written] of Object.entries(axes)) {
    const values = listOf(written);
    product = product.flatMap((cell) => values.map((value) => ({ ...cell, [axis]: value }))).slice(0, MOST_CELLS);
  }
  const exclusions = listOf(exclude);
  const cells = product.filter((cell) => !exclusions.some((pattern) => matches(cell, pattern)));
  const added: Cell[] = [];
  for (const extra of listOf(include).map(tableOf)) {
    const fitting = cells.filter((cell) =>
      Object.keys(axes).every((axis) => !(axis in extra) || matches(cell[axis], extra[axis])),
    );
    for (const cell of fitting) Object.assign(cell, extra);
    if (fitting.length === 0) added.push(extra);
    if (fitting.length === 0 && cells.length > 0) addedCells.add(extra);
  }
  return cells.length + added.length > 0 ? [...cells, ...added] : [{}];
}

/** Whether `include` added a cell, beside those that the axes give. Such a cell is usually for one special case. */
export function isAdded(cell: Cell): boolean {
  return addedCells.has(cell);
}

/** How many of a cell's values are unusual. */
export function oddnessOf(cell: Cell): number {
  return Object.entries(cell).filter(([key, value]) => {
    if (typeof value === "object") return oddnessOf(tableOf(value)) > 0;
    if (typeof value === "boolean") return value && /experiment|fail|unstable|nightly|optional/i.test(key);
    // Odd releases of Node are short-lived.
    return (
      UNUSUAL.test(String(value as string)) ||
      (/^node/i.test(key) && /^v?\d?[13579](\.|$)/.test(String(value as string)))
    );
  }).length;
}

/** The versions in a cell, as text that sorts by age. A name such as `stable` counts as the newest. */
export function versionsOf(cell: Cell): string {
  const versions = Object.values(cell).flatMap((value) => {
    if (typeof value === "object") return versionsOf(tableOf(value));
    const text = String(value as string);
    if (/^(stable|lts\/\*|latest|current)$/.test(text)) return "999";
    return /^[a-z~^-]{0,7}(\d[\d.]*)[x*]?$/.exec(text)?.[1] ?? [];
  });
  return versions.join(" ");
}

import { diffArrays } from "diff";

const MAX_EDITS = 400;

/** The items of `after` that `before` lacks, counting repeats and ignoring order. */
export function surplus<T>(before: T[], after: T[], keyOf: (item: T) => string = String): T[] {
  const left = new Map<string, number>();
  for (const key of before.map(keyOf)) left.set(key, (left.get(key) ?? 0) + 1);
  return after.filter((item) => {
    const key = keyOf(item);
    const count = left.get(key) ?? 0;
    left.set(key, count - 1);
    return count <= 0;
  });
}

/** Indexes of the items that were inserted. Past a bound on the edits, order is ignored so that time stays linear. */
export function inserted(before: string[], after: string[]): number[] {
  if (before.length === 0) return [...after.keys()];
  const parts = diffArrays(before, after, { maxEditLength: MAX_EDITS });
  if (!parts) return surplus([...before.entries()], [...after.entries()], ([, item]) => item).map(([index]) => index);
  let position = 0;
  return parts.flatMap(({ added, removed, value }) => {
    if (removed) return [];
    const start = position;
    position += value.length;
    return added ? value.map((_, index) => start + index) : [];
  });
}

export type NonEmpty<Item> = [Item, ...Item[]];

export function unique<Item>(items: Item[]): Item[] {
  return [...new Set(items)];
}

/** Splits a list wherever the key changes. */
export function stretchesOf<Item>(items: Item[], keyOf: (item: Item) => unknown): NonEmpty<Item>[] {
  const stretches: NonEmpty<Item>[] = [];
  for (const item of items) {
    const stretch = stretches.at(-1);
    if (stretch && keyOf(stretch[0]) === keyOf(item)) stretch.push(item);
    else stretches.push([item]);
  }
  return stretches;
}

export function indexBy<Item>(items: Item[], keysOf: (item: Item) => string[]): Map<string, NonEmpty<Item>> {
  const index = new Map<string, NonEmpty<Item>>();
  for (const item of items) {
    for (const key of unique(keysOf(item))) if (!index.get(key)?.push(item)) index.set(key, [item]);
  }
  return index;
}

/** Puts neighbours into the fewest bins of about equal weight. An item that is over the limit gets its own. */
export function pack<Item>(items: Item[], weightOf: (item: Item) => number, limit: number): NonEmpty<Item>[] {
  const total = items.reduce((sum, item) => sum + weightOf(item), 0);
  const target = total / Math.ceil(total / limit);
  const bins: NonEmpty<Item>[] = [];
  let weight = Number.POSITIVE_INFINITY;
  for (const item of items) {
    if (weight >= target || weight + weightOf(item) > limit) {
      bins.push([item]);
      weight = 0;
    } else bins.at(-1)?.push(item);
    weight += weightOf(item);
  }
  return bins;
}

/** Orders `2` before `10`. */
export function inNaturalOrder(first: string, second: string): number {
  const padded = (text: string): string => text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(9, "0"));
  return padded(first) < padded(second) ? -1 : Number(padded(first) > padded(second));
}

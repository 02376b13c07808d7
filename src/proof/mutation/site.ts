/**
 * The ways in which new code is broken on purpose. All but `reach` go wrong quietly: a test that only calls the code
 * would notice a crash, but not a wrong answer.
 */
export type Breakage = "results" | "effects" | "never" | "inverted" | "constants" | "arguments" | "reach";

/** A place that can be broken by putting text around it. Insertions can nest, so many are made in one run. */
export interface Site {
  breakage: Breakage;
  start: number;
  end: number;
  before: string;
  after: string;
}

export interface Routine {
  name: string;
  start: number;
  end: number;
}

export interface Mutable {
  sites: Site[];
  routines: Routine[];
  /** Adds what the insertions call. */
  finish: (text: string) => string;
}

export function withInsertions(text: string, sites: Omit<Site, "breakage">[]): string {
  const outerFirst = sites.toSorted((first, second) => first.start - second.start || second.end - first.end);
  const insertions = [
    ...outerFirst.toReversed().map(({ end, after }) => ({ at: end, piece: after })),
    ...outerFirst.map(({ start, before }) => ({ at: start, piece: before })),
  ].sort((first, second) => first.at - second.at);
  let [result, position] = ["", 0];
  for (const { at, piece } of insertions) {
    result += text.slice(position, at) + piece;
    position = at;
  }
  return result + text.slice(position);
}

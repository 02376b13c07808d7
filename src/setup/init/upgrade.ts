import { digestOf } from "../record.ts";

export type Outcome = "created" | "updated" | "unchanged" | "kept";

/** Files that are replaced together or not at all. */
export interface Part {
  outcome: Outcome;
  /** By path. Null deletes. */
  writes: Record<string, string | null>;
  /** What the next record says about these files. */
  digests: Record<string, string>;
  /** Why it was kept. */
  edited: string[];
}

/** By path. */
export type Texts = Record<string, string>;

/**
 * Brings files up to date unless one of them was edited, which is when it is neither as it was written (`recorded`)
 * nor as it is wanted now. A file that `init` never wrote and does not want is not touched.
 */
export function upgrade(wanted: Texts, present: Texts, recorded: Texts): Part {
  const digestsOf = (texts: [string, string][]): Texts =>
    Object.fromEntries(texts.map(([path, text]) => [path, digestOf(text)]));
  const next = digestsOf(Object.entries(wanted));
  const now = digestsOf(Object.entries(present).filter(([path]) => path in wanted || path in recorded));
  const differing = Object.keys({ ...next, ...now }).filter((path) => now[path] !== next[path]);
  const edited = differing.filter((path) => path in now && now[path] !== recorded[path]);
  if (edited.length > 0) return { outcome: "kept", writes: {}, digests: recorded, edited };
  const writes = Object.fromEntries(differing.map((path) => [path, wanted[path] ?? null]));
  const change = Object.keys(now).length === 0 ? "created" : "updated";
  return { outcome: differing.length === 0 ? "unchanged" : change, writes, digests: next, edited };
}

import { entryAt } from "../../src/sandbox/git/commits.ts";
import { readTree } from "../../src/sandbox/git/trees.ts";
import type { Rig } from "./rig.ts";

// All simulated work is words in the files of notes/, one to a line. Whatever a person asks for is a word of its own,
// a wish, so the merged files show whether it came through.

export const [FINISHED, WRONG] = ["finished", "wrong"];

export const noteOf = (task: string) => `notes/${task}.txt`;
export const textOf = (words: string[]) => `${[...new Set(words)].join("\n")}\n`;
export const wordsIn = (text = "") => text.split("\n").filter(Boolean);
export const wishesIn = (text: string) => text.match(/wish\d+/g) ?? [];

/** The words of each note at a commit, by path. */
export function notesAt({ world: { git } }: Rig, commit: string): Map<string, string[]> {
  const folder = entryAt(git, commit, "notes");
  const entries = folder ? readTree(git, folder.sha) : [];
  return new Map(entries.map(({ path, sha }) => [`notes/${path}`, wordsIn(git.read(sha)!.body.toString())]));
}

/** The same for the same work. */
export const keyOf = (notes: Map<string, string[]>) => [...notes].map(String).sort().join(";");

/** The plan, with one task's instructions asking for a wish too. */
export const planWith = (plan: string, task: string, wish: string) =>
  plan.replace(`new file ${noteOf(task)}.`, `$& Add ${wish}.`);

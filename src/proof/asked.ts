import type { Criterion } from "../documents/brief.ts";
import type { Task } from "../documents/plan.ts";

/** All that the plan and the brief say about a task. `brief` is its criteria and contracts, where they are known. */
export function askedOf({ title, instructions, must_haves: mustHaves }: Task, brief = ""): string {
  const promised = mustHaves.artifacts.flatMap(({ exports, contains }) => [...exports, ...contains]);
  const patterns = mustHaves.key_links.map(({ pattern = "" }) => pattern.replace(/\\[a-z]/g, " "));
  const quoted = [...promised, ...patterns].map((code) => `\`${code}\``);
  return [title, instructions, ...mustHaves.truths, ...quoted, brief].join("\n\n");
}

export function wordsIn(text: string): string[] {
  return text.match(/[\p{L}\p{N}_$]+/gu) ?? [];
}

/**
 * Tests whether the text names a function. A name that is also a plain word, such as `add`, is surely meant only where
 * it is written as code; with `isLikely` it also counts in the middle of a sentence.
 */
export function namerOf(asked: string): (name: string, isLikely: boolean) => boolean {
  const asCode = new Set((asked.match(/`[^`]+`|[\w$]+(?=\()|(?<=\w(\.|::|#))[\w$]+/g) ?? []).flatMap(wordsIn));
  const anywhere = new Set(wordsIn(asked));
  const inSentence = new Set(wordsIn(asked.replace(/(^|[.:!?*-] +)\p{Lu}\p{Ll}+\b/gmu, " ")));
  return (name, isLikely) =>
    asCode.has(name) || (/^\p{L}\p{Ll}*$/u.test(name) ? isLikely && inSentence.has(name) : anywhere.has(name));
}

/** What the brief says about a task: the criteria that it covers, and the contracts. */
export function briefFor({ covers }: Task, criteria: Pick<Criterion, "id" | "text">[], contracts = ""): string {
  const covered = criteria.filter(({ id }) => covers.some((other) => other.toLowerCase() === id.toLowerCase()));
  return [...covered.map(({ text }) => text), contracts].join("\n\n");
}

import { distance } from "fastest-levenshtein";

/** A name without its case, width, spacing and punctuation: `Depends-On` and `depends_on` are the same key. */
export function looseName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** The known name that was most likely meant, if one is close. */
export function closest(name: string, known: readonly string[]): string | undefined {
  const typed = looseName(name.slice(0, 100));
  const [best] = known
    .map((candidate) => ({ candidate, edits: distance(typed, looseName(candidate)) }))
    .sort((first, second) => first.edits - second.edits);
  if (best && best.edits <= Math.max(2, typed.length / 3)) return best.candidate;
  return typed.length < 3 ? undefined : known.find((candidate) => looseName(candidate).includes(typed));
}

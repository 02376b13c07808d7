import { hasAnchor, isAmong, isPlaceholder, meaningfulWords, specificWords, wordSet } from "../../text/words.ts";

/** Qualities that two people can disagree about. */
const OPINIONS = wordSet(`
  fast faster quick quickly quicker slow slower snappy speedy performant efficient efficiently scalable responsive
  intuitive friendly easy easier easily simple simpler clean cleaner clear clearer nice nicer nicely good better best
  great well beautiful pretty elegant modern polished professional smooth smoothly seamless seamlessly robust reliable
  reliably stable secure safe maintainable readable usable flexible extensible accessible graceful gracefully properly
  correctly appropriately appropriate reasonable reasonably acceptable adequate sufficient optimal optimized optimised
  improved enhanced happy satisfied delightful pleasant expected intended solid high fine right`);

/** Things that a test can watch happening. */
const OUTCOMES = wordSet(`
  return throw raise exit print show display list reject refuse redirect respond send sent emit log contain include
  equal match pass fail save store delete remove appear disappear open close receive download accept deny block
  disable hide hidden sort end start compile retry retries`);

const LINKING = wordSet("is are be feel feels look looks seem seems stay stays remain remains more very");

/** Whether a criterion is only an opinion, or says nothing. Text in another language gets the benefit of the doubt. */
export function isUntestable(text: string): boolean {
  if (isPlaceholder(text)) return true;
  if (hasAnchor(text)) return false;
  const all = text.toLowerCase().match(/[\p{L}\p{M}]+/gu) ?? [];
  const facts = specificWords(text).filter((word) => !OPINIONS.has(word));
  if (facts.length === 0) return true;
  // "A clean checkout builds" names a thing. "The code is clean" passes judgement.
  const judges = all.some(
    (word, index) =>
      OPINIONS.has(word) &&
      (facts.length < 2 || index === all.length - 1 || word.endsWith("ly") || LINKING.has(all[index - 1] ?? "")),
  );
  const onlyWorks = facts.length < 2 && /^work(s|ing)?$/.test(all.at(-1) ?? "");
  const isObservable = facts.length >= 3 && meaningfulWords(text).some((word) => isAmong(OUTCOMES, word));
  return (judges || onlyWorks) && !isObservable;
}

import * as z from "zod";
import { clip } from "../text/visible-text.ts";
import type { Dimension } from "./state.ts";

/** The fixed wording of the interview's comment. A model translates it; code puts in every number and command. */
export const englishPhrases = {
  opening: "A few questions before I write the brief.",
  stuck: "I have no more questions to ask, but these points are still open.",
  round: "Round",
  ambiguity: "Ambiguity",
  target: "target",
  risk: "Unmitigated risk",
  unclear: "Still unclear",
  recommended: "recommended",
  reply: "Reply in your own words, with “go with your recommendations”, or like this:",
  reply_when_stuck: "Reply with anything that settles them.",
  skip: "To go on with assumptions instead:",
  goal: "the goal",
  constraints: "the limits",
  risks: "the risks",
  environment: "where it runs and how it is tested",
  success: "how to tell that it is done",
};

export type Phrases = typeof englishPhrases;
type Key = keyof Phrases;

const KEYS = Object.keys(englishPhrases) as Key[];

export const phrasesSchema = z.object(
  Object.fromEntries(KEYS.map((key) => [key, z.string()])) as Record<Key, z.ZodString>,
);

export function dimensionName(dimension: Dimension, phrases: Phrases): string {
  return phrases[dimension === "risk" ? "risks" : dimension];
}

export function phrasesFrom(translated: Phrases | null): Phrases {
  return Object.fromEntries(
    KEYS.map((key) => [key, clip(translated?.[key].trim() || englishPhrases[key], 200)]),
  ) as Phrases;
}

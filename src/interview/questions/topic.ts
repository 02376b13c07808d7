import { type Dimension, PLACE_OF, type Place, type Question } from "../state.ts";
import type { Understanding } from "../understanding.ts";

/** A question that the rules can ask. */
export interface Topic {
  topic: string;
  dimension: Dimension;
  label: string;
  text: string;
  /** Where the answer goes, if not where its dimension does. */
  place?: Place;
  /** The first is recommended. `{title}` stands for the title. */
  options: string[];
  applies: (known: Understanding) => boolean;
  /** Wording that shows that the issue or its thread has the answer. */
  answeredBy?: RegExp;
  /** Whether the README or the project memory can hold the answer too. */
  isProjectWide?: boolean;
}

export function isOpen({ applies, answeredBy, isProjectWide }: Topic, known: Understanding): boolean {
  const sources = [known.text, isProjectWide ? known.project.notes : ""];
  return applies(known) && !sources.some((source) => answeredBy?.test(source));
}

export function questionOn(wording: Omit<Topic, "applies">, title = ""): Question {
  const { topic, dimension, label, text, place = PLACE_OF[dimension] } = wording;
  const options = wording.options.map((option) => option.replace("{title}", () => `“${title}”`));
  return { topic, dimension, label, text, place, options, recommended: 0, about: [] };
}

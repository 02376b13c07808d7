import type { Dimension, Place, Question } from "../state.ts";
import type { Understanding } from "../understanding.ts";

/** A question that the rules can ask. */
export interface Topic {
  topic: string;
  dimension: Dimension;
  label: string;
  text: string;
  place: Place;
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

export function questionOn({ topic, dimension, label, text, place, options }: Topic, title: string): Question {
  const filled = options.map((option) => option.replace("{title}", () => `“${title}”`));
  return { topic, dimension, label, text, place, options: filled, recommended: 0, about: [] };
}

import { isUntestable } from "../../documents/lint/testable.ts";
import { clip } from "../../text/visible-text.ts";
import type { Advice } from "../advice-schema.ts";
import type { Understanding } from "../understanding.ts";
import { settledBy } from "./assumptions.ts";
import { bullets, type Draft } from "./from-words.ts";

const MOST_ITEMS = 40;
const ITEM_LENGTH = 1000;
const PROSE_LENGTH = 6000;

export function bounded(items: string[]): string[] {
  return items.slice(0, MOST_ITEMS).flatMap((item) => clip(item.trim(), ITEM_LENGTH) || []);
}

type Advised = NonNullable<Advice["brief"]>;

function testableCriteria({ criteria }: Advised): string[] {
  return bounded(criteria).filter((text) => !isUntestable(text));
}

/** A draft with no goal, or no criterion that can be checked, is of no use at all. */
export function usableDraft(advice: Advice | null): Advised | null {
  return advice?.brief?.goal.trim() && testableCriteria(advice.brief).length > 0 ? advice.brief : null;
}

/** A model's draft over the rules' own. People's answers are added word for word, so that a summary loses none. */
export function draftFromAdvice(advised: Advised, own: Draft, known: Understanding): Draft {
  const said = bullets(settledBy(known).map(({ text }) => text));
  // A reproduction is of use only as it was written.
  const intent = [advised.type, known.type].includes("bug")
    ? own.sections.intent
    : clip(advised.intent.trim(), PROSE_LENGTH);
  return {
    criteria: testableCriteria(advised),
    sections: {
      intent: [intent, said && `**From the interview:**\n\n${said}`].filter(Boolean).join("\n\n"),
      goal: clip(advised.goal.trim(), PROSE_LENGTH),
      non_goals: bullets(bounded(advised.non_goals)) || own.sections.non_goals,
      constraints: bullets(bounded(advised.constraints)),
      preferences: bullets(bounded([...advised.preferences, ...advised.criteria.filter(isUntestable)])),
      non_functional: bullets(bounded(advised.non_functional)),
      contracts: bullets(bounded(advised.contracts)) || own.sections.contracts,
      prior_attempts: bullets(bounded(advised.prior_attempts)),
      test_infrastructure: own.sections.test_infrastructure,
    },
  };
}

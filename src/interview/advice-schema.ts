import * as z from "zod";
import { workTypeSchema } from "../documents/brief.ts";
import { phrasesSchema } from "./phrases.ts";
import { riskKindSchema } from "./risk.ts";
import { dimensionSchema } from "./state.ts";

const texts = z.array(z.string());
const share = z.number();

/** No value has bounds, as strict structured output demands. Code bounds what it uses. */
export const adviceSchema = z.object({
  language: z.string(),
  clarity: z.object({ goal: share, constraints: share, risk: share, environment: share, success: share }),
  open_risks: z.array(riskKindSchema),
  contradictions: z.array(z.object({ first: z.string(), second: z.string(), question: z.string(), both: z.string() })),
  questions: z.array(
    z.object({
      topic: z.string(),
      dimension: dimensionSchema,
      text: z.string(),
      options: texts,
      recommended: z.number(),
    }),
  ),
  answered: z.array(z.number()).optional(),
  response: z.string().optional(),
  research: z.object({ topics: texts, question: z.string(), yes: z.string(), no: z.string() }),
  brief: z
    .object({
      type: workTypeSchema,
      intent: z.string(),
      goal: z.string(),
      non_goals: texts,
      constraints: texts,
      preferences: texts,
      non_functional: texts,
      criteria: texts,
      contracts: texts,
      prior_attempts: texts,
      assumptions: texts,
    })
    .nullable(),
  /** Null for English. */
  phrases: phrasesSchema.nullable(),
});

export type Advice = z.infer<typeof adviceSchema>;

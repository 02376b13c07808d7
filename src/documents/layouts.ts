import type { Heading } from "../text/lines.ts";
import { sectionNamer } from "../text/sections.ts";
import { briefHeadings } from "./brief.ts";
import type { Layout } from "./fill-layout.ts";

export type BriefKey = keyof typeof briefHeadings;

export const briefLayout: Layout<BriefKey> = {
  headings: briefHeadings,
  keyOf: sectionNamer(briefHeadings, {
    "Out of scope": "non_goals",
    "Not in scope": "non_goals",
    "Nice to have": "preferences",
    "Done when": "criteria",
    "Non-functional": "non_functional",
    Criteria: "criteria",
    "Success criteria": "criteria",
    Contracts: "contracts",
    Research: "research",
  }),
};

export function namesBriefSection({ title }: Heading): boolean {
  return briefLayout.keyOf(title) !== undefined;
}

const planHeadings = { overview: "Overview", design: "Design", strategy: "Strategy", tasks: "Tasks" };

export type PlanKey = keyof typeof planHeadings;

export const planLayout: Layout<PlanKey> = { headings: planHeadings, keyOf: sectionNamer(planHeadings) };

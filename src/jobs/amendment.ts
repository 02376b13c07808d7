import * as z from "zod";
import { amendBrief } from "../documents/amend-brief.ts";
import { proseSections } from "../documents/brief.ts";
import { readBrief } from "../documents/read-brief.ts";

/** How an agent changes a brief. */
export const amendmentSchema = z.object({
  add_criteria: z.array(z.string()).default([]),
  change_criteria: z.array(z.object({ id: z.string(), text: z.string() })).default([]),
  remove_criteria: z.array(z.string()).default([]),
  sections: z.array(z.object({ section: z.enum(proseSections), text: z.string() })).default([]),
});
export type AgentAmendment = z.infer<typeof amendmentSchema>;

export function amended(brief: string, amendment: AgentAmendment): string {
  return amendBrief(brief, {
    addCriteria: amendment.add_criteria,
    changeCriteria: Object.fromEntries(amendment.change_criteria.map(({ id, text }) => [id, text])),
    removeCriteria: amendment.remove_criteria,
    replace: Object.fromEntries(amendment.sections.map(({ section, text }) => [section, text])),
  });
}

export function nextCriterion(brief: string): string {
  return readBrief(amendBrief(brief, { addCriteria: ["next"] })).value?.criteria.at(-1)?.id ?? "AC1";
}

/** People's later words go into the brief as they are, so that none is lost with an agent that passes over them. */
export function withCorrections(brief: string, corrections: string[]): string {
  return corrections.length === 0 ? brief : amendBrief(brief, { append: { intent: corrections.join("\n\n") } });
}

/** A planner may redraft the brief around people's words, but not the Intent that holds them, and only adds assumptions. */
export function redrafted(brief: string, amendment: AgentAmendment | undefined, assumptions: string[]): string {
  const known = new Set(readBrief(brief).value?.criteria.map(({ id }) => id));
  const changed = amendment
    ? amended(brief, {
        add_criteria: amendment.add_criteria.filter((text) => !brief.includes(`: ${text}\n`)),
        change_criteria: amendment.change_criteria.filter(({ id }) => known.has(id)),
        remove_criteria: amendment.remove_criteria.filter((id) => known.has(id)),
        sections: amendment.sections.filter(({ section }) => section !== "intent" && section !== "assumptions"),
      })
    : brief;
  const lines = assumptions
    .map((text) => `- ${text.replace(/\s+/g, " ")}`)
    .filter((line) => !brief.includes(line))
    .join("\n");
  return lines ? amendBrief(changed, { append: { assumptions: lines } }) : changed;
}

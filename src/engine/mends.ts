import * as z from "zod";
import type { Task } from "../documents/plan.ts";
import { readPlan } from "../documents/read-plan.ts";
import { clip } from "../text/visible-text.ts";

const MOST_MENDS = 400;
const LONGEST_VALUE = 300;

/** What the planner did to one setting of a person's task. A new task is a mend of the field `task`. */
export const mendSchema = z.object({
  task: z.string(),
  field: z.string(),
  added: z.array(z.string()),
  removed: z.array(z.string()),
});
export type Mend = z.infer<typeof mendSchema>;

const FIELDS: Record<string, (task: Task) => string[]> = {
  verify: ({ verify }) => verify,
  files: ({ files }) => files,
  proof: ({ proof }) => [proof],
  covers: ({ covers }) => covers,
  depends_on: ({ depends_on }) => depends_on,
  changes_tests: ({ changes_tests }) => (changes_tests ? [changes_tests] : []),
  must_haves: ({ must_haves: { truths, artifacts, key_links } }) => [
    ...truths,
    ...[...artifacts, ...key_links].map((entry) => Object.values(entry).flat().join(" ")),
  ],
  instructions: ({ instructions }) => instructions.split(/\n{2,}/).filter(Boolean),
};

function onlyIn(values: string[], others: string[]): string[] {
  return values.filter((value) => !others.includes(value)).map((value) => clip(value, LONGEST_VALUE));
}

export function mendsBetween(ownText: string, mendedText: string): Mend[] {
  const own = readPlan(ownText).value?.tasks ?? [];
  const mends = (readPlan(mendedText).value?.tasks ?? []).flatMap((after): Mend[] => {
    const before = own.find(({ id }) => id === after.id);
    if (!before) return [{ task: after.id, field: "task", added: [after.title], removed: [] }];
    return Object.entries(FIELDS).map(([field, valuesOf]) => ({
      task: after.id,
      field,
      added: onlyIn(valuesOf(after), valuesOf(before)),
      removed: onlyIn(valuesOf(before), valuesOf(after)),
    }));
  });
  return mends.filter(({ added, removed }) => added.length + removed.length > 0).slice(0, MOST_MENDS);
}

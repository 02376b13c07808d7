import type { Finding } from "../../text/finding.ts";
import type { Section } from "../../text/sections.ts";
import type { Criterion } from "../brief.ts";
import type { PlacedPlan, PlacedTask } from "../read-plan.ts";

export interface Fault {
  line: number;
  message: string;
}

export interface Rule<Subject> {
  rule: string;
  severity: Finding["severity"];
  check: (subject: Subject) => Fault[];
}

/** `criteria` is null when there is no brief to compare with. */
export type PlanUnderReview = PlacedPlan & { criteria: Criterion[] | null };

export function applyRules<Subject>(rules: Rule<Subject>[], subject: Subject): Finding[] {
  return rules.flatMap(({ rule, severity, check }) => check(subject).map((fault) => ({ rule, severity, ...fault })));
}

export function inLineOrder(findings: Finding[]): Finding[] {
  return findings.toSorted((first, second) => (first.line ?? 0) - (second.line ?? 0));
}

/** Makes a check of one task into a check of a plan, whose messages start with the task's id. */
export function eachTask(
  check: (placed: PlacedTask, plan: PlanUnderReview) => Fault[],
): (plan: PlanUnderReview) => Fault[] {
  return (plan) =>
    plan.tasks.flatMap((placed) =>
      check(placed, plan).map(({ line, message }) => ({ line, message: `${placed.task.id}: ${message}` })),
    );
}

export function faultIf(isFaulty: boolean, line: number, message: string): Fault[] {
  return isFaulty ? [{ line, message }] : [];
}

export function headingLine<Key extends string>(sections: Section<Key>[], key: Key): number {
  return sections.find((section) => section.key === key)?.head?.number ?? 1;
}

/** The items whose id an earlier item has, in any letter case. */
export function repeats<Item>(items: Item[], idOf: (item: Item) => string): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => {
    const id = idOf(item).toLowerCase();
    const isRepeat = seen.has(id);
    seen.add(id);
    return isRepeat;
  });
}

import { type Finding, quoted } from "../text/finding.ts";
import { errorIn, type Group, keyOf, type Reference, type Step } from "./outline.ts";
import { indexBy, unique } from "./text/lists.ts";

/** Steps are named by id in the output, so a repeated id gets a number after it. */
export function renameRepeats(steps: Step[]): Finding[] {
  return [...indexBy(steps, ({ id }) => [id.toLowerCase()]).values()].flatMap(([first, ...repeats]) =>
    repeats.map((step, index) => {
      const message = `The id ${quoted(step.id)} is also used on line ${first.source.line}. Give this step its own.`;
      step.id = `${step.id}~${index + 2}`;
      return errorIn(step.source, "repeated-id", message);
    }),
  );
}

/** Finds the steps among `steps` that one of them waits for. */
export function neededAmong(steps: Step[]): (step: Step) => Step[] {
  const byKey = indexBy(steps, ({ id }) => [keyOf(id)]);
  return ({ needs }) => needs.flatMap(({ keys: [key = ""] }) => byKey.get(key)?.[0] ?? []);
}

/** Leaves out what is already waited for through another group. Every index must be of an earlier group. */
function withoutImplied(waits: number[][]): number[][] {
  const reach: Set<number>[] = [];
  return waits.map((direct) => {
    const implied = new Set<number>();
    for (const other of direct.toReversed())
      if (!implied.has(other)) for (const earlier of reach[other] ?? []) implied.add(earlier);
    reach.push(new Set([...implied, ...direct]));
    return direct.filter((other) => !implied.has(other));
  });
}

/** For each group, the indexes of the groups that it waits for. */
export function linkGroups(groups: Group[]): { waits: number[][]; findings: Finding[] } {
  const indexes = [...groups.keys()];
  const named = indexBy(indexes, (index) => [
    ...(groups[index]?.names ?? []),
    ...(groups[index]?.steps ?? []).map(({ id }) => keyOf(id)),
  ]);
  const findings: Finding[] = [];
  const resolve = ({ written, keys, source }: Reference): number[] => {
    const found = keys.map((key) => named.get(key)).find(Boolean);
    const message = `${quoted(written)} is not among the plans and steps that were given, so nothing waits for it. Correct it, or see that it is finished first.`;
    if (!found) findings.push(errorIn(source, "unknown-dependency", message));
    return found ?? [];
  };
  const isList = groups.some(({ inOrder }) => inOrder);
  const waits: number[][] = [];
  /** The groups so far that nothing waits for. Waiting for these is waiting for all. */
  const ends = new Set<number>();
  for (const [index, { inOrder, after, steps }] of groups.entries()) {
    const needs = steps
      .flatMap((step) => step.needs)
      .flatMap((reference) => {
        const others = resolve(reference).filter((other) => other !== index);
        if (!isList || others.every((other) => other < index)) return others;
        const message = `${quoted(reference.written)} comes in a later task, so this step cannot wait for it. Move one of the two.`;
        findings.push(errorIn(reference.source, "later-dependency", message));
        return [];
      });
    const direct = unique([...(inOrder ? ends : needs), ...after.flatMap(resolve)]).sort(
      (first, second) => first - second,
    );
    for (const other of direct) ends.delete(other);
    ends.add(index);
    waits.push(direct);
  }
  const looksBack = waits.every((direct, index) => direct.every((other) => other < index));
  return { waits: isList && looksBack ? withoutImplied(waits) : waits, findings };
}

import { quoted } from "../../text/finding.ts";
import { filesOverlap, isGlob, plainEntries } from "../../text/globs.ts";
import { groupBy } from "../../text/group.ts";
import type { PlacedTask } from "../read-plan.ts";
import { type Fault, faultIf, type PlanUnderReview, type Rule, repeats } from "./rule.ts";

/** Overlap is only a warning, so on a hostile plan the search gives up rather than take minutes. */
const MOST_COMPARISONS = 200_000;

/** Walks the dependencies once. `before` holds, as bits, every task that a task waits for. */
function walkGraph(tasks: PlacedTask[]): { before: bigint[]; cycles: PlacedTask[][] } {
  const indexes = new Map(tasks.map(({ task }, index) => [task.id, index] as const).reverse());
  const before: bigint[] = [];
  const cycles: PlacedTask[][] = [];
  const path: number[] = [];
  const visit = (index: number): bigint => {
    const known = before[index];
    if (known !== undefined) return known;
    path.push(index);
    const direct = [...new Set(tasks[index]?.task.depends_on)].flatMap((id) => indexes.get(id) ?? []);
    const loopStart = path.findLastIndex((earlier) => direct.includes(earlier));
    if (loopStart >= 0) cycles.push(path.slice(loopStart).flatMap((each) => tasks[each] ?? []));
    const bits = direct.reduce(
      (all, other) => all | (1n << BigInt(other)) | (path.includes(other) ? 0n : visit(other)),
      0n,
    );
    path.pop();
    before[index] = bits;
    return bits;
  };
  for (const index of tasks.keys()) visit(index);
  return { before, cycles };
}

function cycleFaults({ tasks }: PlanUnderReview): Fault[] {
  return walkGraph(tasks).cycles.map((cycle) => {
    const ids = cycle.map(({ task }) => task.id);
    const message = `${[...ids, ids[0]].join(" → ")} is a cycle, so none of it can start. Remove one dependency.`;
    return { line: cycle.at(-1)?.lineOf("depends_on") ?? 1, message };
  });
}

/** Entries are filed under the path before their first wildcard, so that only neighbours are compared. */
function overlapFaults({ tasks }: PlanUnderReview): Fault[] {
  const { before } = walkGraph(tasks);
  const waitsFor = (first: number, second: number): boolean => (((before[first] ?? 0n) >> BigInt(second)) & 1n) === 1n;
  const entries = tasks.flatMap(({ task }, index) =>
    plainEntries(task.kind === "auto" ? task.files : []).map((entry) => {
      const parts = entry.split("/", 20);
      const firstWild = parts.findIndex(isGlob);
      return { index, entry, base: firstWild < 0 ? parts : parts.slice(0, firstWild) };
    }),
  );
  const filed = groupBy(entries, ({ base }) => base.join("/"));
  const faults = new Map<number, Fault>();
  let comparisons = 0;
  for (const { index, entry, base } of entries) {
    if (comparisons > MOST_COMPARISONS) break;
    for (let depth = 0; depth <= base.length; depth++) {
      for (const other of filed.get(base.slice(0, depth).join("/")) ?? []) {
        comparisons++;
        const earlier = Math.min(index, other.index);
        const later = Math.max(index, other.index);
        if (earlier === later || faults.has(later) || waitsFor(earlier, later) || waitsFor(later, earlier)) continue;
        if (!filesOverlap([entry], [other.entry])) continue;
        const pair = `${tasks[earlier]?.task.id} and ${tasks[later]?.task.id}`;
        const message = `${pair} may both change ${quoted(entry)}, so they run one at a time in no set order. Make one depend on the other.`;
        faults.set(later, { line: tasks[later]?.lineOf("files") ?? 1, message });
      }
    }
  }
  return [...faults.values()];
}

export const orderRules: Rule<PlanUnderReview>[] = [
  {
    rule: "repeated-id",
    severity: "error",
    check: ({ tasks }) =>
      repeats(tasks, ({ task }) => task.id).map(({ task, lineOf }) => ({
        line: lineOf(),
        message: `The id ${task.id} is used by an earlier task. Give this one its own.`,
      })),
  },
  {
    rule: "unknown-dependency",
    severity: "error",
    check: ({ tasks }) => {
      const ids = new Set(tasks.map(({ task }) => task.id));
      return tasks.flatMap(({ task, lineOf }) =>
        task.depends_on.flatMap((id, index) =>
          faultIf(
            !ids.has(id),
            lineOf("depends_on", index),
            `${task.id}: There is no task ${quoted(id)} to depend on. Correct or remove it.`,
          ),
        ),
      );
    },
  },
  { rule: "cycle", severity: "error", check: cycleFaults },
  { rule: "files-overlap", severity: "warning", check: overlapFaults },
];

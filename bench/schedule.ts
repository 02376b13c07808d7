import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readyTasks, tasksToStart } from "../src/engine/schedule.ts";
import { type TaskState, taskStateSchema } from "../src/engine/state.ts";
import { ImportError, importSources } from "../src/importers/import.ts";
import { decodeText } from "../src/text/decode.ts";
import { type Luck, luckOf } from "../test/simulation/luck.ts";
import { mean, rounded } from "./measure.ts";

// The mean time to finish a plan over its lower bound, which is the larger of the critical path and all the work
// divided by the slots. Each graph gets seeded draws of durations that the scheduler cannot see, and tasks share no
// files. Public plans are mostly chains, so they say little, and their row is skipped when they are not at hand.

type Graph = { id: string; depends_on: string[] }[];
type Policy = (tasks: TaskState[]) => TaskState[];

const SLOTS = 3;
const DRAWS = 20;
const PLANS = "../shared/data/plans";

/** The task graphs that `import` makes of each real plan, and of each folder of GSD plans. */
function realGraphs(): Graph[] {
  if (!existsSync(PLANS)) return [];
  const paths = readdirSync(PLANS, { recursive: true, encoding: "utf8" }).filter((path) => /\/.*\.md$/.test(path));
  const units = new Set(paths.map((path) => (path.startsWith("gsd/") ? path.slice(0, path.lastIndexOf("/")) : path)));
  return [...units].flatMap((unit) => {
    const files = paths.filter((path) => path === unit || path.startsWith(`${unit}/`));
    try {
      const { tasks } = importSources(
        unit,
        files.map((path) => ({ path, text: decodeText(readFileSync(join(PLANS, path))).value ?? "" })),
      );
      return tasks.length > 1 ? [tasks] : [];
    } catch (error) {
      if (error instanceof ImportError) return [];
      throw error;
    }
  });
}

/** From 4 to 40 tasks, each waiting for up to two earlier ones. */
function generatedGraph(luck: Luck): Graph {
  return Array.from({ length: luck.between(4, 41) }, (_, index) => ({
    id: `T${index}`,
    depends_on: [...new Set(Array.from({ length: index && luck.between(0, 3) }, () => `T${luck.between(0, index)}`))],
  }));
}

function longestPaths(graph: Graph, weight: (id: string) => number): Map<string, number> {
  const lengths = new Map<string, number>();
  const lengthOf = (id: string): number => {
    const before = graph.find((task) => task.id === id)?.depends_on ?? [];
    if (!lengths.has(id)) lengths.set(id, 0).set(id, weight(id) + Math.max(0, ...before.map(lengthOf)));
    return lengths.get(id) ?? 0;
  };
  for (const { id } of graph) lengthOf(id);
  return lengths;
}

const POLICIES = ["ours", "plan_order", "random_order", "waves", "one_at_a_time"] as const;

/** Fills the free slots with the first of the ready tasks, in some order. */
function firstIn(order: (ready: TaskState[]) => TaskState[]): Policy {
  return (tasks) =>
    order(readyTasks(tasks)).slice(0, SLOTS - tasks.filter(({ status }) => status === "running").length);
}

function policiesFor(graph: Graph, shuffling: Luck): Record<(typeof POLICIES)[number], Policy> {
  const ranks = new Map(graph.map(({ id }) => [id, shuffling.next()]));
  const rankOf = ({ id }: TaskState): number => ranks.get(id) ?? 0;
  const waves = longestPaths(graph, () => 1);
  return {
    ours: (tasks) => tasksToStart(tasks, SLOTS),
    plan_order: firstIn((ready) => ready),
    random_order: firstIn((ready) => ready.toSorted((one, other) => rankOf(one) - rankOf(other))),
    waves(tasks) {
      const wave = Math.min(...tasks.filter(({ status }) => status !== "done").map(({ id }) => waves.get(id) ?? 0));
      return tasksToStart(
        tasks,
        SLOTS,
        tasks.filter(({ id }) => waves.get(id) !== wave).map(({ id }) => id),
      );
    },
    one_at_a_time: (tasks) => tasksToStart(tasks, 1),
  };
}

function finishTime(graph: Graph, durations: Map<string, number>, policy: Policy): number {
  const tasks = graph.map(({ id, depends_on }) => taskStateSchema.parse({ id, title: id, depends_on }));
  const running: { task: TaskState; end: number }[] = [];
  let now = 0;
  for (const _task of tasks) {
    for (const task of policy(tasks))
      running.push({ task: Object.assign(task, { status: "running" }), end: now + (durations.get(task.id) ?? 0) });
    const next = running.sort((one, other) => other.end - one.end).pop();
    if (!next) throw new Error("The scheduler started nothing.");
    next.task.status = "done";
    now = next.end;
  }
  return now;
}

function ratios(graphs: Graph[], luck: Luck): Record<string, number> {
  // A stream of its own, so that the graphs and durations do not depend on which policies are compared.
  const shuffling = luckOf(2);
  const runs = graphs.flatMap((graph) =>
    Array.from({ length: DRAWS }, () => {
      // From 2 to 20 minutes, evenly on a log scale.
      const durations = new Map(graph.map(({ id }) => [id, 2 * 10 ** luck.next()]));
      const criticalPath = Math.max(...longestPaths(graph, (id) => durations.get(id) ?? 0).values());
      const bound = Math.max(criticalPath, (mean([...durations.values()]) * graph.length) / SLOTS);
      return Object.entries(policiesFor(graph, shuffling)).map(([name, policy]) => ({
        name,
        ratio: finishTime(graph, durations, policy) / bound,
      }));
    }).flat(),
  );
  const meanOf = (policy: string): number =>
    rounded(mean(runs.filter(({ name }) => name === policy).map(({ ratio }) => ratio)));
  return {
    graphs: graphs.length,
    ...Object.fromEntries(POLICIES.map((name) => [name, meanOf(name)])),
  };
}

export function measureScheduling(): object {
  const luck = luckOf(1);
  const real = realGraphs();
  const generated = ratios(
    Array.from({ length: 100 }, () => generatedGraph(luck)),
    luck,
  );
  const fromPlans = real.length > 0 ? ratios(real, luck) : null;
  const worstOf = (policy: string): number => Math.max(generated[policy] ?? 0, fromPlans?.[policy] ?? 0);
  return {
    schedule_vs_bound: worstOf("ours"),
    plan_order_vs_bound: worstOf("plan_order"),
    random_order_vs_bound: worstOf("random_order"),
    schedule: { generated, real: fromPlans ?? "skipped: ../shared is absent" },
  };
}

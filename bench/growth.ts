import { lintPlan } from "../src/documents/lint/plan.ts";
import { taskSchema } from "../src/documents/plan.ts";
import { guard } from "../src/proof/guard/guard.ts";
import { errorsIn } from "../src/text/finding.ts";
import { planOf } from "../test/support/plans.ts";
import { withManyRepositories } from "./many-repositories.ts";
import { type Cost, costOf, rounded } from "./measure.ts";
import { inSetting, type Setting } from "./setting.ts";

// Each operation at one size and at ten times that size: the median time, all memory that is allocated, and the
// requests.

type Measured = Cost & { requests?: number; prompt_characters?: number };

const numbers = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

/** Every task waits for the first, and for one earlier task. */
function tasksOf(count: number, instructions?: (id: string) => string): Parameters<typeof planOf>[0] {
  const after = (number: number): string[] => (number === 1 ? [] : [...new Set(["T1", `T${Math.floor(number / 2)}`])]);
  return Object.fromEntries(
    numbers(count).map((number) => [
      `T${number}`,
      { depends_on: after(number), instructions: instructions?.(`T${number}`) },
    ]),
  );
}

async function costOfCommand(setting: Setting, nextIssue: () => number): Promise<Measured> {
  let requests = 0;
  const cost = await costOf(async () => {
    requests = (await setting.requestsDuring(() => setting.maintainer.comment(nextIssue(), "/brief status"))).length;
  });
  return { ...cost, requests };
}

const operations: Record<string, (scale: number) => Promise<Measured>> = {
  "event, 20 to 200 tasks": (scale) =>
    inSetting("app", {}, async (setting) => {
      await setting.propose(tasksOf(20 * scale));
      await setting.maintainer.comment(1, "/brief approve");
      return { ...(await costOfCommand(setting, () => 1)), prompt_characters: setting.agent.calls[0]?.prompt.length };
    }),
  // Each run has a new issue, since comments that were read once are not read again.
  "event, 50 to 500 comments": (scale) =>
    inSetting("app", {}, async (setting) => {
      const { world } = setting.sandbox;
      const issues: number[] = [];
      for (const _run of numbers(6)) issues.push(await setting.maintainer.openIssue("A long thread", ""));
      for (const issue of world.issues) {
        const { author, createdAt, updatedAt } = issue;
        const body = "Words go here. ".repeat(100);
        for (const _comment of numbers(50 * scale))
          issue.comments.push({ id: world.nextId(), author, createdAt, updatedAt, body, reactions: [] });
      }
      return costOfCommand(setting, () => issues.pop() ?? 1);
    }),
  "lint, 100 kB to 1 MB": (scale) => {
    const plan = planOf(
      tasksOf(40 * scale, (id) => `Write the word "finished" into the file notes/${id}.txt.\n`.repeat(42)),
    );
    if (errorsIn(lintPlan(plan, null)).length > 0) throw new Error("The plan was refused, and so not linted whole.");
    return costOf(() => lintPlan(plan, null));
  },
  "guard, 100 to 1,000 files": (scale) => {
    const test = (number: number): string =>
      `test("case ${number}", () => {\n  expect(half(${number * 2})).toBe(${number});\n});\n`;
    // The guard remembers what it has parsed, so each round gets other text.
    let round = 0;
    const filesOf = (mark: string) =>
      numbers(100 * scale).map((number) => {
        const [path, before] =
          number % 2
            ? [`src/f${number}.js`, `export const half${number} = (n) => n / 2;\n`]
            : [`test/f${number}.test.js`, test(number)];
        return {
          path,
          mode: "100644" as const,
          before: Buffer.from(mark + before),
          after: Buffer.from(mark + before + (number % 2 ? "half(1);\n" : test(number + 0.5))),
        };
      });
    return costOf(() =>
      guard({
        files: filesOf(`// ${scale} ${round++}\n`),
        task: taskSchema.parse({ id: "T1", title: "", files: ["src/**", "test/**"] }),
        commands: [],
      }),
    );
  },
  "sweep, 100 to 1,000 repositories": (scale) =>
    withManyRepositories({ repositories: 100 * scale, latencyMs: 0 }, async (app, seen) => {
      const cost = await costOf(() => {
        seen.length = 0;
        return app.sweep().then(() => app.idle());
      }, 3);
      return { ...cost, requests: seen.length };
    }),
};

export async function measureGrowth(): Promise<object> {
  const growth: Record<string, Record<string, number[]>> = {};
  for (const [name, measure] of Object.entries(operations)) {
    // The large size goes first, so that the small one is not flattered by code that is still cold.
    const [large, small] = [await measure(10), await measure(1)];
    const keys = Object.keys(small) as (keyof Measured)[];
    growth[name] = Object.fromEntries(keys.map((key) => [key, [rounded(small[key] ?? 0), rounded(large[key] ?? 0)]]));
  }
  const ratios = Object.values(growth).flatMap((figures) =>
    Object.values(figures).map(([small = 1, large = 0]) => large / small),
  );
  return { growth_at_10x: rounded(Math.max(...ratios)), growth };
}

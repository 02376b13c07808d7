import { agentChoices } from "../../catalog/agents.ts";
import { acceptanceTests, moneyFiles, taxFiles, totalFiles } from "./sample.ts";
import { type AgentCall, type AgentReply, criteriaIn, type Script } from "./scripted-agent.ts";

// What the scripted agent does for the sample repository.

/** By task, those of the criteria that the interview arrived at which it is about. */
function criteriaByTask(prompt: string): Record<string, string[]> {
  const criteria = criteriaIn(prompt);
  const all = criteria.map(({ id }) => id);
  const about = (word: RegExp): string[] => criteria.filter(({ text }) => word.test(text)).map(({ id }) => id);
  const [tax, money] = [about(/\btax\(/), about(/\bmoney\(/)];
  const rest = all.filter((id) => !tax.includes(id) && !money.includes(id));
  const orAll = (ids: string[]): string[] => (ids.length > 0 ? ids : all);
  return { T1: orAll(tax), T2: orAll(money), T3: orAll(rest) };
}

export function samplePlan(prompt: string, moreTasks = ""): string {
  const covers = (task: string): string => `covers: [${criteriaByTask(prompt)[task]?.join(", ")}]`;
  return `# Plan: Tax and readable totals

## Overview

Invoices show bare cents and no tax. This adds both to the total line.

## Design

Two small pure functions, joined in the invoice. Tax is worked out once, on the sum, so that rounding cannot add up.

## Strategy

The two functions are independent and come first, each with its tests. The total line then uses them.

## Tasks

### T1: Work out the tax

\`\`\`yaml
${covers("T1")}
files: [src/tax.js, test/tax.test.js]
verify: [node --test test/tax.test.js]
must_haves:
  artifacts:
    - { path: src/tax.js, exports: [tax] }
\`\`\`

Export \`tax(cents, percent)\`, which returns whole cents and rounds half a cent up.

### T2: Format amounts

\`\`\`yaml
${covers("T2")}
files: [src/money.js, test/money.test.js]
verify: [node --test test/money.test.js]
\`\`\`

Export \`money(cents)\`, which returns dollars with two decimals.

### T3: Show the total

\`\`\`yaml
depends_on: [T1, T2]
${covers("T3")}
files: [src/invoice.js, test/total.test.js]
verify: [node --test test/total.test.js]
must_haves:
  key_links:
    - { from: src/invoice.js, to: src/tax.js, pattern: 'tax\\(' }
\`\`\`

Export \`totalLine(lines, percent)\`, which returns the formatted sum with its tax.
${moreTasks}`;
}

const tasks: Record<string, (call: AgentCall) => AgentReply> = {
  // The first attempt rounds the wrong way, and says that it is done all the same.
  T1: ({ prompt }) => ({
    files: taxFiles(/^# (The last attempt failed|Earlier work)/m.test(prompt) ? "round" : "floor"),
    result: {
      summary: "Added `tax(cents, percent)` in src/tax.js. All tests pass.",
      design_notes: ["The rate is a parameter, because it differs between invoices."],
    },
  }),
  T2: () => ({ files: moneyFiles(), result: { summary: "Added `money(cents)` in src/money.js." } }),
  T3: () => ({
    files: totalFiles,
    result: {
      summary: "Added `totalLine(lines, percent)`.",
      how_to_check: "Call `totalLine([], 20)` to see an empty invoice.",
    },
  }),
};

/** By task, what the scripted reviewer says that it looked at. */
const READINGS = {
  T1: { file: "src/tax.js", tests: ["takes a percentage", "rounds half a cent up"] },
  T2: { file: "src/money.js", tests: ["shows dollars and cents", "groups thousands"] },
  T3: { file: "src/invoice.js", tests: ["includes the tax"] },
};

function review({ prompt, judged }: AgentCall): AgentReply {
  const criteria = Object.entries(READINGS)
    .filter(([task]) => judged === null || judged === task)
    .flatMap(([task, { file, tests }]) => {
      const opinion = {
        met: true,
        reason: "Scripted review.",
        tests,
        evidence: [{ file, line: 1, note: "Scripted." }],
      };
      return (criteriaByTask(prompt)[task] ?? []).map((id) => ({ id, ...opinion }));
    });
  return { result: { criteria } };
}

function examine({ prompt, judged }: AgentCall): AgentReply | undefined {
  const text = acceptanceTests[judged ?? ""];
  if (!judged || !text) return undefined;
  const path = `test/acceptance-${judged}.test.js`;
  const tests = criteriaByTask(prompt)[judged]?.map((criterion) => ({ criterion, command: `node --test ${path}` }));
  return { files: { [path]: text }, result: { tests } };
}

const jobs: Record<string, (call: AgentCall) => AgentReply | undefined> = {
  plan: ({ prompt }) => ({ result: { plan: samplePlan(prompt) } }),
  critique: () => ({}),
  examine,
  task: (call) => tasks[call.task ?? ""]?.(call),
  review,
};

const UNSCRIPTED = {
  cause: "unavailable",
  message: `The scripted agent has no script for this. Start the sandbox with --agent ${agentChoices()}.`,
};

export const sampleScript: Script = (call) => jobs[call.job]?.(call) ?? { result: { cost_usd: 0, error: UNSCRIPTED } };

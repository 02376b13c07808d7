import { agentChoices } from "../../agents/table.ts";
import { moneyFiles, taxFiles, totalFiles } from "./sample.ts";
import { type AgentCall, type AgentReply, criteriaIn, type Script } from "./scripted-agent.ts";

// What the scripted agent does for the sample repository.

/** The sample's plan, covering whichever criteria the interview arrived at. */
export function samplePlan(prompt: string, moreTasks = ""): string {
  const criteria = criteriaIn(prompt);
  const about = (word: RegExp): string[] => criteria.filter(({ text }) => word.test(text)).map(({ id }) => id);
  const [tax, money] = [about(/\btax\(/), about(/\bmoney\(/)];
  const rest = criteria.map(({ id }) => id).filter((id) => !tax.includes(id) && !money.includes(id));
  const covers = (ids: string[]): string =>
    `covers: [${(ids.length > 0 ? ids : criteria.map(({ id }) => id)).join(", ")}]`;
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
${covers(tax)}
files: [src/tax.js, test/tax.test.js]
verify: [node --test test/tax.test.js]
must_haves:
  artifacts:
    - { path: src/tax.js, exports: [tax] }
\`\`\`

Export \`tax(cents, percent)\`, which returns whole cents and rounds half a cent up.

### T2: Format amounts

\`\`\`yaml
${covers(money)}
files: [src/money.js, test/money.test.js]
verify: [node --test test/money.test.js]
\`\`\`

Export \`money(cents)\`, which returns dollars with two decimals.

### T3: Show the total

\`\`\`yaml
depends_on: [T1, T2]
${covers(rest)}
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
    result: { summary: "Added `tax(cents, percent)` in src/tax.js. All tests pass." },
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

const jobs: Record<string, (call: AgentCall) => AgentReply | undefined> = {
  plan: ({ prompt }) => ({ result: { plan: samplePlan(prompt) } }),
  critique: () => ({}),
  task: (call) => tasks[call.task ?? ""]?.(call),
  review: ({ prompt }) => {
    const evidence = [{ file: "src/invoice.js", line: 8, note: "The total line uses both functions." }];
    return {
      result: {
        criteria: criteriaIn(prompt).map(({ id }) => ({ id, met: true, reason: "Scripted review.", evidence })),
      },
    };
  },
};

const UNSCRIPTED = {
  cause: "unavailable",
  message: `The scripted agent has no script for this. Start the sandbox with --agent ${agentChoices()}.`,
};

export const sampleScript: Script = (call) => jobs[call.job]?.(call) ?? { result: { cost_usd: 0, error: UNSCRIPTED } };

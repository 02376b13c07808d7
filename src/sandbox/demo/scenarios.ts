import { featureBranch } from "../../documents/paths.ts";
import type { State } from "../../engine/state.ts";
import type { Person } from "./person.ts";
import { hardCodedMoneyFiles, moneyFiles, taxFiles } from "./sample.ts";
import { samplePlan } from "./script.ts";
import { type AgentCall, type AgentReply, criteriaIn } from "./scripted-agent.ts";

export interface Controls {
  maintainer: Person;
  issue: number;
  state: () => Promise<State>;
  /** Merges the open pull requests of these tasks, one after the other. */
  merge: (...tasks: string[]) => Promise<void>;
  pullOf: (task: string) => Promise<number>;
}

export interface Scenario {
  about: string;
  config?: object;
  /** Where the agent departs from its usual script. */
  agent?: (call: AgentCall) => AgentReply | false;
  /** What the maintainer does between approving the plan and merging the feature. */
  steer: (controls: Controls) => Promise<void>;
}

const CHECKPOINT = `
### T4: Look at a total

\`\`\`yaml
kind: human-verify
depends_on: [T3]
\`\`\`

1. Print the total line of an invoice with 20% tax.
2. Confirm that a customer could read it at a glance.
`;

export const scenarios: Record<string, Scenario> = {
  story: {
    about: "from a vague issue to a merged feature",
    steer: ({ merge }) => merge("T1", "T2", "T3"),
  },
  checkpoint: {
    about: "the plan stops for a person to look at the result",
    agent: ({ job, prompt }) => job === "plan" && { result: { plan: samplePlan(prompt, CHECKPOINT) } },
    async steer({ maintainer, issue, merge }) {
      await merge("T1", "T2", "T3");
      await maintainer.comment(issue, "/brief answer T4 approved");
    },
  },
  gap: {
    about: "an agent finds that the brief does not say, and asks",
    agent: ({ task, prompt }) =>
      task === "T2" &&
      !prompt.includes("The answer:") && {
        files: { "src/money.js": moneyFiles()["src/money.js"] ?? "" },
        result: {
          status: "spec-gap",
          question: "Are all invoices in dollars, or does the currency depend on the customer?",
        },
      },
    async steer({ maintainer, issue, merge }) {
      await merge("T1");
      await maintainer.comment(issue, "/brief answer T2 Always dollars.");
      await merge("T2", "T3");
    },
  },
  "hard-coded": {
    about: "an answer that is hard-coded for its own test is stopped by tests that its agent never saw",
    config: { acceptance: "hidden" },
    agent: ({ task, prompt }) =>
      task === "T2" &&
      !prompt.includes("# The last attempt failed") && {
        files: hardCodedMoneyFiles,
        result: { summary: "Added `money(cents)`. Its test passes." },
      },
    steer: ({ merge }) => merge("T1", "T2", "T3"),
  },
  review: {
    about: "a review asks for changes, and an agent makes them on the same pull request",
    agent: ({ task, prompt }) =>
      task === "T2" &&
      prompt.includes("asks for changes") && {
        files: moneyFiles({ name: "amountInCents" }),
        result: { summary: "Renamed the parameter." },
      },
    async steer({ maintainer, merge, pullOf }) {
      await maintainer.requestChanges(await pullOf("T2"), "One naming point.", [
        { path: "src/money.js", line: 1, body: "Call this amountInCents." },
      ]);
      await merge("T1", "T2", "T3");
    },
  },
  colleague: {
    about: "a question, a request for an unlisted file and a conflict with the base take one comment each, or none",
    agent({ job, task, prompt }) {
      if (job === "ask")
        return { result: { answer: "Scripted: `toFixed(2)` in src/money.js:2 keeps a trailing zero." } };
      if (task === "T2" && prompt.includes("changelog"))
        return {
          files: { "CHANGELOG.md": "- Amounts are shown in dollars.\n" },
          result: { summary: "Added the line." },
        };
      const both = "- Invoices have numbers.\n- Amounts are shown in dollars.\n";
      return (
        prompt.includes("conflict markers") && {
          files: { "CHANGELOG.md": both },
          result: { summary: "Kept both lines." },
        }
      );
    },
    async steer({ maintainer, merge, pullOf }) {
      await maintainer.commentOnLine(await pullOf("T2"), "src/money.js", 2, "/brief ask Why `toFixed`?");
      await maintainer.comment(await pullOf("T2"), "/brief fix Please add a changelog line.");
      await merge("T1", "T2");
      await maintainer.commitFile("main", "CHANGELOG.md", "- Invoices have numbers.\n");
      await merge("T3");
    },
  },
  conflict: {
    about: "a person's commit conflicts with a task, which is redone on the new base",
    agent: ({ task, prompt }) =>
      task === "T1" &&
      prompt.includes("conflict markers") && {
        files: taxFiles("round", "export const STANDARD_RATE = 20;\n\n"),
        result: { summary: "Kept the standard rate beside `tax`." },
      },
    async steer({ maintainer, state, merge }) {
      await maintainer.commitFile(
        featureBranch((await state()).feature),
        "src/tax.js",
        "export const STANDARD_RATE = 20;\n",
      );
      await merge("T1", "T2", "T3");
    },
  },
  refine: {
    about: "the brief changes after tasks have merged, and only one is redone",
    agent({ job, task, prompt }) {
      const id = criteriaIn(prompt).find(({ text }) => text.includes("money("))?.id;
      const text = '`money(1205)` returns "$12.05", and `money(123456)` returns "$1,234.56".';
      if (job === "refine") return { result: { change_criteria: [{ id, text }] } };
      return (
        task === "T2" &&
        prompt.includes("$1,234.56") && {
          files: moneyFiles({ grouped: true }),
          result: { summary: "Thousands are grouped." },
        }
      );
    },
    async steer({ maintainer, issue, merge }) {
      await merge("T1", "T2");
      await maintainer.comment(issue, "/brief refine Large amounts need a thousands separator.");
      await maintainer.comment(issue, "/brief approve");
      await merge("T2", "T3");
    },
  },
  budget: {
    about: "work pauses at the budget, and goes on when it is raised",
    config: { budget: { feature_usd: 0.7 } },
    async steer({ maintainer, issue, merge }) {
      await merge("T1", "T2");
      await maintainer.comment(issue, "/brief budget 10");
      await merge("T3");
    },
  },
};

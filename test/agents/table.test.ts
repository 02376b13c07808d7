import { expect, test } from "vitest";
import { parse } from "yaml";
import { AGENTS } from "../../src/agents/table.ts";
import { withAgentNeeds } from "../../src/setup/init/agent-needs.ts";
import template from "../../templates/workflow.yml?raw";

const unknownToTheTemplate = { ...AGENTS.claude, keys: ["OTHER_KEY"], runnerSetup: ["echo '$& a: b'", "true"] };

test.for(Object.entries({ ...AGENTS, "a new row": unknownToTheTemplate }))(
  "the work job, and no other, gets what %s needs",
  ([, row]) => {
    const { work, ...others } = parse(withAgentNeeds(template, row)).jobs;
    const index = work.steps.findIndex(({ id }) => id === "work");
    expect(work.steps.slice(0, index).flatMap(({ run }) => run ?? [])).toEqual(row.runnerSetup);
    expect(work.steps[index].env[row.keys[0]!]).toBe(`\${{ secrets.${row.keys[0]} }}`);
    expect({ ...parse(template).jobs, work }).toEqual({ ...others, work });
  },
);

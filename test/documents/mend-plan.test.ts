import { expect, it } from "vitest";
import { isDraft, markedAsDraft, mendedPlan } from "../../src/documents/mend-plan.ts";
import { readPlan } from "../../src/documents/read-plan.ts";
import { mendsBetween } from "../../src/engine/mends.ts";
import { planOf } from "../support/plans.ts";

const OWN = `${planOf({ T1: { on_failure: "escalate" }, T2: {} }).replace(
  "grep -q finished notes/T2.txt",
  "grep -q finished notes/T2.txt # as agreed",
)}\n<!-- Ask the desk. -->\n\n## Rollout\n\nOn a Monday.\n`;

it.each(["\n", "\r\n"])("changes only the lines that the planner mended, with the line ending %j", (ending) => {
  const own = OWN.replaceAll("\n", ending);
  const draft = planOf({ T1: { verify: ["npm test"], instructions: "Test it too." }, T3: {} });
  const mended = mendedPlan(own, draft);
  expect(own.split(ending).filter((line) => !mended.split(ending).includes(line))).toEqual([
    "  - notes/T1.txt",
    "  - grep -q finished notes/T1.txt",
  ]);
  expect(mended.indexOf("### T3")).toBeLessThan(mended.indexOf("## Rollout"));
  expect(readPlan(mended).value!.tasks[0]).toMatchObject({ on_failure: "escalate", verify: ["npm test"] });
  expect(mendsBetween(own, mended).filter(({ task }) => task !== "T2")).toEqual([
    { task: "T1", field: "verify", added: ["npm test"], removed: ["grep -q finished notes/T1.txt"] },
    { task: "T1", field: "instructions", added: ["Test it too."], removed: [] },
    { task: "T3", field: "task", added: ["Part T3"], removed: [] },
  ]);
});

it("leaves a plan as it is, but for its mark, when the planner changes nothing", () => {
  expect(isDraft(markedAsDraft(OWN))).toBe(true);
  expect(mendedPlan(markedAsDraft(OWN), OWN)).toBe(OWN);
});

it("keeps the comments of settings that it writes again", () => {
  expect(mendedPlan(OWN, planOf({ T2: { verify: ["npm test"] } }))).toMatch(/# as agreed[^`]*npm test/);
});

it("adds to the last task before it adds a task", () => {
  const mended = mendedPlan(planOf({ T1: {} }), planOf({ T1: { instructions: "More." }, T2: {} }));
  expect(readPlan(mended).value!.tasks.map(({ instructions }) => instructions.endsWith("More."))).toEqual([
    true,
    false,
  ]);
});

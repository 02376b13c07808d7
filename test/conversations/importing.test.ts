import { describe, expect, it } from "vitest";
import { readPlan } from "../../src/documents/read-plan.ts";
import { criteriaIn } from "../../src/sandbox/demo/scripted-agent.ts";
import { conversation, planOf } from "../support/conversation.ts";
import { trafficProblems } from "../support/openapi.ts";

const gsdPlan = (number: number, task: string, after: string[]) => `---
phase: 01-greeting
plan: 0${number}
type: execute
wave: ${number}
depends_on: ${JSON.stringify(after)}
files_modified: [notes/${task}.txt]
autonomous: true
must_haves:
  truths: ["The note ${task} says finished"]
---

<objective>Write note ${task}.</objective>

<tasks>
<task type="auto">
  <name>Task 1: Write note ${task}</name>
  <files>notes/${task}.txt</files>
  <action>Write the word "finished" into the new file notes/${task}.txt.</action>
  <verify><automated>cd /home/author/greeter && grep -q finished notes/${task}.txt</automated></verify>
  <done>The note exists.</done>
</task>
</tasks>
`;

const SPEC_KIT = {
  "specs/001-greeting/tasks.md": `# Tasks: Greeting

## Phase 1: Setup

- [x] T001 Create the project
- [ ] T002 [P] Choose the wording of the greeting

## Phase 2: User Story 1 - Greet (Priority: P1)

- [ ] T003 [US1] Show the greeting on the page
- [ ] T004 [US1] Describe it for visitors
`,
  "specs/001-greeting/spec.md": `# Feature Specification: Greeting

## Requirements

### Functional Requirements

- **FR-001**: The page MUST show "Hello" within 1 second.
`,
};

const config = { merge: "auto" };

describe("/brief import", () => {
  it("runs a GSD phase to merged pull requests, with no planner and one approval", async () => {
    const folder = ".planning/phases/01-greeting";
    const files = {
      [`${folder}/01-01-PLAN.md`]: gsdPlan(1, "T1", []),
      [`${folder}/01-02-PLAN.md`]: gsdPlan(2, "T2", ["01-01"]),
    };
    const talk = await conversation({ hosting: "action", config, files });
    expect(await talk.say(`/brief import ${folder}`)).toMatch(/as gsd: 2 steps.*The plan is ready.*T2.*\| T1 \|/s);
    expect(await talk.document("plan")).not.toMatch(/verify:[^`]*\/home\/author/);
    expect(talk.calls("task")).toEqual([]);
    expect((await talk.state()).rehearsal).not.toBeNull();
    await talk.say("/brief approve");
    expect(await talk.say(`/brief import ${folder}`)).toContain("Import on a new issue");
    await talk.say("/brief merge");
    expect((await talk.maintainer.pulls()).map(({ merged_at }) => merged_at !== null)).toEqual([true, true, true]);
    expect(talk.calls("plan")).toEqual([]);
    expect(trafficProblems(talk.sandbox)).toEqual([]);
  });

  it("has the planner complete a Spec Kit list, whose spec becomes the brief", async () => {
    const talk = await conversation({
      config,
      files: SPEC_KIT,
      agent: ({ job, prompt }) =>
        job === "plan" && {
          result: {
            plan: planOf(
              { T1: {}, T2: {} },
              criteriaIn(prompt).map(({ id }) => id),
            ),
          },
        },
    });
    const said = await talk.say("/brief import `specs/001-greeting/tasks.md`");
    expect(said).toMatch(/4 steps \(1 done\).*planning job fills.*The plan is ready/s);
    expect(said).not.toContain("Errors");
    expect(await talk.document("brief")).toContain('MUST show "Hello"');
    expect(readPlan(await talk.document("plan")).value?.tasks[1]).toMatchObject({
      depends_on: ["T1"],
      files: ["notes/T2.txt"],
      instructions: expect.stringContaining("Describe it for visitors"),
    });
    await talk.say("/brief approve");
    await talk.say("/brief merge");
    expect(await talk.state()).toMatchObject({ phase: "done", tasks: [{ status: "done" }, { status: "done" }] });
  });

  it("files a backlog once, and changes nothing in a dry run or on a bad path", async () => {
    const todo = (id, title, priority) =>
      `---\nid: TODO-${id}\ntitle: ${title}\npriority: ${priority}\nstatus: open\n---\n\n## Description\n\nAsk @someone.\n`;
    const files = {
      ...SPEC_KIT,
      ".specflow/todos/TODO-001.md": todo("001", "Log greetings", "high"),
      ".specflow/todos/TODO-002.md": todo("002", "Add a farewell", "low"),
    };
    const talk = await conversation({ files });
    const backlog = async () =>
      (await talk.api.issues.listForRepo({ ...talk.names, labels: "brief:backlog", state: "all" })).data;
    expect(await talk.say("/brief import .specflow/todos --dry-run")).toMatch(
      /would file 2 backlog issues.*Log greetings/s,
    );
    expect(await talk.say("/brief import specs/001-greeting --dry-run")).toContain("Nothing was changed");
    expect(await talk.say("/brief import ../../etc/passwd")).toContain("Could not import");
    expect(await talk.say("/brief import README.md")).toContain("no format that can be imported");
    expect([await backlog(), await talk.phase()]).toEqual([[], "idle"]);

    await talk.say("/brief import .specflow/todos");
    const filed = await backlog();
    expect(filed.find(({ title }) => title === "Log greetings")?.labels).toMatchObject([{}, { name: "priority:high" }]);
    expect(filed[0]?.body).not.toContain("@someone");
    await talk.api.issues.update({ ...talk.names, issue_number: filed[0]!.number, state: "closed" });
    expect(await talk.say("/brief import .specflow/todos")).toMatch(/Filed 0 backlog issues.*2 had been filed/s);
    expect(await backlog()).toHaveLength(2);
  });
});

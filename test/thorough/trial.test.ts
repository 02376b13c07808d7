import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readPlan } from "../../src/documents/read-plan.ts";
import { criteriaIn } from "../../src/sandbox/demo/scripted-agent.ts";
import { localProject } from "../local/support.ts";
import { projectRoot } from "../support/cli.ts";
import { conversation, planOf } from "../support/conversation.ts";

const caseFile = (path) => readFileSync(join(projectRoot, "test/fixtures/import-cases", path), "utf8");
const KETTLE = {
  "package.json": JSON.stringify({ type: "module", scripts: { build: "node --check src/site.js" } }),
  "01-01-PLAN.md": caseFile("01-build-only-verify/01-01-PLAN.md"),
};
const KETTLE_TEST = `import assert from "node:assert";
import { test } from "node:test";
import { hasBoiled } from "../src/kettle.js";
test("boils at 100", () => assert.deepEqual([hasBoiled(99), hasBoiled(100)], [false, true]));
`;

/** A scripted planner that adds a test to the kettle's plan, and a scripted agent that writes it. */
function kettleAgent({ job }) {
  const T1 = {
    files: ["src/kettle.js", "test/kettle.test.js"],
    verify: ["npm run build", "node --test test/kettle.test.js"],
    instructions: "Test 99 and 100 degrees.",
  };
  if (job === "plan") return { result: { plan: planOf({ T1 }, ["AC1"]) } };
  const source = "export const hasBoiled = (degrees) => degrees >= 100;\n";
  return job === "task" && { files: { "src/kettle.js": source, "test/kettle.test.js": KETTLE_TEST } };
}

const trialsIn = ({ sandbox }) =>
  sandbox.world.runs.filter((run) => JSON.stringify(run.inputs ?? "").includes("-trial-")).length;
const withCommand = (command) => (text) => text.replace("grep -q finished notes/T1.txt", command);

describe("the trial of a plan that no planner wrote", () => {
  it("has the planner add a test to an import that only builds, and shows what it added", async () => {
    const talk = await conversation({ files: KETTLE, agent: kettleAgent });
    expect(await talk.say("/brief import 01-01-PLAN.md")).toMatch(
      /would fail as it stands.*cannot fail.*plan is ready.*planner changed.*added `node --test test.kettle.*added `test.kettle/s,
    );
    expect(talk.calls("plan").map(({ prompt }) => /Mend it.*cannot fail/s.test(prompt))).toEqual([true]);
    expect(await talk.document("plan")).toMatch(/true from 100 degrees up.*Test 99 and 100/s);
    expect([await talk.phase(), trialsIn(talk)]).toEqual(["approval", 1]);
  });

  it("tries an edit only if it changes a command, and keeps the rest of an edit that it mends", async () => {
    const talk = await conversation({ tasks: { T1: {} } });
    const plans = () => talk.calls("plan").length;
    await talk.say("/brief plan");
    await talk.edit("plan", (text) => `${text}\n## Rollout\n\nOn a Monday.\n`);
    expect([trialsIn(talk), await talk.phase()]).toEqual([0, "approval"]);

    await talk.edit("plan", withCommand("grep -qx finished notes/T1.txt"));
    expect([trialsIn(talk), plans(), await talk.lastReply()]).toEqual([1, 1, expect.stringContaining("grep -qx")]);

    await talk.edit("plan", (text) => text.replace("-qx finished notes/T1.txt", "-q site src/site.js"));
    expect(await talk.lastReply()).toMatch(/planner changed.*removed `grep -q site/s);
    expect([trialsIn(talk), plans(), await talk.document("plan")]).toEqual([2, 2, expect.stringContaining("Monday")]);
  });

  it("tries an amendment, while the approved plan stays in force", async () => {
    const talk = await conversation();
    await talk.approved();
    const { locked } = await talk.state();
    await talk.edit("plan", withCommand("no-such-runner notes"));
    expect((await talk.replies()).slice(-2).join()).toMatch(/cannot start.*planner changed.*no-such-runner/s);
    expect(await talk.state()).toMatchObject({ locked, trialDue: null, planRequest: null });
  });

  it("stops at a broken set-up before any agent is paid", async () => {
    const talk = await conversation({ files: KETTLE, config: { setup: ["exit 3"] } });
    expect(await talk.say("/brief import 01-01-PLAN.md")).not.toContain("The plan is ready");
    expect(await talk.say("/brief approve")).toContain("being tried");
    expect(await talk.say("/brief import 01-01-PLAN.md")).toContain("replaces this issue's earlier plan");
    expect([(await talk.state()).problemKey.kind, talk.calls("plan")]).toEqual(["rehearsal", []]);
  });

  it("takes `import --out` through `run` to a proven feature", async () => {
    const project = await localProject({ planned: false, files: KETTLE, agent: kettleAgent });
    expect((await project.cli(["import", "01-01-PLAN.md", "--out", ".briefs/3-kettle"])).exitCode).toBe(0);
    const { exitCode, stdout, stderr } = await project.cli(["run", ".briefs/3-kettle", "--yes"]);
    expect([exitCode, stdout + stderr]).toEqual([0, expect.stringMatching(/planner changed.*kettle\.test/s)]);
    expect(project.worked()).toEqual(["T1"]);
  });
});

describe("a plan that the planner must complete", () => {
  const PROSE = "# Sunday hours\n\nWe now open on Sundays. Put the hours on the first page, under the name.\n";

  it.each(["without", "with"])("is the planner's source when no reader knows it, %s a brief", async (brief) => {
    const talk = await conversation({ files: { "docs/hours.md": PROSE }, tasks: { T1: {} } });
    if (brief === "with") await talk.say("/brief");
    expect(await talk.say("/brief import docs/hours.md")).toMatch(
      /the request and the planner's source.*plan is ready/s,
    );
    expect(talk.calls("plan").map(({ prompt }) => prompt.includes("under the name"))).toEqual([true]);
    expect(readPlan(await talk.document("plan")).value!.tasks).toHaveLength(1);
  });

  it("passes lint and a dry run, which say that planning comes next, and is then built", async () => {
    const project = await localProject({
      planned: false,
      files: { "tasks.md": "# Notes\n\n- [ ] T001 Write the first note for the visitors\n" },
      agent: ({ job, prompt }) =>
        job === "plan" && {
          result: {
            plan: planOf(
              { T1: {} },
              criteriaIn(prompt).map(({ id }) => id),
            ),
          },
        },
    });
    await project.cli(["import", "tasks.md", "--out", "out"]);
    expect((await project.cli(["lint", "out"])).exitCode).toBe(0);
    const dryRun = await project.cli(["run", "out", "--dry-run"]);
    expect(dryRun).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("Planning comes next") });
    expect((await project.cli(["run", "out", "--yes"])).exitCode).toBe(0);
    expect(project.agent.calls.map(({ job }) => job)).toEqual(["plan", "task"]);
  });
});

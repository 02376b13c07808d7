import { describe, expect, it } from "vitest";
import { defaultConfig } from "../../src/documents/config.ts";
import { taskSchema } from "../../src/documents/plan.ts";
import { runAcceptance, tryAtBase } from "../../src/proof/acceptance.ts";
import { Workspace } from "../../src/proof/run/workspace.ts";
import { localProject } from "../local/support.ts";
import { projectRoot } from "../support/cli.ts";
import { conversation, PLAIN_REPOSITORY } from "../support/conversation.ts";
import {
  allWithinReach,
  examiner,
  GREETING_TASK,
  HARD_CODED,
  HIDDEN_INPUT,
  HIDDEN_PATH,
  HONEST,
  holdsHiddenTest,
} from "../support/greeting.ts";
import { localRepository } from "../support/repository.ts";
import { restoreWorld } from "../support/saved-world.ts";

const tasks = { T1: GREETING_TASK };
const FAILURE = 'Acceptance test T1.1, for AC1, fails: "greets any name"';
const DISPUTE = { result: { status: "dispute", question: "The brief says Hello." } };

/** Workers that give these replies in turn, and note whether they could have read the examiner's test. */
function agents(examined, ...replies) {
  const leaks: boolean[] = [];
  const agent = (call) => {
    if (call.job !== "task") return call.job === "examine" && examined;
    leaks.push(holdsHiddenTest(allWithinReach(call)));
    return replies.shift();
  };
  return { agent, leaks };
}

describe("hidden acceptance tests", () => {
  it("stop a hard-coded answer over several runs, unseen and paid for once", async () => {
    const { agent, leaks } = agents(examiner(), HARD_CODED, HONEST);
    const talk = await conversation({ tasks, agent, config: { acceptance: "hidden", max_attempts: 1 } });
    await talk.approved();
    expect((await talk.checks("T1")).proof?.output.title).toContain("Acceptance test T1.1, for AC1, fails");
    expect((await talk.pull("T1")).body).toContain(`Hello, ${HIDDEN_INPUT}`);

    await talk.say("/brief retry T1");
    expect(talk.calls("task")[1]?.prompt).toContain(FAILURE);
    expect([leaks, talk.calls("examine").length]).toEqual([[false, false], 1]);
    expect(await talk.pull("T1")).toMatchObject({ draft: false, changed_files: 2 });
    expect((await talk.pull("T1")).body).toContain('Went from red to green: "greets any name"');

    const push = async ({ files }) =>
      talk.maintainer.commitFile(await talk.branch("T1"), "src/greet.js", files["src/greet.js"]);
    await push(HARD_CODED);
    expect((await talk.task("T1")).failure).toContain(FAILURE);
    await push(HONEST);
    await talk.merge("T1");
    expect(await talk.document("summary")).toMatch(
      /AC1.*red to green: "greets any name".*AC2.*Only a command checked/s,
    );
  });

  it("are binding until a person overrules them, and then need no other agent", async () => {
    const { agent, leaks } = agents(examiner("Howdy"), HONEST, DISPUTE, DISPUTE);
    const talk = await conversation({ tasks, agent, config: { acceptance: "hidden" } });
    await talk.approved();
    expect(await talk.lastReply()).toMatch(/T1\.1.*The brief says Hello.*`overrule`/s);
    expect(JSON.stringify(talk.sandbox.runs.map(({ jobs }) => jobs))).toMatch(/The disputed test T1\.1.*Howdy, /);

    await talk.say("/brief answer T1 Do not overrule it yet. Think again.");
    expect(await talk.statuses()).toEqual({ T1: "asking" });
    await talk.say("/brief answer T1 The test is wrong.");
    expect(await talk.task("T1")).toMatchObject({ status: "done", attempts: 1 });
    expect(leaks).toEqual([false, false, false]);
    expect((await talk.pull()).body).toMatch(/Only a command checked this.*overruled T1\.1/s);
    expect(await talk.phase()).toBe("ready");
  });

  it("judge the feature too, where a person can overrule them on the fix", async () => {
    const { agent } = agents(examiner(), HONEST, DISPUTE);
    const talk = await conversation({ tasks, agent, config: { acceptance: "hidden" } });
    await talk.approved();
    await talk.maintainer.commitFile(await talk.branch(), "src/greet.js", HARD_CODED.files["src/greet.js"]);
    expect(talk.calls("task", "F1")[0]?.prompt).toContain(FAILURE);
    expect(await talk.statuses()).toEqual({ T1: "done", F1: "asking" });

    await talk.say("/brief answer F1 overrule");
    expect([await talk.phase(), talk.calls("task").length, talk.calls("examine").length]).toEqual(["ready", 2, 1]);
  });

  it("are frozen only if red at the base, without the examiner's own implementation, and within its share", async () => {
    const examined = examiner();
    examined.files["src/greet.js"] = HONEST.files["src/greet.js"];
    examined.result.tests.push(
      { criterion: "AC2", command: "test -f README.md" },
      { criterion: "AC2", command: "no-such-runner" },
    );
    const { agent } = agents(examined, HARD_CODED, HONEST);
    const talk = await conversation({ tasks, agent, config: { acceptance: "hidden" } });
    await talk.approved();
    const { acceptance, attempts } = await talk.task("T1");
    expect([attempts, acceptance?.tests.map(({ criterion }) => criterion)]).toEqual([2, ["AC1"]]);
    expect(acceptance?.note).toMatch(/already passes at the base.*could not start/);
    const budgets = [...talk.calls("examine"), ...talk.calls("task")].map(({ env }) => env.BRIEFWRIGHT_BUDGET_USD);
    expect(budgets).toEqual(["1.5", "4.9", "4.8"]);
  });

  it("run in the verify job of the last release's workflow file, which gains no job", async () => {
    const examined = {
      files: { "test/note.test.sh": "grep -q thanks notes/T1.txt\n" },
      result: { tests: [{ criterion: "AC1", command: "sh test/note.test.sh" }] },
    };
    const agent = ({ job, judged }) => job === "examine" && judged === "T1" && examined;
    const talk = await conversation({ hosting: "action", agent, config: { acceptance: "hidden", max_attempts: 1 } });
    await restoreWorld(talk, "format-1", "briefed");
    await talk.say("/brief status");
    await talk.approved();
    expect((await talk.checks("T1")).proof?.output.title).toContain("Acceptance test T1.1, for AC1, fails");
    expect((await talk.pull("T2")).body).toContain("This task has no acceptance tests.");
    const jobs = talk.sandbox.runs.find(({ title }) => title.includes("-task-T1"))?.jobs;
    expect(jobs?.map(({ name, conclusion }) => `${name} ${conclusion}`).sort()).toEqual([
      "control skipped",
      "publish success",
      "verify failure",
      "work success",
    ]);
  });

  it("are named as evidence when vitest names no passing test, unless they passed at the base", async () => {
    const text = `import * as site from "../src/site.js";
it("has a name", () => expect(site.site).toBe("greeter"));
it("has a motto", () => expect(site.motto).toBe("Hello"));
`;
    const repo = localRepository(PLAIN_REPOSITORY);
    const base = repo.git("rev-parse", "HEAD").trim();
    repo.commit({ "src/site.js": 'export const site = "greeter";\nexport const motto = "Hello";\n' });
    const change = { base, files: [{ path: HIDDEN_PATH, mode: "100644" as const, content: btoa(text) }] };
    const command = `${projectRoot}node_modules/.bin/vitest run --globals ${HIDDEN_PATH}`;
    const task = taskSchema.parse({ id: "T1", title: "Motto" });
    const setting = { repo: repo.dir, config: defaultConfig(), env: process.env, task };

    const { red } = await tryAtBase(setting, change, [{ criterion: "AC1", command }]);
    const acceptance = [{ basis: "", change, note: "", tests: red.map((test) => ({ ...test, id: "T1.1" })) }];
    const head = repo.git("rev-parse", "HEAD").trim();
    const results = await Workspace.use(setting, (workspace) =>
      runAcceptance({ workspace, head }, { acceptance, log: () => {} }),
    );
    expect(results).toMatchObject([{ fault: null, tests: ["has a motto"] }]);
  });

  it("work on the local host", async () => {
    const { agent, leaks } = agents(examiner(), HARD_CODED, HONEST);
    const project = await localProject({ tasks, agent, config: { acceptance: "hidden" } });
    const { exitCode, stdout, stderr } = await project.cli(["run", "--yes"]);
    expect(stdout + stderr).toContain(FAILURE);
    expect([exitCode, leaks]).toEqual([0, [false, false]]);
  });
});

describe("acceptance: keep", () => {
  it("commits the tests with the proven task, and not before", async () => {
    const { agent, leaks } = agents(examiner(), HARD_CODED, HONEST);
    const config = { acceptance: "keep", checks: { tests: "node --test" } };
    const talk = await conversation({ tasks, agent, config });
    await talk.approved();
    expect([await talk.phase(), leaks]).toEqual(["ready", [false, false]]);
    expect((await talk.maintainer.file(await talk.branch(), HIDDEN_PATH))?.text).toBe(examiner().files[HIDDEN_PATH]);
  });

  it("leaves them out, and says so, when the repository's checks refuse them", async () => {
    const { agent } = agents(examiner(), HONEST);
    const config = { acceptance: "keep", checks: { names: "test ! -e test/acceptance.test.js" } };
    const talk = await conversation({ tasks, agent, config });
    await talk.approved();
    expect(await talk.maintainer.file(await talk.branch(), HIDDEN_PATH)).toBeNull();
    expect((await talk.pull()).body).toContain("The acceptance tests are not committed");
    expect(await talk.phase()).toBe("ready");
  });
});

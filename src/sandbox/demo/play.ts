import { stringify } from "yaml";
import { CONFIG_PATH } from "../../documents/config.ts";
import { PLAN_LABEL } from "../../engine/labels.ts";
import { findTask } from "../../engine/state.ts";
import type { StoredState } from "../../host/stored.ts";
import { AGENT_STARTED } from "../../jobs/job.ts";
import { type Hosted, type Hosting, startHosted } from "../hosted.ts";
import type { SandboxOptions } from "../sandbox.ts";
import { Person } from "./person.ts";
import { sampleAnswer, sampleIssue, sampleRepository } from "./sample.ts";
import type { Controls, Scenario } from "./scenarios.ts";
import { sampleScript } from "./script.ts";
import { type ScriptedAgent, startScriptedAgent } from "./scripted-agent.ts";

const ANSWERS = [sampleAnswer, "Go with your recommendations.", "/brief skip"];

export interface DemoSetup {
  hosted: Hosted;
  agent: ScriptedAgent;
  maintainer: Person;
  close: () => Promise<void>;
}

export async function prepare(scenario: Scenario, hosting: Hosting, options: SandboxOptions = {}): Promise<DemoSetup> {
  const agent = await startScriptedAgent((call) => scenario.agent?.(call) || sampleScript(call));
  const config = { agent: { command: agent.command }, checks: { tests: "node --test" }, ...scenario.config };
  const hosted = await startHosted(hosting, {
    ...options,
    files: { ...sampleRepository, [CONFIG_PATH]: stringify(config) },
  }).catch((error: unknown) => {
    agent.close();
    throw error;
  });
  const maintainer = new Person(hosted, hosted.sandbox.addUser("maintainer", "admin"));
  return { hosted, agent, maintainer, close: () => hosted.close().finally(agent.close) };
}

function controlsOf(maintainer: Person, issue: number): Controls {
  async function state(): Promise<StoredState> {
    const stored = await maintainer.state(issue);
    if (!stored) throw new Error("Briefwright did not take the issue up.");
    return stored;
  }
  async function pullOf(id: string): Promise<number> {
    const stored = await state();
    const { tasks, problem } = stored;
    const task = findTask(stored, id);
    if (task?.status === "review" && task.pull !== null) return task.pull;
    throw new Error(
      `${id} has no pull request to review. ${problem ?? task?.failure ?? tasks.map(({ status }) => status).join(", ")}`,
    );
  }
  async function merge(...ids: string[]): Promise<void> {
    for (const id of ids) await maintainer.merge(await pullOf(id));
  }
  return { maintainer, issue, state, pullOf, merge };
}

/** Acts the maintainer's part. Everything else follows from the product. */
export async function play({ maintainer }: DemoSetup, scenario: Scenario): Promise<number> {
  const issue = await maintainer.openIssue(sampleIssue.title, sampleIssue.body);
  const controls = controlsOf(maintainer, issue);
  await maintainer.comment(issue, "/brief");
  for (const answer of ANSWERS)
    if ((await controls.state()).phase === "interview") await maintainer.comment(issue, answer);
  await maintainer.label(issue, PLAN_LABEL);
  await maintainer.comment(issue, "/brief approve");
  await scenario.steer(controls);
  await maintainer.comment(issue, "/brief merge");
  return issue;
}

export interface Ending {
  phase: string;
  agent_runs: number;
  pull_requests: { number: number; base: string; head: string; merged: boolean }[];
  check_runs: { name: string; conclusion: string | null; pull: number }[];
  cost_usd: number;
}

/** What happened, as the sandbox has it. */
export async function readEnding({ hosted, maintainer }: DemoSetup, issue: number): Promise<Ending> {
  const pulls = await maintainer.pulls();
  const state = await maintainer.state(issue);
  const logs = hosted.sandbox.runs.flatMap(({ jobs }) => jobs.flatMap(({ steps }) => steps.map(({ log }) => log)));
  const checkRuns = await Promise.all(
    pulls.map(async ({ number, head }) =>
      (await maintainer.checkRuns(head.sha)).map(({ name, conclusion }) => ({ name, conclusion, pull: number })),
    ),
  );
  return {
    phase: state?.phase ?? "idle",
    agent_runs: logs.join("\n").split(AGENT_STARTED).length - 1,
    pull_requests: pulls.map(({ number, base, head, merged_at }) => ({
      number,
      base: base.ref,
      head: head.ref,
      merged: merged_at !== null,
    })),
    check_runs: checkRuns.flat(),
    cost_usd: state?.spentUsd ?? 0,
  };
}

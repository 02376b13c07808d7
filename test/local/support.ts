import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { stringify } from "yaml";
import { CONFIG_PATH } from "../../src/documents/config.ts";
import {
  type AgentCall,
  type AgentReply,
  criteriaIn,
  startScriptedAgent,
} from "../../src/sandbox/demo/scripted-agent.ts";
import { cliPath, offlineEnvironment } from "../support/cli.ts";
import { PLAIN_REPOSITORY, planOf } from "../support/conversation.ts";
import { type Files, localRepository } from "../support/repository.ts";

export const FOLDER = ".briefs/7-greet-visitors";
export const BRANCH = "briefwright/7-greet-visitors";

export const BRIEF = `---
format: 1
issue: 7
title: Greet visitors
---

# Greet visitors

## Intent

Visitors cannot tell that the site has loaded.

## Goal

Visitors are greeted by name.

## Non-goals

- Translations

## Test infrastructure

Run \`npm test\`.

## Acceptance criteria

- [ ] AC1: \`greet("world")\` returns "Hello, world".
- [ ] AC2: \`greet("")\` throws a \`RangeError\`.
`;

export const WRONG = (task) => ({ files: { [`notes/${task}.txt`]: "started\n" } });

interface Setting {
  tasks?: Parameters<typeof planOf>[0];
  /** Whether the brief and the plan are committed already. */
  planned?: boolean;
  config?: object;
  files?: Files;
  /** Where the scripted agent departs from planning `tasks` and doing each of them. */
  agent?: (call: AgentCall) => AgentReply | false | undefined | Promise<AgentReply | false | undefined>;
}

/** A repository with no remote, whose agent is scripted. */
export async function localProject({ tasks = { T1: {}, T2: {} }, planned = true, ...setting }: Setting = {}) {
  const agent = await startScriptedAgent(async (call) => {
    const reply = await setting.agent?.(call);
    if (reply) return reply;
    const criteria = criteriaIn(call.prompt).map(({ id }) => id);
    if (call.job === "plan") return { result: { plan: planOf(tasks, criteria) } };
    return call.job === "task" ? { files: { [`notes/${call.task}.txt`]: "finished\n" } } : {};
  });
  onTestFinished(agent.close);
  const repo = localRepository({
    ...PLAIN_REPOSITORY,
    [CONFIG_PATH]: stringify({ agent: { command: agent.command }, review: false, ...setting.config }),
    ...(planned && { [`${FOLDER}/brief.md`]: BRIEF, [`${FOLDER}/plan.md`]: planOf(tasks) }),
    ...setting.files,
  });

  /** Starts the built CLI in a process group of its own, as a shell does. */
  function start(args: string[], { input = "", keepsInputOpen = false, env = {}, cwd = repo.dir } = {}) {
    const child = spawn(process.execPath, [cliPath, ...args], {
      cwd,
      env: { ...offlineEnvironment, ...env },
      detached: true,
    });
    const printed = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) child[name].on("data", (text) => (printed[name] += text));
    child.stdin.on("error", () => {})[keepsInputOpen ? "write" : "end"](input);
    const ended = once(child, "close").then(([exitCode]) => ({
      ...printed,
      exitCode,
      json: () => JSON.parse(printed.stdout),
    }));
    onTestFinished(async () => {
      child.kill("SIGTERM");
      await ended;
    });
    return { ended, printed, signal: (name) => process.kill(-child.pid!, name) };
  }
  const cli = (args: string[], options?) => start(args, options).ended;
  return {
    ...repo,
    agent,
    start,
    cli,
    status: async () => (await cli(["status", "--json"])).json().features[0],
    worked: () => agent.calls.flatMap(({ task }) => task ?? []),
    taskCommits: (branch = BRANCH) =>
      repo
        .git("log", "--reverse", "--format=%s", `main..${branch}`)
        .split("\n")
        .filter((title) => /^[TF]\d/.test(title)),
  };
}

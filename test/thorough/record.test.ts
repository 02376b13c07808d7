// The agents here are scripted.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { expect, it } from "vitest";
import { parse, stringify } from "yaml";
import { CONFIG_PATH } from "../../src/documents/config.ts";
import { localProject } from "../local/support.ts";
import { conversation } from "../support/conversation.ts";
import { examiner, GREETING_TASK, HARD_CODED, HIDDEN_INPUT, HIDDEN_PATH, HONEST } from "../support/greeting.ts";
import { SCRIPTED_KEY } from "../support/scripted-model.ts";

/** The agent's command, after printing its key, or for the examiner a part of the hidden test. */
const talkative = (command: string[]) => ({
  command: [
    "sh",
    "-c",
    `[ $BRIEFWRIGHT_JOB = examine ] && echo ${HIDDEN_INPUT}; echo "key: $OPENAI_API_KEY"; exec "$@"`,
    "sh",
    ...command,
  ],
});

function setting() {
  const crash = { ...HARD_CODED, result: { error: { cause: "crashed", message: "<img src=x> | @everyone" } } };
  const replies = [crash, HONEST];
  const agent = (call) => (call.job === "task" ? replies.shift() : call.job === "examine" && examiner());
  return { tasks: { T1: GREETING_TASK }, agent, config: { acceptance: "hidden" } };
}

function expectRecord(summary: string, transcript: string) {
  expect(summary).toMatch(/passed its proof here.* It cost \$0\.30 of/);
  expect(summary).toMatch(
    /\| Examiner \|.*\n\| Attempt 1 \|.*\$0\.10 \| It failed \(crashed\).*T1\.1.*\n\| Attempt 2 \|.*status done/,
  );
  expect(summary).toMatch(/Attempt 1: 0 commands, 2 files changed[^]*`src\/greet.js`\n- `test\/greet.test.js`/);
  expect(summary).not.toMatch(/[^\\]<img| @everyone/);
  expect(transcript).toContain("# Task T1");
  expect(transcript).toContain("key: ***");
  for (const secret of [HIDDEN_INPUT, HIDDEN_PATH, SCRIPTED_KEY]) expect(summary + transcript).not.toContain(secret);
}

const withTalkativeAgent = (text: string) => {
  const config = parse(text);
  return stringify({ ...config, agent: talkative(config.agent.command) });
};

it("a run on Actions has a summary and a transcript, and the pull request leads to them", async () => {
  const talk = await conversation({
    ...setting(),
    secrets: { OPENAI_API_KEY: SCRIPTED_KEY },
    vars: { OPENAI_BASE_URL: "http://127.0.0.1:1" },
  });
  await talk.maintainer.commitFile("main", CONFIG_PATH, withTalkativeAgent(talk.configText));
  await talk.approved();
  const id = Number(/transcript]\(\S+\/runs\/(\d+)/.exec((await talk.pull()).body!)?.[1]);
  const run = talk.sandbox.runs.find((candidate) => candidate.id === id)!;
  const summary = run.jobs.flatMap(({ steps }) => steps.map((step) => step.summary)).join("");
  const files = unzipSync(run.artifacts.find(({ name }) => name === "briefwright-work")!.zip);
  expect(Object.keys(files).sort()).toEqual(["result.json", "transcript.md"]);
  expectRecord(summary, strFromU8(files["transcript.md"]!));
  expect(await talk.phase()).toBe("ready");
});

it("a local run keeps them in its folder", async () => {
  const project = await localProject(setting());
  project.write({ [CONFIG_PATH]: withTalkativeAgent(readFileSync(join(project.dir, CONFIG_PATH), "utf8")) });
  const env = { OPENAI_API_KEY: SCRIPTED_KEY, OPENAI_BASE_URL: "http://127.0.0.1:1" };
  expect((await project.cli(["run", "--yes"], { env })).exitCode).toBe(0);
  const runs = join(project.dir, ".git/briefwright/runs/7");
  const [folder = ""] = readdirSync(runs).filter((id) => existsSync(join(runs, id, "summary.md")));
  const read = (name: string) => readFileSync(join(runs, folder, name), "utf8");
  expectRecord(read("summary.md"), read("transcript.md"));
});

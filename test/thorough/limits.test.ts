import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { stage } from "../proof/cases/stage.ts";
import { briefwright, serving } from "../support/cli.ts";
import { conversation, planOf } from "../support/conversation.ts";
import { temporaryFolder } from "../support/repository.ts";

const SMALL_HEAP = { NODE_OPTIONS: "--max-old-space-size=256" };
const ONE_TASK = { T1: {} };

describe("past a limit, under a 256 MB heap", () => {
  const manyTasks = planOf(Object.fromEntries(Array.from({ length: 501 }, (_, index) => [`T${index}`, {}])));
  it.for([
    ["a document", () => "word ".repeat(3_000_000), "2000000"],
    ["front matter", () => `---\ntitle: ${"a".repeat(20_000)}\n---\n`, "16000"],
    ["nesting", () => `---\ntitle: ${"[".repeat(5000)}\n---\n`, "20"],
    ["tasks", () => manyTasks, "500"],
  ] as const)("%s is refused by name", async ([, text, limit]) => {
    const path = join(temporaryFolder(), "plan.md");
    writeFileSync(path, text());
    const { exitCode, output } = await briefwright(["lint", path], { env: SMALL_HEAP });
    expect([exitCode === 0, output]).toEqual([false, expect.stringContaining(limit)]);
    expect(output).not.toMatch(/^\s+at /m);
  });

  it("a webhook body is refused before it is read", async () => {
    const { sandbox } = await conversation();
    const env = {
      ...SMALL_HEAP,
      APP_ID: "100",
      PRIVATE_KEY: sandbox.app.privateKey,
      WEBHOOK_SECRET: "a secret",
      GITHUB_API_URL: sandbox.apiUrl,
      HOST: "127.0.0.1",
      PORT: "0",
    };
    const { stdout } = await serving(["serve", "--json"], /\n/, { cwd: temporaryFolder(), env });
    for (const [headers, status] of [
      [{ "content-length": 2 ** 30 }, 413],
      [{ "transfer-encoding": "chunked" }, 411],
    ] as const) {
      const sending = request(JSON.parse(stdout).webhook_url, { method: "POST", headers }).on("error", () => {});
      sending.write("{");
      expect((await once(sending, "response"))[0].statusCode).toBe(status);
    }
  });

  it("a command's output is cut", async () => {
    const project = {
      files: {},
      task: { verify: ["head -c 400000000 /dev/zero | tr '\\0' 'x' | fold -w 200; test -e done"] },
    };
    const { dir } = stage({ project, change: { done: "" } });
    const args = ["verify", "--plan", ".briefs/1-discounts/plan.md", "--task", "T1", "--base", "HEAD~", "--json"];
    const { exitCode, stdout } = await briefwright(args, { cwd: dir, env: SMALL_HEAP });
    expect([exitCode, stdout.length < 20_000]).toEqual([0, true]);
  });

  // These start the built Action, so that the limit on the heap applies to its jobs.
  const onSmallRunners = {
    hosting: "action",
    runAction: undefined,
    runnerEnv: SMALL_HEAP,
    config: { max_attempts: 1 },
  } as const;

  it("a change is published just under its limit, and refused over it", async () => {
    let megabytes = 25;
    const talk = await conversation({
      ...onSmallRunners,
      tasks: { T1: { files: ["notes/**"] } },
      agent: ({ job }) =>
        job === "task" && {
          files: { "notes/T1.txt": "finished\n", "notes/big.bin": Buffer.alloc(megabytes * 2 ** 20, "\0abc") },
        },
    });
    await talk.approved();
    expect(await talk.lastReply()).toContain("the limit is 20 MB and 3000 files");
    megabytes = 19;
    await talk.say("/brief retry");
    expect(await talk.phase()).toBe("ready");
  });

  it("an artifact that unpacks to too much counts as none", async () => {
    const talk = await conversation({ ...onSmallRunners, tasks: ONE_TASK });
    const bomb = zipSync({ "result.json": strToU8(" ".repeat(400_000_000)) }, { level: 1 });
    talk.sandbox.intercept(({ route }: any) => {
      if (route?.includes("/artifacts"))
        for (const artifact of talk.sandbox.runs.flatMap((run) => run.artifacts)) artifact.zip = bomb;
    });
    expect(await talk.say("/brief plan")).toMatch(/no usable result|without a result|no result/);
    expect(talk.sandbox.runs.flatMap(({ jobs }) => jobs).filter(({ conclusion }) => conclusion === "failure")).toEqual(
      [],
    );
  });
});

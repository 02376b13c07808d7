import { spawn } from "node:child_process";
import { type EventEmitter, once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { withTempDir } from "../src/system/temp.ts";
import { planOf } from "../test/support/plans.ts";
import { percentile, rounded } from "./measure.ts";

// Start-up over that of `node -e 0` in the same run. `lint` gets a plan of five tasks, and the Action a comment that
// does not concern it. Both are timed to their end. The Action also gets `/brief status`, and is then timed to its
// first request, which goes to a server here that never answers. All that follows waits for GitHub.

const RUNS = 31;

interface Program {
  args: string[];
  env?: object;
  /** Where its first request arrives, if it is timed only that far. */
  server?: EventEmitter;
}

async function timeOf({ args, env, server }: Program): Promise<number> {
  const start = performance.now();
  const child = spawn(process.execPath, args, { env: { ...env } });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const ended = once(child, "close");
  const hasAsked = await Promise.race([ended.then(() => false), ...(server ? [once(server, "request")] : [])]);
  const ms = performance.now() - start;
  if (server ? !hasAsked : child.exitCode !== 0) throw new Error(`${args.join(" ")} failed: ${output}`);
  child.kill("SIGKILL");
  await ended;
  return ms;
}

/** Each program's median time. They take turns, so that a busy moment slows them alike. */
async function medians(programs: Program[]): Promise<number[]> {
  const times = programs.map((): number[] => []);
  for (let run = 0; run < RUNS; run++)
    for (const [index, program] of programs.entries()) times[index]?.push(await timeOf(program));
  return times.map((own) => percentile(own, 0.5));
}

function actionOnComment(dir: string, name: string, body: string, apiUrl: string): Program {
  const event = {
    action: "created",
    sender: { login: "a", type: "User" },
    issue: { number: 1 },
    comment: { id: 1, body },
  };
  writeFileSync(join(dir, name), JSON.stringify(event));
  const env = {
    INPUT_STEP: "control",
    INPUT_TOKEN: "made-up",
    GITHUB_EVENT_NAME: "issue_comment",
    GITHUB_EVENT_PATH: join(dir, name),
    GITHUB_REPOSITORY: "sandbox/shop",
    GITHUB_API_URL: apiUrl,
    GITHUB_SERVER_URL: apiUrl,
    GITHUB_WORKSPACE: dir,
    RUNNER_TEMP: dir,
  };
  return { args: ["dist/action/main.js"], env };
}

export function measureStartUp(): Promise<object> {
  return withTempDir(async (dir) => {
    const plan = join(dir, "plan.md");
    writeFileSync(plan, planOf({ T1: {}, T2: {}, T3: { depends_on: ["T1", "T2"] }, T4: {}, T5: {} }));
    const server = createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const apiUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const [node = 0, ignored = 0, command = 0, lint = 0] = await medians([
      { args: ["-e", "0"] },
      actionOnComment(dir, "ignored.json", "See /briefing.", apiUrl),
      { ...actionOnComment(dir, "command.json", "/brief status", apiUrl), server },
      { args: ["dist/cli/main.js", "lint", plan] },
    ]).finally(() => server.close());
    return {
      action_start_vs_node: rounded(ignored / node),
      action_command_vs_node: rounded(command / node),
      lint_vs_node: rounded(lint / node),
      node_ms: rounded(node),
    };
  });
}

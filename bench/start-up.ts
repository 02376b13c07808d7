import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { withTempDir } from "../src/system/temp.ts";
import { planOf } from "../test/support/plans.ts";
import { percentile, rounded } from "./measure.ts";

// Start-up over that of `node -e 0` in the same run. The Action gets a comment that does not concern it, and `lint`
// gets a plan of five tasks.

const RUNS = 31;

/** Each program's median time as a whole process. They take turns, so that a busy moment slows them alike. */
function medians(programs: { args: string[]; env?: object }[]): number[] {
  const times = programs.map((): number[] => []);
  for (let run = 0; run < RUNS; run++) {
    for (const [index, { args, env }] of programs.entries()) {
      const start = performance.now();
      const { status, stdout, stderr } = spawnSync(process.execPath, args, { env: { ...env }, encoding: "utf8" });
      if (status !== 0) throw new Error(`${args.join(" ")} failed: ${stdout}${stderr}`);
      times[index]?.push(performance.now() - start);
    }
  }
  return times.map((own) => percentile(own, 0.5));
}

export function measureStartUp(): Promise<object> {
  return withTempDir(async (dir) => {
    const [event, plan] = [join(dir, "event.json"), join(dir, "plan.md")];
    const comment = {
      action: "created",
      sender: { login: "a", type: "User" },
      issue: { number: 1 },
      comment: { id: 1, body: "See /briefing." },
    };
    writeFileSync(event, JSON.stringify(comment));
    writeFileSync(plan, planOf({ T1: {}, T2: {}, T3: { depends_on: ["T1", "T2"] }, T4: {}, T5: {} }));
    const [node = 0, action = 0, lint = 0] = medians([
      { args: ["-e", "0"] },
      {
        args: ["dist/action/main.js"],
        env: { INPUT_STEP: "control", GITHUB_EVENT_NAME: "issue_comment", GITHUB_EVENT_PATH: event },
      },
      { args: ["dist/cli/main.js", "lint", plan] },
    ]);
    return { action_start_vs_node: rounded(action / node), lint_vs_node: rounded(lint / node), node_ms: rounded(node) };
  });
}

// npm run bench [-- --json] [PART…]
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { measureFeatures } from "./features.ts";
import { serveGitHub } from "./github-process.ts";
import { measureGrowth } from "./growth.ts";
import { measureLoad } from "./load.ts";
import { measureBacklog } from "./many-repositories.ts";
import { measureScheduling } from "./schedule.ts";
import { measureStartUp } from "./start-up.ts";
import { measureTraffic } from "./traffic.ts";
import { measureVerdict } from "./verdict.ts";

// Every figure is of the real product on the sandbox, with a scripted agent. Ratios of times move by about a tenth
// between runs, and counts of requests by one or two for each task.

// The load run is first, while this process is still small.
const PARTS: Record<string, () => object | Promise<object>> = {
  load: measureLoad,
  "start-up": measureStartUp,
  schedule: measureScheduling,
  traffic: measureTraffic,
  features: measureFeatures,
  growth: measureGrowth,
  backlog: measureBacklog,
  verdict: measureVerdict,
};

const CEILINGS: Record<string, number> = {
  schedule_vs_bound: 1.06,
  writes_per_task: 14,
  requests_per_task: 40,
  install_jobs: 1,
  idle_month_jobs: 0,
  one_task_jobs: 8,
  one_task_writes: 32,
  three_task_jobs: 22,
  three_task_writes: 66,
  three_task_requests: 165,
  sittings: 1,
  idle_event_requests: 0,
  ack_p99_vs_empty_probot: 1.5,
  action_start_vs_node: 4,
  growth_at_10x: 12,
  lint_vs_node: 4.5,
  app_peak_mb: 250,
  verdict_vs_plain: 4,
};

function isOver([key, value]: [string, unknown]): boolean {
  const ceiling = CEILINGS[key];
  return ceiling !== undefined && !(Number(value) <= ceiling);
}

function describe([key, value]: [string, unknown]): string {
  const ceiling = CEILINGS[key];
  const verdict = ceiling === undefined ? "" : `  (${isOver([key, value]) ? "OVER" : "within"} ${ceiling})`;
  return `${key.padEnd(26)}${JSON.stringify(value)}${verdict}`;
}

const flags = { json: { type: "boolean" }, "serve-github": { type: "boolean" } } as const;
const { values, positionals } = parseArgs({ options: flags, allowPositionals: true });
if (values["serve-github"]) await serveGitHub();
else {
  const figures = { machine: `${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}` };
  for (const [name, measure] of Object.entries(PARTS)) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    console.error(`Measuring ${name}…`);
    Object.assign(figures, await measure());
  }
  console.log(values.json ? JSON.stringify(figures) : Object.entries(figures).map(describe).join("\n"));
  if (Object.entries(figures).some(isOver)) process.exitCode = 1;
}

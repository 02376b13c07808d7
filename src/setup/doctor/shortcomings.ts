import * as z from "zod";
import { SWEEP_PATH } from "../paths.ts";
import { isForApp, ownStep, type Workflow } from "../workflow.ts";

const typesSchema = z.object({ types: z.array(z.string()) });

function hears({ on }: Workflow, event: string, type: string): boolean {
  return typesSchema.safeParse(on[event]).data?.types.includes(type) ?? false;
}

function readsStatuses({ jobs, permissions }: Workflow): boolean {
  return ["control", "publish"].every((job) => {
    const grants = jobs[job]?.permissions ?? permissions ?? {};
    return typeof grants === "string" || ["read", "write"].includes(grants.statuses ?? "");
  });
}

/** What a workflow that works could do better. One of version 1 has all but the missing sweep. */
export function shortcomingsOf(workflow: Workflow, paths: string[]): string[] {
  const { on, jobs } = workflow;
  const ofEvery = [
    !String(jobs.work?.if).includes("endsWith") &&
      "It starts the work job for runs that only verify, which costs a minute each.",
  ];
  const ofAction = [
    "schedule" in on &&
      "Its schedule runs when nothing is under way: up to 744 billed minutes a month in a private repository. In a public one, GitHub turns the whole workflow off after 60 idle days.",
    !("schedule" in on) &&
      !paths.includes(SWEEP_PATH) &&
      `Without ${SWEEP_PATH}, nothing catches an event that was missed.`,
    !hears(workflow, "pull_request", "edited") && "It does not wake when a pull request's base is changed.",
    !("status" in on && hears(workflow, "check_run", "completed")) &&
      "It does not wake when CI outside Actions reports.",
    !readsStatuses(workflow) && 'Without "statuses: read", it cannot see commit statuses in a private repository.',
    !ownStep(workflow, "publish")?.with?.needs &&
      "Its publish job is not told how the other jobs ended, so a late answer from GitHub can delay a result.",
  ];
  return [...ofEvery, ...(isForApp(workflow) ? [] : ofAction)].filter((line) => line !== false);
}

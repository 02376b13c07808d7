import type { JobRecord, Payload, Run, StepResult } from "../records.ts";
import type { World } from "../world.ts";
import type { Workflow } from "./workflow.ts";

export interface RunScope {
  world: World;
  run: Run;
  workflow: Workflow;
  github: Payload & { event: Payload; ref: string; sha: string };
  /** As they were when the run was created. */
  vars: Record<string, string>;
}

/** One job's fresh machine. */
export interface JobScope extends RunScope {
  record: JobRecord;
  dir: string;
  workspace: string;
  token: string;
  /** Revoked when the job ends. */
  tokens: string[];
  /** Values that must not appear in logs or outputs. */
  masks: Set<string>;
  /** What every step starts with. */
  environment: Record<string, string>;
  /** The `env` context, which steps add to through GITHUB_ENV. */
  env: Record<string, string>;
}

/** Throwing fails the step, with the message as its log. */
export type BuiltInAction = (
  scope: JobScope,
  inputs: Record<string, string | undefined>,
) => Promise<StepResult> | StepResult;

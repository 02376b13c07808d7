import { FeatureFlags } from "@actions/expressions";
import { isSequence, NoOperationTraceWriter, parseWorkflow } from "@actions/workflow-parser";
import { convertOn } from "@actions/workflow-parser/model/converter/events";
import { convertJobs } from "@actions/workflow-parser/model/converter/jobs";
import type { EventsConfig } from "@actions/workflow-parser/model/workflow-template";
import type { TemplateToken } from "@actions/workflow-parser/templates/tokens/index";
import { parse as parseYaml } from "yaml";
import { holds, SUCCEEDING } from "../../setup/ci/evaluate.ts";
import { messageOf } from "../../system/errors.ts";
import type { Payload } from "../records.ts";
import { FULL_NAME } from "../world.ts";
import { child, parseFailure } from "./expressions.ts";

/** `token` is the step or job as it was written, for the keys that the parser's model leaves out. */
export interface Step {
  condition: string;
  token: TemplateToken | undefined;
}

export interface Job extends Step {
  name: string;
  needs: string[];
  steps: Step[];
}

export interface Workflow {
  root: TemplateToken;
  events: EventsConfig;
  jobs: Job[];
}

const parsed = new Map<string, Workflow | Error>();

/** Calls the converters behind `convertWorkflowTemplate` directly, since it is asynchronous and requests are not. */
function convert(content: string): Workflow {
  const { context, value: root } = parseWorkflow({ name: "workflow", content }, new NoOperationTraceWriter());
  const [on, jobTokens] = [child(root, "on"), child(root, "jobs")];
  if (!root || !on || !jobTokens || context.errors.count > 0) throw parseFailure(context.errors);
  context.state.featureFlags = new FeatureFlags();
  const events = convertOn(context, on);
  const converted = convertJobs(context, jobTokens);
  if (context.errors.count > 0) throw parseFailure(context.errors);
  const jobs = converted.map((job) => {
    const name = job.id.value;
    if (job.type !== "job" || job.strategy)
      throw new Error(`Job ${name}: the sandbox runs no matrix or reusable workflow.`);
    const token = child(jobTokens, name);
    const written = child(token, "steps");
    const steps = job.steps.map((step, index) => ({
      condition: step.if?.expression ?? "success()",
      token: written && isSequence(written) ? written.get(index) : undefined,
    }));
    return { name, token, steps, condition: job.if.expression, needs: (job.needs ?? []).map(({ value }) => value) };
  });
  return { root, events, jobs };
}

function read(content: string): Workflow | Error {
  try {
    // The file as written gives errors their line numbers. But the parser is made for editors, and leaves the
    // indentation in a block that holds an expression, so what runs is a copy with every string on one line.
    convert(content);
    return convert(JSON.stringify(parseYaml(content), null, 1));
  } catch (error) {
    return new Error(`Invalid workflow file: ${messageOf(error)}`);
  }
}

/** An Error says why GitHub would refuse the file. */
export function readWorkflow(content: string): Workflow | Error {
  const workflow = parsed.get(content) ?? read(content);
  parsed.set(content, workflow);
  return workflow;
}

export interface JobQuestion {
  event: string;
  payload: Payload;
  /** The default is the sandbox's own. */
  repository?: string;
  vars?: Record<string, string>;
  inputs?: Record<string, unknown>;
}

/** Whether a job's `if:` lets it run for an event, supposing that the jobs it needs have succeeded. */
export function jobWouldRun(workflowText: string, jobName: string, question: JobQuestion): boolean {
  const workflow = readWorkflow(workflowText);
  if (workflow instanceof Error) throw workflow;
  const job = workflow.jobs.find(({ name }) => name === jobName);
  if (!job) throw new Error(`The workflow has no job named ${jobName}.`);
  const { event, payload, repository = FULL_NAME, vars = {}, inputs = {} } = question;
  const needs = Object.fromEntries(job.needs.map((name) => [name, { result: "success", outputs: {} }]));
  return holds(
    job.condition,
    { github: { event_name: event, event: payload, repository }, vars, inputs, needs },
    SUCCEEDING,
  );
}

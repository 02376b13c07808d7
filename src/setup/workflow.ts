import { parseDocument } from "yaml";
import * as z from "zod";
import { errorAt, type Reading } from "../text/finding.ts";

const mapping = z.record(z.string(), z.unknown());
/** A whole `env` may be one expression, whose names cannot be seen. */
const variables = z.preprocess((env) => (typeof env === "string" ? {} : env), mapping.nullish()).optional();

const stepSchema = z.looseObject({
  uses: z.string().optional(),
  run: z.unknown().optional(),
  with: mapping.nullish(),
  env: variables,
});

const permissionsSchema = z.union([z.string(), z.record(z.string(), z.string())]).nullish();

const jobSchema = z.looseObject({
  permissions: permissionsSchema,
  env: variables,
  steps: z.array(stepSchema).default([]),
});

const workflowSchema = z.object({
  name: z.coerce.string().nullish(),
  "run-name": z.string().nullish(),
  on: z.preprocess(
    (on) =>
      typeof on === "string" || Array.isArray(on) ? Object.fromEntries([on].flat().map((name) => [name, null])) : on,
    mapping,
  ),
  permissions: permissionsSchema,
  env: variables,
  jobs: z.record(z.string(), jobSchema),
});

export type Workflow = z.infer<typeof workflowSchema>;
export type Step = z.infer<typeof stepSchema>;

/** Reads plain YAML, and forgives nothing: it is GitHub that has to accept this file. */
export function readWorkflow(text: string): Reading<Workflow> {
  const refuse = (line: number, cause: string): Reading<Workflow> => ({
    value: null,
    findings: [errorAt(line, "workflow", cause)],
  });
  const document = parseDocument(text.replace(/\r\n?/g, "\n"));
  const [syntax] = document.errors;
  if (syntax)
    return refuse(syntax.linePos?.[0].line ?? 1, `This is not valid YAML: ${syntax.message.split(" at line ")[0]}.`);
  try {
    const { data, error } = workflowSchema.safeParse(document.toJS());
    if (data) return { value: data, findings: [] };
    return refuse(1, `This is not a workflow: ${error.issues[0]?.path.join(".") || "its text"} is missing or wrong.`);
  } catch (error) {
    return refuse(1, `This is not valid YAML: ${String(error)}.`);
  }
}

/** The step that runs Briefwright in the job of that name. */
export function ownStep(workflow: Workflow, job: string): Step | undefined {
  return workflow.jobs[job]?.steps.find((step) => step.uses && step.with?.step === job);
}

/** The variables that this step is given, from any level of the workflow. */
export function variablesOf(workflow: Workflow, job: string): Record<string, unknown> {
  return { ...workflow.env, ...workflow.jobs[job]?.env, ...ownStep(workflow, job)?.env };
}

/** A workflow without a control job leaves the events to the hosted app. */
export function isForApp(workflow: Workflow): boolean {
  return !workflow.jobs.control;
}

/** From the comment on the first line. */
export function workflowVersion(text: string): number | null {
  const digits = /Briefwright workflow, version (\d{1,6})/.exec(text)?.[1];
  return digits ? Number(digits) : null;
}

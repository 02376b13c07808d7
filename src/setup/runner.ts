import { parseDocument, visit } from "yaml";
import * as z from "zod";
import { AGENTS } from "../catalog/agents.ts";
import { errorAt, type Reading } from "../text/finding.ts";
import { tableOf } from "../text/toml.ts";
import { ownStep, type Workflow } from "./workflow.ts";

const mapping = z.record(z.string(), z.unknown());

const stepSchema = z
  .looseObject({ uses: z.string().optional(), run: z.string().optional(), with: mapping.optional() })
  .refine(({ uses, run }) => (uses === undefined) !== (run === undefined), 'needs either "uses" or "run"');

/** The keys of a job that people may set. They mean what they mean in any workflow. */
const runnerSchema = z
  .strictObject({
    "runs-on": z.union([z.string(), z.array(z.string()), mapping]),
    "cache-mode": z.string(),
    container: z.union([z.string(), mapping]),
    services: mapping,
    env: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
    steps: z.array(stepSchema),
  })
  .partial();

/** The machine of the work and verify jobs. It has a file of its own, since older hosts refuse new keys in the config. */
export type Runner = z.infer<typeof runnerSchema>;
export type RunnerStep = z.infer<typeof stepSchema>;

export const DEFAULT_LABEL = "ubuntu-latest";
const KEYS = Object.keys(runnerSchema.shape);

/** Without the parts that say nothing, and with the rest in the order of a job. */
export function tidyRunner(parts: Record<string, unknown>): Runner {
  const says = (value: unknown): boolean => Object.keys(value ?? "").length > 0 && value !== DEFAULT_LABEL;
  return Object.fromEntries(KEYS.filter((key) => says(parts[key])).map((key) => [key, parts[key]]));
}

export function readRunner(text: string): Reading<Runner> {
  const refuse = (line: number, cause: string): Reading<Runner> => ({
    value: null,
    findings: [errorAt(line, "runner", cause)],
  });
  const document = parseDocument(text.replace(/\r\n?/g, "\n"));
  const [syntax] = document.errors;
  if (syntax)
    return refuse(syntax.linePos?.[0].line ?? 1, `This is not valid YAML: ${syntax.message.split(" at line ")[0]}.`);
  // Python 3.10 must not become 3.1.
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === "number" && String(node.value) !== node.source) node.value = node.source;
    },
  });
  try {
    const written: unknown = document.toJS() ?? {};
    const filled = Object.entries(tableOf(written)).filter(([, value]) => value !== null);
    const { data, error } = runnerSchema.safeParse(
      mapping.safeParse(written).success ? Object.fromEntries(filled) : written,
    );
    if (data) return { value: tidyRunner(data), findings: [] };
    const [issue] = error.issues;
    const place = issue?.path.join(".");
    return refuse(1, place ? `${place}: ${issue?.message}.` : `${issue?.message}. The keys are ${KEYS.join(", ")}.`);
  } catch (error) {
    return refuse(1, `This is not valid YAML: ${String(error)}.`);
  }
}

/** What a job of an installed workflow has beyond the template. */
export function runnerOf(workflow: Workflow, name: string): Runner {
  const job = workflow.jobs[name];
  const own = ownStep(workflow, name);
  const forAgents: unknown[] = Object.values(AGENTS).flatMap(({ runnerSetup }) => runnerSetup);
  const steps = job?.steps
    .slice(0, own ? job.steps.indexOf(own) : 0)
    .filter((step, at) => !(at === 0 && step.uses?.startsWith("actions/checkout@")))
    .filter((step) => step.with?.name !== "briefwright-work" && !forAgents.includes(step.run));
  return tidyRunner({ ...job, steps });
}

/** The variables that need no workflow to fill them in, and so can be given to commands on any machine. */
export function plainVariables(runner: Runner | null | undefined): Record<string, string> {
  const entries = Object.entries(runner?.env ?? {}).map(([name, value]) => [name, String(value)] as const);
  return Object.fromEntries(entries.filter(([, value]) => !value.includes("${{")));
}

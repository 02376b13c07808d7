import sweepTemplate from "../../../templates/sweep.yml?raw";
import template from "../../../templates/workflow.yml?raw";
import type { Config } from "../../documents/config.ts";
import { workflowPaths } from "../ci/jobs.ts";
import { COPIED_ACTION } from "../paths.ts";
import type { Repository } from "../repository.ts";
import { DEFAULT_LABEL, type Runner } from "../runner.ts";
import { readWorkflow } from "../workflow.ts";
import { withAgentNeeds } from "./agent-needs.ts";
import { jobYaml } from "./runner.ts";

export interface WorkflowChoices {
  /** As in `uses`. */
  action: string;
  app: boolean;
  /** Null when it has errors. */
  config: Config | null;
  runner: Runner;
  /** The names of the repository's own CI workflows. */
  ci: string[];
}

/** Edits the template as text, so that its comments and layout stay. A pattern that no longer fits is a fault. */
function edit(text: string, pattern: RegExp, replace: (found: string) => string): string {
  if (text.search(pattern) < 0) throw new Error(`The workflow template has nothing that matches ${String(pattern)}.`);
  return text.replace(pattern, replace);
}

const remove = (text: string, pattern: RegExp): string => edit(text, pattern, () => "");

/** The names of the workflows that judge pushes and pull requests. */
export function ciNames(repository: Repository): string[] {
  const names = workflowPaths(repository).flatMap((path) => {
    const { value } = readWorkflow(repository.read(path) ?? "");
    return value && ("pull_request" in value.on || "push" in value.on) ? value.name || path : [];
  });
  return [...new Set(names)].sort();
}

function withCi(text: string, names: string[]): string {
  // GitHub reads each name as a pattern.
  const patterns = names.map((name) => JSON.stringify(name.replace(/[*?+[\]!\\]/g, "\\$&")));
  return names.length > 0 ? edit(text, /workflows: \[CI]/, () => `workflows: [${patterns.join(", ")}]`) : text;
}

const indented = (value: object, spaces: number): string => jobYaml(value).replace(/^(?=.)/gm, " ".repeat(spaces));

function withRunner(text: string, { steps = [], ...settings }: Runner): string {
  const keys = indented({ "runs-on": DEFAULT_LABEL, ...settings }, 4);
  const lines = steps.map((step) => indented([step], 6)).join("");
  const inJobs = edit(text, /(?<=^ {2}(?:work|verify):\n(?: {4}.*\n)*?) {4}runs-on: .*\n/gm, () => keys);
  const inWork = edit(inJobs, /^ {6}# The steps of briefwright-runner.*\n/m, (comment) => comment + lines);
  return edit(inWork, /^ {6}- id: verify\n/m, (step) => lines + step);
}

/** The app hears the events and publishes, so all that is left are the runs that it dispatches. */
function forApp(text: string): string {
  const triggers = /(?<=^on:\n)[^]*?(?=^ {2}workflow_dispatch:)/m;
  const control = /(?<=^jobs:\n)[^]*?(?=^(?: {2}#.*\n)* {2}work:)/m;
  const publish = /\n(?: {2}#.*\n)* {2}publish:\n[^]*/;
  const jobs = [triggers, control, publish].reduce(remove, text);
  return edit(jobs, /description: Set by Briefwright.*/, () => "description: Set by the Briefwright app.");
}

function withAction(text: string, action: string): string {
  if (action === COPIED_ACTION) return text;
  // These checkouts exist only to fetch the copy.
  const without = remove(text, /^ {6}- uses: actions\/checkout.*\n.*\n.*\n {10}sparse-checkout: .*\n.*\n/gm);
  return without.replaceAll(`uses: ${COPIED_ACTION}`, () => `uses: ${action}`);
}

export function writeSweep(action: string, config: Config | null): string {
  return withAction(config ? withAgentNeeds(sweepTemplate, config) : sweepTemplate, action);
}

export function writeWorkflow({ action, app, config, runner, ci }: WorkflowChoices): string {
  const text = withAction(config ? withAgentNeeds(template, config) : template, action);
  // Last, so that no pattern above meets a user's text.
  return withRunner(app ? forApp(text) : withCi(text, ci), runner);
}

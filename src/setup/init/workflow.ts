import template from "../../../templates/workflow.yml?raw";
import type { AgentRow } from "../../agents/table.ts";
import { writeYaml } from "../../text/yaml/write.ts";
import { COPIED_ACTION, WORKFLOW_PATH } from "../paths.ts";
import { readWorkflow, type Step } from "../workflow.ts";
import { withAgentNeeds } from "./agent-needs.ts";

export interface WorkflowChoices {
  /** As in `uses`. */
  action: string;
  app: boolean;
  agent?: AgentRow;
  toolchain: Step[];
  /** The names of the repository's own CI workflows. */
  ci: string[];
}

/** Edits the template as text, so that its comments and layout stay. A pattern that no longer fits is a fault. */
function edit(text: string, pattern: RegExp, replace: (found: string) => string): string {
  if (text.search(pattern) < 0) throw new Error(`The workflow template has nothing that matches ${String(pattern)}.`);
  return text.replace(pattern, replace);
}

const remove = (text: string, pattern: RegExp): string => edit(text, pattern, () => "");

/** The names of the workflows that judge pushes and pull requests, from the text of each by its path. */
export function ciNames(workflows: Record<string, string>): string[] {
  const names = Object.entries(workflows).flatMap(([path, text]) => {
    const { value } = readWorkflow(text);
    const isCi = value && path !== WORKFLOW_PATH && ("pull_request" in value.on || "push" in value.on);
    return isCi ? value.name || path : [];
  });
  return [...new Set(names)].sort();
}

function withCi(text: string, names: string[]): string {
  // GitHub reads each name as a pattern.
  const patterns = names.map((name) => JSON.stringify(name.replace(/[*?+[\]!\\]/g, "\\$&")));
  return names.length > 0 ? edit(text, /workflows: \[CI]/, () => `workflows: [${patterns.join(", ")}]`) : text;
}

function withToolchain(text: string, steps: Step[]): string {
  const lines = steps.map((step) => writeYaml([step]).replace(/^(?=.)/gm, "      ")).join("");
  const inWork = edit(text, /^ {6}# Add the steps that install .*\n/m, (comment) => comment + lines);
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

export function writeWorkflow({ action, app, agent, toolchain, ci }: WorkflowChoices): string {
  let text = withToolchain(template, toolchain);
  if (agent) text = withAgentNeeds(text, agent);
  if (action !== COPIED_ACTION) {
    // These checkouts exist only to fetch the copy.
    text = remove(text, /^ {6}- uses: actions\/checkout.*\n.*\n.*\n {10}sparse-checkout: .*\n.*\n/gm);
    text = text.replaceAll(`uses: ${COPIED_ACTION}`, () => `uses: ${action}`);
  }
  return app ? forApp(text) : withCi(text, ci);
}

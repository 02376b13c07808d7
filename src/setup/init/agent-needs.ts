import { stringify } from "yaml";
import { cloudOf, namedAgentsIn, needsOf, needsOfCloud, settingsOf } from "../../agents/needs.ts";
import { AGENTS } from "../../catalog/agents.ts";
import { CLOUDS } from "../../catalog/clouds.ts";
import type { Config } from "../../documents/config.ts";
import { oidcLogin } from "./cloud-login.ts";

/** The jobs that ask a model: `control` for the interview, and `work` for the agents. */
type Job = "control" | "work";
type Variables = Record<string, string>;

const STEP_STARTS: Record<Job, RegExp> = {
  control: /^ {6}- uses: .*\n(?= {8}with:\n {10}step: control\n)/m,
  work: /^ {6}- id: work\n/m,
};

function from(context: "secrets" | "vars", names: string[]): Variables {
  return Object.fromEntries(names.map((name) => [name, `\${{ ${context}.${name} }}`]));
}

function withSteps(workflow: string, job: Job, steps: object[]): string {
  const lines = steps.map((step) => stringify([step], { lineWidth: 0 }).replace(/^(?=.)/gm, " ".repeat(6)));
  return workflow.replace(STEP_STARTS[job], (start) => lines.join("") + start);
}

function withCommand(workflow: string, run: string): string {
  const commentedOut = `      # - run: ${run}\n`;
  if (workflow.includes(commentedOut)) return workflow.replace(commentedOut, () => `      - run: ${run}\n`);
  return withSteps(workflow, "work", [{ run }]);
}

/** Adds those that the job's Briefwright step lacks. */
function withVariables(workflow: string, job: Job, variables: Variables): string {
  const env = new RegExp(`^ {10}step: ${job}\n(?: {8}.*\n)*? {8}env:\n(?: {10}.*\n)*`, "m");
  return workflow.replace(env, (step) => {
    const absent = Object.entries(variables).filter(([name]) => !step.includes(` ${name}:`));
    return step + absent.map(([name, value]) => `          ${name}: ${value}\n`).join("");
  });
}

/** Hands secrets and variables of these names to the interview and the agents. */
export function withModelAccess(workflow: string, secrets: string[], settings: string[]): string {
  const variables = { ...from("secrets", secrets), ...from("vars", settings) };
  return withVariables(withVariables(workflow, "control", variables), "work", variables);
}

/**
 * Only the cloud's first key is passed. A secret such as AWS_SECRET_ACCESS_KEY may exist for deploying, and nobody
 * has asked that an agent should get it.
 */
function withCloud(workflow: string, config: Config): string {
  if (!config.cloud) return workflow;
  const login = oidcLogin(config);
  const keys = login ? [] : CLOUDS[config.cloud].keys.slice(0, 1);
  let text = withModelAccess(workflow, keys, settingsOf(needsOfCloud(config.cloud)));
  if (!login) return text;
  for (const job of ["control", "work"] as const) {
    // The cloud may refuse some events' tokens. Rules then lead the interview, and all else goes on.
    const steps = login.steps.map((step) => (job === "control" ? { ...step, "continue-on-error": true } : step));
    const permissions = new RegExp(`^ {2}${job}:\n(?: {4}.*\n)*? {4}permissions:\n`, "m");
    text = withVariables(withSteps(text, job, steps), job, login.env);
    text = text.replace(permissions, (start) => `${start}      id-token: write\n`);
  }
  return text;
}

/** Gives the jobs what the config's agents and cloud ask for, where the template lacks it. */
export function withAgentNeeds(workflow: string, config: Config): string {
  let text = workflow;
  for (const agent of namedAgentsIn(config).filter((name) => !cloudOf(config, name))) {
    const { keys, baseUrls } = needsOf(config, agent);
    const variables = { ...from("secrets", keys), ...from("vars", baseUrls) };
    text = withVariables(AGENTS[agent].runnerSetup.reduce(withCommand, text), "work", variables);
    // The template has the other keys that the interview can use.
    if (AGENTS[agent].vendors[0] === "google") text = withVariables(text, "control", variables);
  }
  return withCloud(text, config);
}

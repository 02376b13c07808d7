import template from "../../../templates/workflow.yml?raw";
import type { Config } from "../../documents/config.ts";
import { isAlwaysPassed } from "../../system/environment.ts";
import { BOT_ADVICE } from "../advice.ts";
import { keyGroups, payingScopes } from "../model-access.ts";
import { RUNNER_PATH, WORKFLOW_PATH } from "../paths.ts";
import { isForApp, ownStep, readWorkflow, variablesOf, type Workflow, workflowVersion } from "../workflow.ts";
import { fail, pass, type Result, warn } from "./check.ts";
import { shortcomingsOf } from "./shortcomings.ts";

export const REWRITE = `Commit ${WORKFLOW_PATH}, delete it and run "briefwright init". "git diff" then shows which edits to put back.`;

const OLDEST_VERSION = 1;
const SET_BY_RUNNER = /^(GITHUB_|RUNNER_|Image(OS|Version)$)/;

/** They run an agent or the repository's code. */
const UNTRUSTED_JOBS = ["work", "verify"];

function templateWorkflow(): Workflow {
  const { value } = readWorkflow(template);
  if (!value) throw new Error("The workflow template cannot be read.");
  return value;
}

function lacks(workflow: Workflow): string[] {
  const model = templateWorkflow();
  const isApp = isForApp(workflow);
  const jobs = isApp ? UNTRUSTED_JOBS : Object.keys(model.jobs);
  // The other triggers are a convenience. A conversation cannot do without these.
  const triggers = isApp ? [] : ["issue_comment", "issues", "pull_request"];
  const dispatch: { inputs?: object | null } = workflow.on.workflow_dispatch ?? {};
  return [
    ...jobs.filter((job) => !ownStep(workflow, job)).map((job) => `the job "${job}" with its Briefwright step`),
    ...triggers.filter((name) => !(name in workflow.on)).map((name) => `the trigger "${name}"`),
    ...(Object.keys(dispatch.inputs ?? {}).includes("run") ? [] : ['the input "run" of workflow_dispatch']),
    ...(workflow["run-name"]?.includes("Briefwright {0}") ? [] : ['the "run-name" by which its runs are found']),
  ];
}

export function checkWorkflow(workflow: Workflow, text: string, paths: string[]): Result {
  const [version, current] = [workflowVersion(text), workflowVersion(template) ?? 0];
  const upgrade = `Run "briefwright init". If it keeps the file: ${REWRITE}`;
  if (version !== null && (version > current || version < OLDEST_VERSION)) {
    const fix = version > current ? "Update Briefwright." : upgrade;
    return fail(`It is version ${version}, and this Briefwright needs version ${current}.`, fix);
  }
  const missing = lacks(workflow);
  if (missing.length > 0) return fail(missing.map((part) => `It lacks ${part}.`).join("\n"), REWRITE);
  if (version === null) return warn("Its first line, which names its version, is gone.", REWRITE);
  const shortcomings = shortcomingsOf(workflow, paths);
  if (version < current)
    shortcomings.unshift(`It is version ${version}, which still works. Version ${current} is better.`);
  if (shortcomings.length > 0) return warn(shortcomings.join("\n"), upgrade);
  return pass(`Version ${version}, for ${isForApp(workflow) ? "the hosted app" : "the Action"}.`);
}

/** The secrets that an expression, or anything within a part of the workflow, refers to. */
export function secretsIn(part: unknown): string[] {
  const found = JSON.stringify(part ?? "").matchAll(/\bsecrets(?:\.|\[')(\w+)/g);
  return [...new Set([...found].map(([, name = ""]) => name.toUpperCase()))].filter((name) => name !== "GITHUB_TOKEN");
}

export function checkPermissions(workflow: Workflow, config: Config | null): Result {
  const grantsOf = (job: string): Workflow["permissions"] => workflow.jobs[job]?.permissions ?? workflow.permissions;
  const levelOf = (job: string, scope: string): string | undefined => {
    const grants = grantsOf(job);
    return typeof grants === "string" ? grants.replace("-all", "") : grants?.[scope];
  };
  const exposed = UNTRUSTED_JOBS.filter((job) => {
    const grants = grantsOf(job) ?? "write-all";
    const excused = job === "work" ? payingScopes(config) : [];
    const writes = Object.entries(grants).some(([scope, level]) => level === "write" && !excused.includes(scope));
    return job in workflow.jobs && (grants === "write-all" || writes);
  });
  if (exposed.length > 0)
    return fail(
      exposed.map((job) => `The ${job} job runs untrusted code, and its token is not limited to reading.`).join("\n"),
      'Give it only "read" permissions. The publish job, or the app, does all the writing.',
    );
  const short = Object.entries(templateWorkflow().jobs).flatMap(([job, { permissions }]) =>
    Object.entries(job in workflow.jobs ? (permissions ?? {}) : {})
      // The bot works without statuses, and the workflow's own check names them.
      .filter(([scope, level]) => scope !== "statuses" && ![level, "write"].includes(levelOf(job, scope) ?? ""))
      .map(([scope, level]) => ({ job, line: `The ${job} job lacks "${scope}: ${level}".` })),
  );
  if (short.length > 0) {
    const bot = short.some(({ job }) => !UNTRUSTED_JOBS.includes(job))
      ? ` The bot would report: ${BOT_ADVICE.permissions}`
      : "";
    return fail(short.map(({ line }) => line).join("\n"), `Add that under the job's "permissions".${bot}`);
  }
  const secrets = secretsIn([workflow.env, workflow.jobs.verify]);
  const risk = `The verify job runs what an agent wrote, and that code can read ${secrets.join(", ")}.`;
  // A secret that the config gives to the commands is there on purpose, so its risk is told without a warning.
  const wanted = secretsIn(config?.command_env.map((name) => variablesOf(workflow, "verify")[name]));
  if (secrets.some((name) => !wanted.includes(name)))
    return warn(risk, "Take the secret out of that job, unless the tests need it and it can do no harm.");
  if (secrets.length > 0) return pass(risk);
  return pass("The jobs that run an agent or its code can only read.");
}

/** Whether a step of the job writes the variable to GITHUB_ENV. */
function isExportedBy({ jobs }: Workflow, job: string, name: string): boolean {
  const texts = jobs[job]?.steps.map((step) => JSON.stringify(step)) ?? [];
  return texts.some((text) => text.includes(`${name}=`) && text.includes("GITHUB_ENV"));
}

/** Whether the workflow hands over the variables that the config counts on. */
export function checkVariables(workflow: Workflow, config: Config): Result {
  const isGiven = (job: string, name: string): boolean =>
    name in variablesOf(workflow, job) || isExportedBy(workflow, job, name);
  const fix = 'Add it under "env" of that job\'s Briefwright step.';
  const keys = keyGroups(config).find((group) => !group.some((name) => isGiven("work", name)));
  if (keys) return fail(`The work job does not pass ${keys.join(" or ")} to the agent.`, fix);
  const wanted = { work: [...config.agent_env, ...config.command_env], verify: config.command_env };
  const absent = Object.entries(wanted).flatMap(([job, names]) =>
    names
      .filter((name) => !isGiven(job, name) && !SET_BY_RUNNER.test(name) && !isAlwaysPassed(name))
      .map((name) => `The config names ${name}, and the ${job} job does not set it.`),
  );
  if (absent.length > 0)
    return warn(
      absent.join("\n"),
      `Set it under "env" in ${RUNNER_PATH}, and run "briefwright init". A key for the agent alone belongs under "env" of the work job's Briefwright step.`,
    );
  return pass("The workflow passes on what the config needs.");
}

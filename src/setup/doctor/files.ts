import { type AgentChoice, nameOf } from "../../catalog/agents.ts";
import { agentsIn } from "../../catalog/roles.ts";
import { CONFIG_PATH, type Config } from "../../documents/config.ts";
import { describeFinding, errorsIn, type Finding } from "../../text/finding.ts";
import { COPIED_ACTION, INSTALL_DIR, isPacked, WORKFLOW_PATH } from "../paths.ts";
import { isNewer } from "../record.ts";
import { ownStep, type Workflow } from "../workflow.ts";
import { type Check, fail, named, pass, type Result, unknown, warn } from "./check.ts";
import { checkCloud } from "./cloud.ts";
import { type Installation, MISNAMED_CONFIG } from "./installation.ts";
import { checkRunner } from "./runner.ts";
import { checkPermissions, checkVariables, checkWorkflow, REWRITE } from "./workflow.ts";

const RUN_INIT = 'Run "briefwright init".';
export const NEEDS_CONFIG = unknown("This needs a valid config.", "Fix the config first.");
export const NEEDS_WORKFLOW = unknown("This needs a valid workflow.", "Fix the workflow first.");

const listed = (file: string, findings: Finding[]): string =>
  findings.map((finding) => describeFinding({ ...finding, file })).join("\n");

function checkConfig({ paths, config: { value, findings } }: Installation): Result {
  if (!value) return fail(listed(CONFIG_PATH, errorsIn(findings)), "Correct it. Nothing can start until then.");
  if (paths.includes(MISNAMED_CONFIG))
    return fail(`${MISNAMED_CONFIG} is never read.`, `Move its settings to ${CONFIG_PATH}, and delete it.`);
  if (findings.length > 0) return warn(listed(CONFIG_PATH, findings), "Save the file as UTF-8, and check its text.");
  const checks = Object.keys(value.checks);
  if (checks.length > 0) return pass(`Valid, with the checks ${checks.join(", ")}.`);
  // Whether checks are lacking depends on the repository, and is the row "commands".
  return pass(paths.includes(CONFIG_PATH) ? "Valid, with no checks." : "There is none, so the defaults apply.");
}

function checkAction({ paths, record }: Installation, workflow: Workflow, version: string): Result {
  const sources = [...new Set(Object.keys(workflow.jobs).flatMap((job) => ownStep(workflow, job)?.uses ?? []))];
  const [source] = sources;
  if (!source) return NEEDS_WORKFLOW;
  if (sources.length > 1)
    return fail(`The jobs use different Actions: ${sources.join(", ")}.`, 'Give them all the same "uses".');
  if (source !== COPIED_ACTION)
    return unknown(
      `It is ${source}, which doctor does not fetch.`,
      "Check that it exists, and that this repository may use it.",
    );
  const recorded = Object.keys(record?.files ?? {}).filter((path) => path.endsWith(".js") || isPacked(path));
  const entry = `${INSTALL_DIR}/${recorded.some((path) => path.endsWith(".js")) || paths.includes(`${INSTALL_DIR}/main.js`) ? "main.js" : "launch"}`;
  const absent = [`${INSTALL_DIR}/action.yml`, entry, ...recorded].find((path) => !paths.includes(path));
  if (absent) return fail(`${absent} is missing.`, RUN_INIT);
  if (!record)
    return unknown("Nothing records which version the copy is.", `Delete ${INSTALL_DIR}, and run "briefwright init".`);
  if (record.version === version) return pass(`A copy of ${version}, in ${INSTALL_DIR}.`);
  const fix = isNewer(record.version, version) ? "Update Briefwright on this machine." : RUN_INIT;
  return warn(`The copy is of ${record.version}, and this is ${version}.`, fix);
}

/** What the files alone show. `version` is this release's. */
export function checkFiles(installation: Installation, version: string): Check[] {
  const { paths, config, workflow, workflowText, runner } = installation;
  const unreadable = paths.includes(WORKFLOW_PATH)
    ? fail(listed(WORKFLOW_PATH, workflow.findings), `Correct it, or start again: ${REWRITE}`)
    : fail(`${WORKFLOW_PATH} does not exist.`, RUN_INIT);
  const { value } = workflow;
  const cloud = value && config.value && checkCloud(value, config.value);
  return named({
    config: checkConfig(installation),
    workflow: value ? checkWorkflow(value, workflowText, paths) : unreadable,
    action: value ? checkAction(installation, value, version) : NEEDS_WORKFLOW,
    permissions: value ? checkPermissions(value, config.value) : NEEDS_WORKFLOW,
    variables: !value ? NEEDS_WORKFLOW : config.value ? checkVariables(value, config.value) : NEEDS_CONFIG,
    ...(cloud && { cloud }),
    ...(runner && { runner: value ? checkRunner(runner, value, config.value) : NEEDS_WORKFLOW }),
  });
}

/** Gives a program's path without starting it, or null. */
type Locate = (program: string) => string | null;

/** Says something of each agent, with the status and the fix of the worst. */
export function checkAgent(config: Config | null, locate: Locate): Result {
  if (!config) return NEEDS_CONFIG;
  const results = agentsIn(config).map((agent) => checkOneAgent(agent, locate));
  const detail = results.map((result) => result.detail).join("\n");
  const [worst] = ["fail", "unknown"].flatMap((status) => results.filter((result) => result.status === status));
  return worst ? { ...worst, detail } : pass(detail);
}

function checkOneAgent(agent: AgentChoice, locate: Locate): Result {
  const program = nameOf(agent);
  const path = locate(program);
  if (path) return pass(`Found ${path}. It was not started.`);
  if (typeof agent === "string")
    return pass(`${agent} is not on this machine's PATH. A run installs the pinned version from npm.`);
  const isInRepository = program.includes("/") && !program.startsWith("/");
  if (isInRepository)
    return fail(
      `${program} is not an executable file in the repository.`,
      `Correct "agent" in ${CONFIG_PATH}, or run chmod +x on it.`,
    );
  return unknown(
    `${program} is not on this machine, and the runner's programs cannot be seen from here.`,
    "Make sure that a step in .github/briefwright-runner.yml installs it.",
  );
}

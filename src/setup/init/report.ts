import { CONFIG_PATH, defaultConfig } from "../../documents/config.ts";
import { groupBy } from "../../text/group.ts";
import { type Learned, WHOLE } from "../learn/learn.ts";
import { accessSteps } from "../model-access.ts";
import type { InitPlan } from "./plan.ts";

/** What a person still has to do, in order. */
export function remainingSteps({ config, app, policies }: InitPlan): string[] {
  const hasChecks = Object.keys(config?.checks ?? {}).length > 0;
  return [
    !config && `Fix the errors in ${CONFIG_PATH}. "briefwright doctor" lists them.`,
    config && !hasChecks && `Name your test and lint commands under "checks" in ${CONFIG_PATH}.`,
    hasChecks && 'Run "briefwright doctor --run", which tries setup and every check on this machine.',
    policies.length > 0 &&
      `See what ${policies.join(" and ")} makes of the new files. It may need an exception for them.`,
    "Commit .github, and get it onto the default branch.",
    ...accessSteps(config ?? defaultConfig()),
    app
      ? 'Run "briefwright serve" to register and host the app, and install the app on this repository.'
      : "Under Settings → Actions → General, allow GitHub Actions to create and approve pull requests.",
    'Run "briefwright doctor" with GH_TOKEN set, to check all of this.',
    "Comment /brief on an issue.",
  ].filter((step) => typeof step === "string");
}

function findings({ stack, setup, checks, sources, leftOut }: Learned): string[] {
  const commands = [...setup.map((command) => ["setup", command]), ...Object.entries(checks)];
  const width = Math.max(9, ...commands.map(([name = ""]) => name.length)) + 2;
  const omissions = [...groupBy(leftOut, ({ reason }) => reason)].flatMap(([reason, entries]) => [
    `  Because ${reason}:`,
    ...entries.map(({ source, what }) => `    ${source}${what === WHOLE ? "" : `: ${what}`}`),
  ]);
  return [
    stack.languages.length > 0 ? `Found ${stack.languages.join(", ")}.` : "Found no stack that init knows.",
    ...(sources.length > 0 ? [`These commands are from ${sources.join("; ")}.`] : []),
    ...commands.map(
      ([name = "", command = ""]) =>
        `  ${name.padEnd(width)}${command.replace(/\n[^]*/, " …").replace(/\p{Cc}/gu, " ")}`,
    ),
    ...(omissions.length > 0 ? ["", "Left out:", ...omissions] : []),
    "",
  ];
}

export function initReport(plan: InitPlan, warnings: string[]): string {
  const { learned, files } = plan;
  const isNewConfig = CONFIG_PATH in plan.writes;
  return [
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...(isNewConfig ? findings(learned) : []),
    ...files.map(
      ({ path, outcome, note }) => `${outcome.padEnd(11)}${path}${note ? `\n${" ".repeat(11)}${note}` : ""}`,
    ),
    "",
    isNewConfig ? "What is left:" : "What is left, unless it is done:",
    ...remainingSteps(plan).map((step, index) => `  ${index + 1}. ${step}`),
  ].join("\n");
}

import { DEFAULT_AGENT } from "../../agents/table.ts";
import { CONFIG_PATH } from "../../documents/config.ts";
import { keysOf } from "../advice.ts";
import { COPIED_ACTION, INSTALL_DIR } from "../paths.ts";
import { checksOf } from "./config.ts";
import type { InitPlan } from "./plan.ts";

const READS_EVERY_SCRIPT = ["eslint", "oxlint", "@biomejs/biome", "prettier"];

/** What a person still has to do, in order. */
export function remainingSteps({ stack, config, action, app }: InitPlan): string[] {
  const [key] = keysOf(config?.agent ?? DEFAULT_AGENT);
  const linters = action === COPIED_ACTION ? stack.tools.filter((tool) => READS_EVERY_SCRIPT.includes(tool)) : [];
  const hasChecks = Object.keys(config?.checks ?? {}).length > 0;
  return [
    !config && `Fix the errors in ${CONFIG_PATH}. "briefwright doctor" lists them.`,
    config && !hasChecks && `Name your test and lint commands under "checks" in ${CONFIG_PATH}.`,
    linters.length > 0 && `Have ${linters.join(" and ")} ignore ${INSTALL_DIR}, which holds built code.`,
    "Commit .github, and get it onto the default branch.",
    key && `Add the Actions secret ${key}, as with "gh secret set ${key}".`,
    app
      ? 'Run "briefwright serve" to register and host the app, and install the app on this repository.'
      : "Under Settings → Actions → General, allow GitHub Actions to create and approve pull requests.",
    'Run "briefwright doctor" with GH_TOKEN set, to check all of this.',
    "Comment /brief on an issue.",
  ].filter((step) => typeof step === "string");
}

export function initReport(plan: InitPlan, warnings: string[]): string {
  const { stack, files } = plan;
  const commands = [...stack.setup.map((command) => ["setup", command]), ...Object.entries(checksOf(stack))];
  const isNewConfig = CONFIG_PATH in plan.writes;
  const found = [
    stack.languages.length > 0 ? `Found ${stack.languages.join(", ")}.` : "Found no stack that init knows.",
    ...commands.map(([name = "", command]) => `  ${name.padEnd(11)}${command}`),
    "",
  ];
  return [
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...(isNewConfig ? found : []),
    ...files.map(
      ({ path, outcome, note }) => `${outcome.padEnd(11)}${path}${note ? `\n${" ".repeat(11)}${note}` : ""}`,
    ),
    "",
    isNewConfig ? "What is left:" : "What is left, unless it is done:",
    ...remainingSteps(plan).map((step, index) => `  ${index + 1}. ${step}`),
  ].join("\n");
}

import template from "../../../templates/config.yml?raw";
import { type AgentName, DEFAULT_AGENT } from "../../catalog/agents.ts";
import type { Cloud } from "../../catalog/clouds.ts";
import type { Learned } from "../learn/learn.ts";
import { jobYaml } from "./runner.ts";

/** Puts the real value in the place of the template's commented example, if there is a value. */
function withValue(text: string, key: string, value: object): string {
  if (Object.keys(value).length === 0) return text;
  return text.replace(new RegExp(`^# ${key}:\n(#   .*\n)+`, "m"), () => jobYaml({ [key]: value }));
}

export interface ModelChoices {
  agent?: AgentName;
  cloud?: Cloud;
  cloud_login?: "oidc";
}

function withChoices({ agent = DEFAULT_AGENT, cloud, cloud_login }: ModelChoices): string {
  const lines = cloud ? jobYaml({ cloud, ...(cloud_login && { cloud_login }) }) : "";
  return template.replace(/^agent: claude(.*\n)/m, `agent: ${agent}$1${lines}`);
}

/** `isCurrent` tells that only this release reads the config, so that it may have keys which older ones refuse. */
export function starterConfig(learned: Learned, choices: ModelChoices, isCurrent: boolean): string {
  const { setup, checks, runner, companions } = learned;
  const newer = (value: object): string => jobYaml(value).replace(/^(?=.)/gm, isCurrent ? "" : "# ");
  const names = Object.keys(runner.env ?? {});
  const parts = [
    withValue(withValue(withChoices(choices), "setup", setup), "checks", checks),
    `# A task starts on top of its proven dependencies, so that you can review them in one sitting.\n${newer({ start: "proven" })}`,
    companions.length > 0 && `# Files that any task may change.\n${newer({ companions })}`,
    names.length > 0 &&
      `# Variables that commands receive. Their values are in briefwright-runner.yml.\n${jobYaml({ command_env: names })}`,
    names.length > 0 &&
      `# The agent gets them too, since it runs the same commands.\n${newer({ agent_command_env: true })}`,
  ];
  return parts.filter(Boolean).join("\n");
}

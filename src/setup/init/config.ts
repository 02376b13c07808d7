import template from "../../../templates/config.yml?raw";
import type { Learned } from "../learn/learn.ts";
import { jobYaml } from "./runner.ts";

/** Puts the real value in the place of the template's commented example, if there is a value. */
function withValue(text: string, key: string, value: object): string {
  if (Object.keys(value).length === 0) return text;
  return text.replace(new RegExp(`^# ${key}:\n(#   .*\n)+`, "m"), () => jobYaml({ [key]: value }));
}

/** `isCurrent` tells that only this release reads the config, so that it may have keys which older ones refuse. */
export function starterConfig({ setup, checks, runner }: Learned, agent: string, isCurrent: boolean): string {
  const text = withValue(
    withValue(template.replace(/^agent: claude/m, `agent: ${agent}`), "setup", setup),
    "checks",
    checks,
  );
  const names = Object.keys(runner.env ?? {});
  if (names.length === 0) return text;
  return [
    text,
    `# Variables that commands receive. Their values are in briefwright-runner.yml.\n${jobYaml({ command_env: names })}`,
    `# The agent gets them too, since it runs the same commands.\n${isCurrent ? "" : "# "}agent_command_env: true\n`,
  ].join("\n");
}

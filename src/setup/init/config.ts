import { stringify } from "yaml";
import template from "../../../templates/config.yml?raw";
import type { Stack } from "../../documents/stack.ts";

export function checksOf({ lint, types, test }: Stack): Record<string, string> {
  return Object.fromEntries(
    Object.entries({ lint, types, tests: test }).flatMap(([name, command]) => (command ? [[name, command]] : [])),
  );
}

/** Puts the real value in the place of the template's commented example, if there is a value. */
function withValue(text: string, key: string, value: object): string {
  if (Object.keys(value).length === 0) return text;
  return text.replace(new RegExp(`^# ${key}:\n(#   .*\n)+`, "m"), () => stringify({ [key]: value }, { lineWidth: 0 }));
}

export function starterConfig(stack: Stack, agent: string): string {
  const text = template.replace(/^agent: claude/m, `agent: ${agent}`);
  return withValue(withValue(text, "setup", stack.setup), "checks", checksOf(stack));
}

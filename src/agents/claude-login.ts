import { writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { CLOUDS } from "../catalog/clouds.ts";
import type { AgentContext } from "./execution.ts";
import { type Key, pickVariables } from "./keys.ts";
import { needsOf, settingsOf } from "./needs.ts";

/** Google's SDK takes only a file, so the other kinds of key are handed over in a form that Claude Code can use. */
async function keyVariables({ name, value }: Key, scratch: string): Promise<Record<string, string>> {
  if (name === "CLOUDSDK_AUTH_ACCESS_TOKEN")
    return { CLAUDE_CODE_SKIP_VERTEX_AUTH: "1", ANTHROPIC_CUSTOM_HEADERS: `Authorization: Bearer ${value}` };
  if (name === "GOOGLE_APPLICATION_CREDENTIALS") return { [name]: resolve(value) };
  if (name !== "GOOGLE_CREDENTIALS") return { [name]: value };
  const file = join(scratch, "google.json");
  await writeFile(file, value, { mode: 0o600 });
  return { GOOGLE_APPLICATION_CREDENTIALS: file };
}

/** The variables that tell Claude Code where its model is. Its shell commands must not get the `secrets`. */
export async function claudeLogin(
  key: Key,
  { config, env, scratch }: AgentContext,
): Promise<Record<"settings" | "secrets", Record<string, string>>> {
  const needs = needsOf(config, "claude");
  const settings = {
    ...pickVariables(env, settingsOf(needs)),
    ...(config.cloud && CLOUDS[config.cloud].switches),
  };
  // Claude Code refuses to have both.
  if (settings.ANTHROPIC_FOUNDRY_BASE_URL) delete settings.ANTHROPIC_FOUNDRY_RESOURCE;
  return { settings, secrets: { ...pickVariables(env, needs.extraSecrets), ...(await keyVariables(key, scratch)) } };
}

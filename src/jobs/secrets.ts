import { KEY_NAMES, secretValues } from "../agents/keys.ts";
import { redactSecrets } from "../proof/guard/secrets.ts";
import type { Job } from "./job.ts";

/** The values of the model keys, and of the configured variables that are named like credentials. */
export function knownSecrets({ config, env }: Pick<Job, "config" | "env">): string[] {
  const configured = [...config.agent_env, ...config.command_env].filter((name) =>
    /key|token|secret|pass|credential/i.test(name),
  );
  return secretValues(env, [...KEY_NAMES, ...configured]);
}

/** Redacts every string in a result, apart from a change's files, which are withheld whole instead. */
export async function withoutSecrets(value: unknown, known: string[]): Promise<unknown> {
  if (typeof value === "string") return redactSecrets(value, known);
  if (Array.isArray(value)) return Promise.all(value.map((item) => withoutSecrets(item, known)));
  if (value === null || typeof value !== "object") return value;
  const entries = Object.entries(value).map(async ([key, item]) => [
    key,
    key === "change" ? item : await withoutSecrets(item, known),
  ]);
  return Object.fromEntries(await Promise.all(entries));
}

import { KEY_NAMES, secretValues } from "../agents/keys.ts";
import type { ChangedFile } from "../change/change.ts";
import { addedSecrets, redactSecrets } from "../proof/guard/secrets.ts";
import { errorsIn } from "../text/finding.ts";
import type { Job } from "./job.ts";

/** The values of the model keys, and of the configured variables that are named like credentials. */
export function knownSecrets({ config, env }: Pick<Job, "config" | "env">): string[] {
  const configured = [...config.agent_env, ...config.command_env].filter((name) =>
    /key|token|secret|pass|credential/i.test(name),
  );
  return secretValues(env, [...KEY_NAMES, ...configured]);
}

/** Anyone who can read the repository can download an artifact, so a secret must not get even that far. */
export async function pathsWithSecrets(job: Job, changed: ChangedFile[]): Promise<Set<string>> {
  const files = changed.map((file) => ({ ...file, after: file.large ?? file.after }));
  const values = knownSecrets(job);
  const holdsOne = ({ before, after }: ChangedFile): boolean =>
    values.some((value) => after?.includes(value) && !before?.includes(value));
  const found = errorsIn(await addedSecrets(files)).flatMap(({ file }) => file ?? []);
  return new Set([...found, ...files.filter(holdsOne).map(({ path }) => path)]);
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

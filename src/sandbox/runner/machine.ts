import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { issueToken } from "../auth.ts";
import type { Credential, JobRecord } from "../records.ts";
import type { JobScope, RunScope } from "./scope.ts";

function folder(...parts: string[]): string {
  mkdirSync(join(...parts), { recursive: true });
  return join(...parts);
}

/** Gives a job fresh folders, its token and the runner's variables, and takes them away afterwards. */
export async function withMachine<T>(
  scope: RunScope,
  record: JobRecord,
  credential: Credential,
  use: (machine: JobScope) => Promise<T>,
): Promise<T> {
  const { world } = scope;
  const dir = join(world.dir, "jobs", String(record.id));
  const workspace = folder(dir, "workspace");
  const github = { ...scope.github, job: record.name, workspace, event_path: join(dir, "event.json") };
  const { event, ...described } = github;
  writeFileSync(github.event_path, JSON.stringify(event));
  const environment = {
    ...world.runnerEnv,
    ...Object.fromEntries(Object.entries(described).map(([key, value]) => [`GITHUB_${key.toUpperCase()}`, value])),
    CI: "true",
    GITHUB_ACTIONS: "true",
    HOME: folder(dir, "home"),
    RUNNER_OS: process.platform === "darwin" ? "macOS" : "Linux",
    RUNNER_ARCH: process.arch.toUpperCase(),
    RUNNER_TEMP: folder(dir, "temp"),
    RUNNER_TOOL_CACHE: folder(world.dir, "tool-cache"),
    ACTIONS_RUNTIME_TOKEN: randomUUID(),
  };
  const token = issueToken(world, credential);
  const tokens = [token];
  const masks = new Set([token, environment.ACTIONS_RUNTIME_TOKEN, ...Object.values(world.secrets)]);
  try {
    return await use({
      ...scope,
      github: { ...github, token },
      record,
      dir,
      workspace,
      token,
      tokens,
      masks,
      environment,
      env: {},
    });
  } finally {
    for (const spent of tokens) world.tokens.delete(spent);
    // What cannot be removed now, such as a read-only cache, is tried again when the sandbox closes.
    world.track(rm(dir, { recursive: true, force: true }).catch(() => undefined));
  }
}

/** Like the real runner, it also hides each line of a secret, and its common encodings. */
export function mask({ masks }: JobScope, text: string): string {
  const forms = [...masks].flatMap((secret) => [
    secret,
    Buffer.from(secret).toString("base64"),
    JSON.stringify(secret).slice(1, -1),
    encodeURIComponent(secret),
    ...secret.split(/[\r\n]/),
  ]);
  return forms.filter((form) => form.trim()).reduce((masked, form) => masked.replaceAll(form, "***"), text);
}

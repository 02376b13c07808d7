import { randomUUID } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as core from "@actions/core";
import { context } from "@actions/github";
import * as z from "zod";
import { CONFIG_PATH, type Config } from "../documents/config.ts";
import { describeFinding } from "../documents/finding.ts";
import { readConfig } from "../documents/read-config.ts";
import { RESULT_FILE } from "../engine/results.ts";
import type { Run, State } from "../engine/state.ts";
import type { Repository } from "../github/client.ts";
import { asText } from "../github/files.ts";
import { readStored } from "../github/store.ts";
import type { Job } from "../jobs/job.ts";
import { git } from "../system/git.ts";
import { tokenInput } from "./connect.ts";

const runnerSchema = z.object({ GITHUB_WORKSPACE: z.string(), RUNNER_TEMP: z.string() });

export function runnerPaths(): { workspace: string; temp: string } {
  const { GITHUB_WORKSPACE, RUNNER_TEMP } = runnerSchema.parse(process.env);
  return { workspace: GITHUB_WORKSPACE, temp: RUNNER_TEMP };
}

/** Agents' and commands' text must not be read as workflow commands. */
export function logAsText(text: string): void {
  const token = randomUUID();
  core.info(`::stop-commands::${token}\n${text}\n::${token}::`);
}

/** The order comes from the state branch, never from the dispatch, so starting the workflow by hand orders nothing. */
export async function findOrder(
  repository: Repository,
  { key, issue }: { key: string; issue: number },
): Promise<{ state: State; run: Run } | null> {
  for (const waitMs of [0, 500, 2000]) {
    // A read can lag the write that came before the dispatch.
    await sleep(waitMs);
    const { state } = await readStored(repository, issue);
    const run = state?.runs.find((candidate) => candidate.key === key);
    if (state && run) return { state, run };
  }
  return null;
}

async function readTrustedConfig(): Promise<Config> {
  const bytes = await readFile(join(runnerPaths().workspace, CONFIG_PATH)).catch(() => null);
  const { value, findings } = readConfig(bytes && asText(bytes));
  if (!value) throw new Error(findings.map((finding) => describeFinding({ ...finding, file: CONFIG_PATH })).join("\n"));
  return value;
}

/** The token is passed for this one command, and is left in no file that an agent could read. */
async function fetchCommits(run: Run): Promise<string> {
  const repo = join(runnerPaths().temp, "briefwright-repository");
  const credentials = Buffer.from(`x-access-token:${tokenInput()}`).toString("base64");
  const env = {
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: "http.extraHeader",
    GIT_CONFIG_VALUE_0: `Authorization: Basic ${credentials}`,
  };
  const fetch = (args: string[]): Promise<string> =>
    git(
      repo,
      ["fetch", "--quiet", "--no-tags", `${context.serverUrl}/${context.repo.owner}/${context.repo.repo}.git`, ...args],
      { env },
    );
  await git(runnerPaths().temp, ["init", "--quiet", repo]);
  // History is needed only to find where two commits parted.
  const hasTwoCommits = run.head !== null && run.head !== run.base;
  await fetch(
    hasTwoCommits
      ? [`${run.base}:refs/heads/base`, `${run.head}:refs/heads/work`]
      : ["--depth=1", `${run.base}:refs/heads/base`],
  );
  return repo;
}

export async function prepareJob(order: { state: State; run: Run }): Promise<Job> {
  const cancellation = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => cancellation.abort());
  const config = await readTrustedConfig();
  return {
    ...order,
    config,
    repo: await fetchCommits(order.run),
    env: process.env,
    signal: cancellation.signal,
    log: logAsText,
  };
}

export async function handOn(result: object): Promise<void> {
  const folder = join(runnerPaths().temp, "briefwright-result");
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, RESULT_FILE), JSON.stringify(result));
  core.setOutput("result", join(folder, RESULT_FILE));
}

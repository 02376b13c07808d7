import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { CONFIG_PATH, type Config } from "../documents/config.ts";
import { readConfig } from "../documents/read-config.ts";
import { RESULT_FILE } from "../engine/results.ts";
import type { Run } from "../engine/state.ts";
import type { Repository } from "../github/client.ts";
import { readPastLag } from "../github/lag.ts";
import { readStored } from "../github/store.ts";
import { asText } from "../host/reader.ts";
import type { Job } from "../jobs/job.ts";
import { git } from "../system/git.ts";
import { describeFinding } from "../text/finding.ts";
import { logAsText, type Runner } from "./runner.ts";

/** What the `run` input says. */
export interface RunName {
  key: string;
  issue: number;
}

/** A run that an issue has recorded, and is waiting for. */
export type AwaitedRun = Pick<Job, "state" | "run">;

/** What to do comes from the state branch, never from the dispatch, so starting the workflow by hand asks for nothing. */
export async function findAwaitedRun(repository: Repository, { key, issue }: RunName): Promise<AwaitedRun | null> {
  return readPastLag(async () => {
    const { state } = await readStored(repository, issue);
    const run = state?.runs.find((candidate) => candidate.key === key);
    return state && run ? { state, run } : null;
  }, Boolean);
}

async function readTrustedConfig({ workspace }: Runner): Promise<Config> {
  const bytes = await readFile(join(workspace, CONFIG_PATH)).catch(() => null);
  const { value, findings } = readConfig(bytes && asText(bytes));
  if (!value) throw new Error(findings.map((finding) => describeFinding({ ...finding, file: CONFIG_PATH })).join("\n"));
  return value;
}

/** The token is passed for this one command, and is left in no file that an agent could read. */
async function fetchCommits({ temp, input, serverUrl, names }: Runner, run: Run): Promise<string> {
  const repo = join(temp, "briefwright-repository");
  const credentials = Buffer.from(`x-access-token:${input("token")}`).toString("base64");
  const env = {
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: "http.extraHeader",
    GIT_CONFIG_VALUE_0: `Authorization: Basic ${credentials}`,
  };
  await git(temp, ["init", "--quiet", "--template=", repo]);
  // History is needed only to find where two commits parted.
  const hasTwoCommits = run.head !== null && run.head !== run.base;
  const base = `${run.base}:refs/heads/base`;
  const wanted = hasTwoCommits ? [base, `${run.head}:refs/heads/work`] : ["--depth=1", base];
  const url = `${serverUrl}/${names.owner}/${names.repo}.git`;
  await git(repo, ["fetch", "--quiet", "--keep", "--no-auto-gc", "--no-tags", url, ...wanted], { env });
  return repo;
}

export async function prepareJob(runner: Runner, awaited: AwaitedRun): Promise<Job> {
  return {
    ...awaited,
    signal: runner.watchCancellation(),
    config: await readTrustedConfig(runner),
    repo: await fetchCommits(runner, awaited.run),
    env: runner.env,
    log: (text) => logAsText(runner, text),
  };
}

export async function writeResult(runner: Runner, result: object): Promise<void> {
  const folder = join(runner.temp, "briefwright-result");
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, RESULT_FILE), JSON.stringify(result));
  runner.setOutput("result", join(folder, RESULT_FILE));
}

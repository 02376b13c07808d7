import { appendFile, mkdir, readFile, rm, writeFile } from "node:fs/promises";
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
import { TRANSCRIPT_FILE } from "../jobs/record-text.ts";
import { downloadParts } from "../system/checkout/download.ts";
import { configText, ORIGINAL_SETTING } from "../system/checkout/source.ts";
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

/** Settings that reach git through its environment, so that the token is left in no file that an agent could read. */
function loginFor({ input, serverUrl }: Runner): Record<string, string> {
  const credentials = Buffer.from(`x-access-token:${input("token")}`).toString("base64");
  const { hostname } = new URL(serverUrl);
  const settings = [
    // A submodule may be on any server, and only this one gets the token.
    [`http.${serverUrl}/.extraHeader`, `Authorization: Basic ${credentials}`],
    [`url.${serverUrl}/.insteadOf`, `git@${hostname}:`],
    [`url.${serverUrl}/.insteadOf`, `ssh://git@${hostname}/`],
  ];
  const variables = settings.flatMap(([name = "", value = ""], index): [string, string][] => [
    [`GIT_CONFIG_KEY_${index}`, name],
    [`GIT_CONFIG_VALUE_${index}`, value],
  ]);
  return { GIT_CONFIG_COUNT: String(settings.length), ...Object.fromEntries(variables) };
}

/** The run's commits with their history, the tags and the default branch, and their large files and submodules. */
async function fetchCommits(runner: Runner, { base, head, kind }: Run): Promise<string> {
  const { temp, serverUrl, names, workspace } = runner;
  const repo = join(temp, "briefwright-repository");
  const origin = "refs/remotes/origin";
  const branch = runner.defaultBranch ?? runner.ref.replace("refs/heads/", "");
  await git(temp, ["init", "--quiet", "--template=", repo]);
  const url = `${serverUrl}/${names.owner}/${names.repo}.git`;
  await appendFile(
    join(repo, ".git/config"),
    configText([
      ["remote.origin.url", url],
      [ORIGINAL_SETTING, workspace],
    ]),
  );
  const env = loginFor(runner);
  const fetch = (...wanted: string[]): Promise<string> =>
    git(repo, ["fetch", "--quiet", "--keep", "--no-auto-gc", "--no-tags", "origin", ...wanted], { env });
  // Research only reads files.
  if (kind === "research") return fetch("--depth=1", `${base}:refs/briefwright/base`).then(() => repo);
  const commits = [...new Set([base, head ?? base])];
  const named = commits.map((commit, index) => `${commit}:refs/briefwright/${index === 0 ? "base" : "work"}`);
  await fetch("--update-shallow", ...named, `refs/heads/${branch}:${origin}/${branch}`, "refs/tags/*:refs/tags/*");
  await writeFile(join(repo, ".git", origin, "HEAD"), `ref: ${origin}/${branch}\n`);
  for (const commit of commits) await downloadParts(repo, commit, env);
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

/** The workflow uploads what the output names. Either way, the artifact has the result at its top. */
export async function writeResult(runner: Runner, result: object, transcript?: string): Promise<void> {
  const folder = join(runner.temp, "briefwright-result");
  // Whatever an agent left here would be uploaded unmasked.
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, RESULT_FILE), JSON.stringify(result));
  if (transcript) await writeFile(join(folder, TRANSCRIPT_FILE), transcript);
  runner.setOutput("result", transcript ? folder : join(folder, RESULT_FILE));
}

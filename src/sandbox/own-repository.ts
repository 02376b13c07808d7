import { stringify } from "yaml";
import { CONFIG_PATH } from "../documents/config.ts";
import { readConfig } from "../documents/read-config.ts";
import { detectStack, manifestPaths } from "../documents/stack.ts";
import { gitPaths, readBlobs } from "../system/git.ts";
import { decodeText } from "../text/decode.ts";
import { describeFinding } from "../text/finding.ts";

async function committedTexts(repo: string, paths: string[]): Promise<Record<string, string>> {
  const blobs = await readBlobs(
    repo,
    paths.map((path) => `HEAD:${path}`),
  );
  return Object.fromEntries(
    paths.flatMap((path, index) => (blobs[index] ? [[path, decodeText(blobs[index]).value ?? ""]] : [])),
  );
}

/** The repository's own config, or else one with the setup and tests that its manifests show. */
async function startingConfig(repo: string): Promise<string> {
  const paths = await gitPaths(repo, "ls-tree", ["-r", "--full-tree", "--name-only", "HEAD"]).catch(() => {
    throw new Error(`${repo} is not a git repository with at least one commit.`);
  });
  const { [CONFIG_PATH]: own, ...manifests } = await committedTexts(repo, [CONFIG_PATH, ...manifestPaths(paths)]);
  if (own !== undefined) return own;
  const { setup, test } = detectStack(paths, manifests);
  return JSON.stringify({ setup, checks: test ? { tests: test } : {} });
}

/** The config for a sandbox copy of `repo`, with the chosen agent in it. */
export async function configFor(
  repo: string | undefined,
  agent: string | { command: string[] } | undefined,
): Promise<string> {
  const text = repo ? await startingConfig(repo) : "checks: { tests: node --test }";
  const { value, findings } = readConfig(text);
  if (!value) throw new Error(findings.map((finding) => describeFinding({ ...finding, file: CONFIG_PATH })).join("\n"));
  return stringify({ ...value, agent: agent ?? value.agent });
}

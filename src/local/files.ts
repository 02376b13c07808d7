import { createHash } from "node:crypto";
import { decodeText } from "../documents/decode.ts";
import { documentPath } from "../documents/paths.ts";
import { clip, visibleText } from "../documents/visible-text.ts";
import type { Document, Facts } from "../engine/facts.ts";
import { contextPaths, type RepositoryContext } from "../interview/repository.ts";
import { git, readBlobs } from "../system/git.ts";

const MOST_PATHS = 20_000;
const FILE_LENGTH = 30_000;

function asText(bytes: Buffer): string {
  return decodeText(bytes).value ?? bytes.toString();
}

export function blobId(bytes: Buffer): string {
  return createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

/** A name is an object id or `REF:path`. */
export async function readTexts(repo: string, names: string[]): Promise<(string | null)[]> {
  return (await readBlobs(repo, names)).map((bytes) => bytes && asText(bytes));
}

export async function readBranch(repo: string, feature: string, head: string): Promise<NonNullable<Facts["branch"]>> {
  const names = (["brief", "plan"] as const).map((name) => `${head}:${documentPath(feature, name)}`);
  const [brief = null, plan = null] = (await readBlobs(repo, names)).map(
    (bytes): Document | null => bytes && { id: blobId(bytes), text: asText(bytes) },
  );
  return { head, brief, plan };
}

/** What a commit says about its project. A link's text is only where it points, so links are left out. */
export async function readContext(repo: string, commit: string): Promise<RepositoryContext> {
  const entries = (await git(repo, ["ls-tree", "-r", "-z", commit])).split("\0");
  const paths = entries.filter((entry) => entry.startsWith("100")).map((entry) => entry.slice(entry.indexOf("\t") + 1));
  const wanted = contextPaths(paths.filter((path) => !path.includes("\n")));
  const texts = await readTexts(
    repo,
    wanted.map((path) => `${commit}:${path}`),
  );
  const files = wanted.map((path, index) => [path, clip(visibleText(texts[index] ?? ""), FILE_LENGTH)]);
  return { paths: paths.slice(0, MOST_PATHS), files: Object.fromEntries(files) };
}

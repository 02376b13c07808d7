import { createHash } from "node:crypto";
import type { Change } from "../change/change.ts";
import { appendDecisions } from "../documents/decisions.ts";
import { BRIEFS_DIR, documentPath } from "../documents/paths.ts";
import type { EffectOf } from "../engine/effects.ts";
import { asText, type Reader } from "./reader.ts";

type Commit = EffectOf<"commit">;

export function blobId(bytes: Buffer): string {
  return createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

export function blobIdsOf({ files }: Commit): Record<string, string> {
  return Object.fromEntries(files.map(({ path, text }) => [path, blobId(Buffer.from(text))]));
}

export function startsBranch({ purpose }: Commit): boolean {
  return purpose === "brief" || purpose === "import";
}

/** A commit's files as they have to be on top of `head`: the log is appended to, and people's files are kept. */
export async function filesOnTopOf(
  reader: Reader,
  feature: string,
  head: string,
  commit: Commit,
): Promise<{ path: string; text: string }[]> {
  const logPath = documentPath(feature, "decisions");
  const kept = commit.files.filter(({ keepExisting }) => keepExisting).map(({ path }) => path);
  const [log, ...existing] = await reader.files([logPath, ...kept].map((path) => ({ ref: head, path })));
  const files = commit.files.filter(({ path }) => !existing[kept.indexOf(path)]);
  return commit.log.length === 0
    ? files
    : [...files, { path: logPath, text: appendDecisions(log ? asText(log) : null, commit.log) }];
}

/** The feature's documents as a commit holds them, for a commit that is built on another tree. */
export async function documentsAt(reader: Reader, feature: string, ref: string): Promise<Change["files"]> {
  const folder = `${BRIEFS_DIR}/${feature}`;
  const inFolder = async (path: string): Promise<string[]> =>
    (await reader.folder(ref, path)).map((name) => `${path}/${name}`);
  const paths = [
    ...(await inFolder(folder)).filter((path) => path !== `${folder}/research`),
    ...(await inFolder(`${folder}/research`)),
  ];
  const contents = await reader.files(paths.map((path) => ({ ref, path })));
  return paths.flatMap((path, index) => {
    const content = contents[index]?.toString("base64");
    return content === undefined ? [] : [{ path, mode: "100644" as const, content }];
  });
}

import { documentPath } from "../documents/paths.ts";
import type { Document, Facts } from "../engine/facts.ts";
import { blobId } from "../host/documents.ts";
import { asText, type Reader } from "../host/reader.ts";
import { gitPaths, readBlobs } from "../system/git.ts";

export async function readBranch(repo: string, feature: string, head: string): Promise<NonNullable<Facts["branch"]>> {
  const names = (["brief", "plan"] as const).map((name) => `${head}:${documentPath(feature, name)}`);
  const [brief = null, plan = null] = (await readBlobs(repo, names)).map(
    (bytes): Document | null => bytes && { id: blobId(bytes), text: asText(bytes) },
  );
  return { head, brief, plan };
}

/** The files of a commit. A link's text is only where it points, so links are left out. */
export async function listPaths(repo: string, commit: string): Promise<string[]> {
  const entries = await gitPaths(repo, "ls-tree", ["-r", commit]);
  return entries.filter((entry) => entry.startsWith("100")).map((entry) => entry.slice(entry.indexOf("\t") + 1));
}

export function readerOf(repo: string): Reader {
  return {
    // Git reads one name from each line.
    files: (files) =>
      readBlobs(
        repo,
        files.map(({ ref, path }) => `${ref}:${path.replaceAll("\n", "?")}`),
      ),
    blob: async (id) => (await readBlobs(repo, [id]))[0] ?? null,
    async folder(ref, path) {
      const listing = await gitPaths(repo, "ls-tree", ["--name-only", ref, `${path}/`]);
      return listing.map((entry) => entry.slice(path.length + 1));
    },
  };
}

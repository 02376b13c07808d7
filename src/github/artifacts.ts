import { unzipSync } from "fflate";
import type * as z from "zod";
import { MOST_RESULT_BYTES, RESULT_FILE } from "../engine/results.ts";
import type { Repository } from "./client.ts";
import { unless } from "./errors.ts";
import { LONG_WAITS_MS, LONGEST_LAG_MS, readPastLag } from "./lag.ts";

type Download = Uint8Array | "not found" | "cut off" | "too large";

/** The artifact is there, and every download of it was cut off. A later one may succeed. */
export class CutDownload extends Error {}

/** Ids by name. */
export async function listArtifacts({ octokit, names }: Repository, runId: number): Promise<Map<string, number>> {
  const { data } = await octokit.rest.actions.listWorkflowRunArtifacts({ ...names, run_id: runId, per_page: 100 });
  return new Map(data.artifacts.map(({ name, id }) => [name, id]));
}

/** Reads the stream itself, because Octokit has no limit on size, and takes a broken connection for an empty file. */
async function download({ octokit, names }: Repository, id: number): Promise<Download> {
  const wanted = { ...names, artifact_id: id, archive_format: "zip", request: { parseSuccessResponseBody: false } };
  const reply = await unless([404, 410], octokit.rest.actions.downloadArtifact(wanted));
  if (!reply) return "not found";
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of reply.data as AsyncIterable<Uint8Array>) {
      size += chunk.length;
      if (size > MOST_RESULT_BYTES) return "too large";
      chunks.push(chunk);
    }
  } catch {
    return "cut off";
  }
  return size === 0 ? "cut off" : Buffer.concat(chunks);
}

/** Null for an artifact that is gone, oversized or malformed: it is untrusted, and worth no more than none. */
export async function readArtifact<T>(
  repository: Repository,
  id: number | undefined,
  schema: z.ZodType<T>,
): Promise<T | null> {
  if (id === undefined) return null;
  const zip = await readPastLag(
    () => download(repository, id),
    // Whatever named it may be ahead of the download.
    (got, waitedMs) => got !== "cut off" && (got !== "not found" || waitedMs > LONGEST_LAG_MS),
    LONG_WAITS_MS,
  );
  if (zip === "cut off") throw new CutDownload(`The download of artifact ${id} was cut off each time.`);
  if (typeof zip === "string") return null;
  try {
    const filter = (file: { name: string; originalSize: number }): boolean =>
      file.name === RESULT_FILE && file.originalSize <= MOST_RESULT_BYTES;
    const file = unzipSync(zip, { filter })[RESULT_FILE];
    return schema.safeParse(JSON.parse(new TextDecoder().decode(file))).data ?? null;
  } catch {
    return null;
  }
}

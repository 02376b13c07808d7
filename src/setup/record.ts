import { createHash } from "node:crypto";
import * as z from "zod";

/** A release, or a folder. It is written into the workflow, so it must be plain. */
const actionSchema = z.string().regex(/^[\w.][\w./@+-]*$/);

const recordSchema = z.object({
  version: z.string(),
  /** For when the workflow, which says the same, has been deleted to get a new one. */
  hosting: z.object({ action: actionSchema, app: z.boolean() }).optional().catch(undefined),
  /** The digest of each file as `init` wrote it, by which a later run tells an old file from an edited one. */
  files: z.record(z.string(), z.string()),
});

export type InstallRecord = z.infer<typeof recordSchema>;

/** Line endings and a byte-order mark do not count, because git and editors change them unasked. */
export function digestOf(text: string): string {
  const plain = text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  return createHash("sha256").update(plain.trimEnd()).digest("hex").slice(0, 16);
}

/** Null for a missing or damaged record. Without one, every file that differs counts as edited. */
export function readRecord(text: string | undefined): InstallRecord | null {
  try {
    return recordSchema.parse(JSON.parse(text ?? ""));
  } catch {
    return null;
  }
}

export function isNewer(version: string, than: string): boolean {
  return version.localeCompare(than, "en", { numeric: true }) > 0;
}

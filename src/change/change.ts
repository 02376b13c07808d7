import { createHash } from "node:crypto";
import * as z from "zod";

export const fileModeSchema = z.enum(["100644", "100755", "120000", "160000"]);
export type FileMode = z.infer<typeof fileModeSchema>;

export const LINK = "120000";
export const SUBMODULE = "160000";

export const commitShaSchema = z.string().regex(/^[0-9a-f]{40}$/);

export const MOST_CHANGED_FILES = 3000;

/** Only one spelling of the bytes is accepted, so that a digest names them. */
function isBase64(text: string): boolean {
  return Buffer.from(text, "base64").toString("base64") === text;
}

/** A change as it crosses jobs. `content` is base64 (for a submodule, of its commit id); null deletes the path. */
export const changeSchema = z.object({
  base: commitShaSchema,
  files: z
    .array(
      z.object({
        path: z.string().min(1),
        mode: fileModeSchema,
        content: z.string().refine(isBase64).nullable(),
        /** When `content` is a Git LFS pointer, the file that it stands for. */
        large: z.string().optional(),
      }),
    )
    .max(MOST_CHANGED_FILES),
});
export type Change = z.infer<typeof changeSchema>;

/** One path of a change with both its sides, as the guard reads it. A link's bytes are its target. */
export interface ChangedFile {
  path: string;
  mode: FileMode;
  before: Buffer | null;
  after: Buffer | null;
  /** When `after` is a Git LFS pointer, the file that it stands for, if that has been read. */
  large?: Buffer;
}

/** Whether the change leaves a regular file at the path, and no link or submodule. */
export function leavesFile({ mode, after }: ChangedFile): boolean {
  return after !== null && mode.startsWith("100");
}

/** Names exactly this change on exactly this base, so that a report cannot be reused for another. */
export function digestOf(change: Change): string {
  const entries = change.files.map(({ path, mode, content }) => JSON.stringify([path, mode, content])).sort();
  const hash = createHash("sha256").update(change.base);
  for (const entry of entries) hash.update(entry);
  return hash.digest("hex");
}

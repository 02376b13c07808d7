import { createHash } from "node:crypto";
import type { Change } from "./change.ts";

/** What git holds in place of a file that Git LFS keeps. `oid` is the SHA-256 of the file. */
export interface Pointer {
  oid: string;
  size: number;
}

export const LONGEST_POINTER = 1024;

const POINTER =
  /^version https:\/\/git-lfs\.github\.com\/spec\/v1\n(?:ext-.*\n)*oid sha256:([0-9a-f]{64})\nsize (\d+)\n/;

export function readPointer(bytes: Buffer | null): Pointer | null {
  const [, oid, size] = (bytes && bytes.length <= LONGEST_POINTER && POINTER.exec(bytes.toString())) || [];
  return oid ? { oid, size: Number(size) } : null;
}

export function oidOf(bytes: Buffer): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** The large files that a change carries. The digest covers only a pointer, so content counts only if that names it. */
export function largeFilesIn(files: Change["files"]): (Pointer & { bytes: Buffer })[] {
  return files.flatMap(({ content, large }) => {
    if (content === null || large === undefined) return [];
    const [pointer, bytes] = [readPointer(Buffer.from(content, "base64")), Buffer.from(large, "base64")];
    return pointer?.oid === oidOf(bytes) ? [{ ...pointer, bytes }] : [];
  });
}

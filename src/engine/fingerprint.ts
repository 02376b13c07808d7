import { createHash } from "node:crypto";

/** A short digest, to notice that something changed without storing it. */
export function fingerprint(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
}

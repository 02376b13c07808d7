import { SCAN_LIMITS } from "../../scan/limits.ts";
import type { Skip } from "../../scan/tree.ts";

export function unscannedFolder(path: string): Skip {
  return { path, reason: "It holds installed packages or a cache.", matters: false };
}

export function listingCutShort(path: string): Skip {
  return { path, reason: `The scan stopped listing at its limit of ${SCAN_LIMITS.entries} entries.`, matters: true };
}

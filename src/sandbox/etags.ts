import { createHash } from "node:crypto";
import type { Credential } from "./records.ts";
import type { World } from "./world.ts";

export function etagOf(world: World, by: Credential, body: unknown): string {
  const reader = world.settings.etagsChangeWithToken ? [by.account.id, by.job, by.expiresAt] : null;
  const digest = createHash("sha1").update(JSON.stringify([reader, body]));
  return `"${digest.digest("hex")}"`;
}

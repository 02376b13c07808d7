import { createHash } from "node:crypto";
import type { Credential } from "./records.ts";
import type { Incoming, Reply } from "./rest/route.ts";
import type { World } from "./world.ts";

export function etagOf(world: World, by: Credential, body: unknown): string {
  const reader = world.settings.etagsChangeWithToken ? [by.account.id, by.job, by.expiresAt] : null;
  const digest = createHash("sha1").update(JSON.stringify([reader, body]));
  return `"${digest.digest("hex")}"`;
}

/** A read that is asked for again with its ETag has no body. */
export function withEtag(reply: Reply, { world, by, conditions }: Incoming): Reply {
  const etag = etagOf(world, by, reply.body);
  return { ...(conditions?.ifNoneMatch === etag ? { status: 304 } : reply), headers: { ...reply.headers, etag } };
}

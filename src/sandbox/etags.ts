import { createHash } from "node:crypto";
import type { Incoming, Reply } from "./rest/route.ts";
import { wrappable } from "./wrappable.ts";

/** A read that is asked for again with its ETag has no body. */
export const withEtag = wrappable((_world, reply: Reply, call: Incoming): Reply => {
  const digest = createHash("sha1").update(JSON.stringify([reply.body]));
  const etag = `"${digest.digest("hex")}"`;
  const headers = { ...reply.headers, etag };
  return call.headers?.["if-none-match"] === etag ? { status: 304, headers } : { ...reply, headers };
});

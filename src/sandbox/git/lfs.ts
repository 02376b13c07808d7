import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import * as z from "zod";
import { oidOf } from "../../change/large-files.ts";
import { largeFilePath } from "../../system/checkout/large-files.ts";
import { parseJson } from "../../text/json.ts";
import { authorize } from "../auth.ts";
import { ApiError } from "../errors.ts";
import type { Credential } from "../records.ts";
import type { World } from "../world.ts";
import type { GitExchange } from "./smart-http.ts";

const batchSchema = z.object({
  operation: z.enum(["download", "upload"]),
  objects: z.array(z.object({ oid: z.string().regex(/^[0-9a-f]{64}$/), size: z.number() })),
});

function answerBatch(world: World, by: Credential, { request, body }: GitExchange): object {
  const { data } = batchSchema.safeParse(parseJson(body.toString()));
  if (!data) throw new ApiError(422, "Validation Failed");
  const { operation } = data;
  authorize(by, operation === "upload" ? "contents:write" : "contents:read");
  const objects = data.objects.map((object) => {
    const isStored = existsSync(largeFilePath(world.git.dir, object.oid));
    if (operation === "download" && !isStored)
      return { ...object, error: { code: 404, message: "Object does not exist" } };
    if (operation === "upload" && isStored) return object;
    const href = `${world.repoPage}.git/info/lfs/objects/${object.oid}`;
    return { ...object, actions: { [operation]: { href, header: { Authorization: request.headers.authorization } } } };
  });
  return { transfer: "basic", objects };
}

/** Git LFS's batch API with its basic transfer. */
export function serveLfs(world: World, by: Credential, exchange: GitExchange): void {
  const { request, response, url, body } = exchange;
  const name = url.pathname.split("/").at(-1) ?? "";
  if (name === "batch") {
    const answer = JSON.stringify(answerBatch(world, by, exchange));
    response.setHeader("content-type", "application/vnd.git-lfs+json").end(answer);
    return;
  }
  const [path, isUpload] = [largeFilePath(world.git.dir, name), request.method === "PUT"];
  authorize(by, isUpload ? "contents:write" : "contents:read");
  if (isUpload ? oidOf(body) !== name : !existsSync(path)) throw new ApiError(isUpload ? 422 : 404, "No such object");
  if (isUpload) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, body);
  }
  response.end(isUpload ? "" : readFileSync(path));
}

import * as z from "zod";
import type { Change } from "../change/change.ts";
import { largeFilesIn } from "../change/large-files.ts";
import type { Repository } from "./client.ts";
import { Refusal } from "./errors.ts";

const MEDIA_TYPE = "application/vnd.git-lfs+json";
const TIMEOUT_MS = 120_000;

const actionSchema = z.object({ href: z.url(), header: z.record(z.string(), z.string()).nullish() });
const batchSchema = z.object({
  objects: z.array(
    z.object({
      oid: z.string(),
      error: z.object({ code: z.number(), message: z.string() }).nullish(),
      actions: z.object({ upload: actionSchema.optional(), verify: actionSchema.optional() }).nullish(),
    }),
  ),
});

/** The LFS server takes the token as git does, and not as the REST API does. */
const withGitLogin: typeof fetch = (url, request) => {
  const headers = new Headers(request?.headers);
  const token = headers.get("authorization")?.split(" ")[1];
  headers.set("authorization", `Basic ${btoa(`x-access-token:${token}`)}`);
  return fetch(url, { ...request, headers });
};

async function follow(
  { href, header }: z.infer<typeof actionSchema>,
  method: string,
  type: string,
  body: string | Buffer,
): Promise<void> {
  const headers = new Headers({ "content-type": type });
  for (const [name, value] of Object.entries(header ?? {})) headers.set(name, value);
  const bytes = typeof body === "string" ? body : new Uint8Array(body);
  const { ok, status } = await fetch(href, { method, headers, body: bytes, signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!ok) throw new Refusal(status, `Git LFS did not take a file of the change (status ${status}).`);
}

/** Uploads the content behind a change's pointers. The server asks only for what it lacks, so this is safe to repeat. */
export async function uploadLargeFiles({ octokit, names }: Repository, files: Change["files"]): Promise<void> {
  const large = largeFilesIn(files);
  if (large.length === 0) return;
  const { clone_url: url } = (await octokit.rest.repos.get(names)).data;
  const reply = await octokit.request(`POST ${url}/info/lfs/objects/batch`, {
    headers: { accept: MEDIA_TYPE, "content-type": MEDIA_TYPE },
    data: JSON.stringify({
      operation: "upload",
      transfers: ["basic"],
      objects: large.map(({ oid, size }) => ({ oid, size })),
    }),
    request: { fetch: withGitLogin, parseSuccessResponseBody: false },
  });
  for (const { oid, error, actions } of batchSchema.parse(await new Response(reply.data).json()).objects) {
    if (error) throw new Refusal(error.code, `Git LFS refused a file of the change: ${error.message}`);
    const file = large.find((candidate) => candidate.oid === oid);
    if (!file || !actions?.upload) continue;
    await follow(actions.upload, "PUT", "application/octet-stream", file.bytes);
    if (actions.verify) await follow(actions.verify, "POST", MEDIA_TYPE, JSON.stringify({ oid, size: file.size }));
  }
}

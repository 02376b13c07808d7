import { posix } from "node:path";
import * as z from "zod";
import { commitOnTopOf, updateRef } from "../activity/refs.ts";
import { ApiError, found, parse } from "../errors.ts";
import { entryAt } from "../git/commits.ts";
import { type Entry, FILE_MODE, readBlob, readTree } from "../git/trees.ts";
import { gitCommitJson } from "../json/git.ts";
import type { Payload } from "../records.ts";
import type { World } from "../world.ts";
import { Authorship } from "./git-data.ts";
import { type Call, ok, type Reply, type Route, route } from "./route.ts";

const INLINE_BYTES = 1024 * 1024;
const MAX_LISTED = 1000;
const Write = Authorship.extend({ branch: z.string().optional(), sha: z.string().optional() });

function entryJson(world: World, { path, type, sha }: Entry): Payload {
  const url = `${world.repoApi}/contents/${encodeURI(path)}`;
  const git = `${world.repoApi}/git/${type}s/${sha}`;
  return {
    type: type === "tree" ? "dir" : "file",
    name: posix.basename(path),
    path,
    sha,
    size: type === "blob" ? readBlob(world.git, sha).length : 0,
    url,
    git_url: git,
    html_url: url,
    download_url: url,
    _links: { self: url, git, html: url },
  };
}

/** Null content deletes the file. */
function writeFile({ world, by, param, body }: Call, content: Buffer | null): Reply {
  const path = param("path");
  const { branch = world.defaultBranch, sha: expected, ...about } = parse(Write, body);
  const head = found(world.git.branch(branch), `Branch ${branch} not found`);
  const old = entryAt(world.git, head, path);
  if (!content) found(old);
  if (old && !expected) throw new ApiError(422, 'Invalid request.\n\n"sha" wasn\'t supplied.');
  if (old && (old.type !== "blob" || old.sha !== expected))
    throw new ApiError(409, `${path} does not match ${expected}`);
  const edit = { path, mode: old?.mode ?? FILE_MODE, sha: content && world.git.write("blob", content) };
  const commit = commitOnTopOf(world, by, head, [edit], about);
  updateRef(world, by, `refs/heads/${branch}`, commit);
  const entry = entryAt(world.git, commit, path);
  return {
    status: old ? 200 : 201,
    body: { content: entry ? entryJson(world, entry) : null, commit: gitCommitJson(world, commit) },
  };
}

export const contentRoutes: Route[] = [
  route("GET ~/contents/{path}", "contents:read", ({ world, param, query, accept }) => {
    const ref = query.ref ?? world.defaultBranch;
    const commit = found(world.git.resolve(ref), `No commit found for the ref ${ref}`);
    const entry = found(entryAt(world.git, commit, param("path")));
    if (entry.type === "tree") {
      const children = readTree(world.git, entry.sha).slice(0, MAX_LISTED);
      return ok(children.map((child) => entryJson(world, { ...child, path: posix.join(entry.path, child.path) })));
    }
    const bytes = readBlob(world.git, entry.sha);
    if (accept.includes(".raw")) return ok(bytes);
    const inline = bytes.length <= INLINE_BYTES;
    return ok({
      ...entryJson(world, entry),
      content: inline ? bytes.toString("base64") : "",
      encoding: inline ? "base64" : "none",
    });
  }),

  route("PUT ~/contents/{path}", "contents:write", (call) => {
    const { content } = parse(z.object({ content: z.string() }), call.body);
    if (/[^A-Za-z0-9+/=\s]/.test(content)) throw new ApiError(422, "content is not valid Base64");
    return writeFile(call, Buffer.from(content, "base64"));
  }),

  route("DELETE ~/contents/{path}", "contents:write", (call) => writeFile(call, null)),
];

import * as z from "zod";
import { createCommit, updateRef } from "../activity/refs.ts";
import { ApiError, found, parse } from "../errors.ts";
import { isAncestor, readCommit } from "../git/commits.ts";
import { type Edit, editTree, readBlob, readTree, readTreeDeep, typeOfMode } from "../git/trees.ts";
import { gitCommitJson, refJson } from "../json/git.ts";
import type { Payload } from "../records.ts";
import type { World } from "../world.ts";
import { type Call, created, NO_CONTENT, ok, type Route, route } from "./route.ts";

const Sha = z.string().regex(/^[0-9a-f]{40}$/, "must be exactly 40 characters and contain only [0-9a-f]");
const Identity = z.object({ name: z.string(), email: z.string(), date: z.iso.datetime({ offset: true }).optional() });
export const Authorship = z.object({
  message: z.string(),
  author: Identity.optional(),
  committer: Identity.optional(),
});
const NewBlob = z.object({ content: z.string(), encoding: z.enum(["utf-8", "base64"]).default("utf-8") });
const TreeItem = z
  .object({
    path: z.string(),
    mode: z.enum(["100644", "100755", "120000", "040000", "160000"]),
    sha: Sha.nullish(),
    content: z.string().optional(),
  })
  .refine(({ sha, content }) => (sha === undefined) !== (content === undefined), "Must supply either sha or content");
const NewTree = z.object({ base_tree: Sha.optional(), tree: z.array(TreeItem).min(1) });
const NewCommit = Authorship.extend({ tree: Sha, parents: z.array(Sha).default([]) });

function toEdit({ git }: World, { path, mode, sha = null, content }: z.infer<typeof TreeItem>): Edit {
  if (content !== undefined) return { path, mode, sha: git.write("blob", Buffer.from(content)) };
  const type = typeOfMode(mode);
  if (sha && type !== "commit" && git.read(sha)?.type !== type)
    throw new ApiError(422, `tree.sha ${sha} is not a valid ${type}`);
  return { path, mode, sha };
}

/** GitHub takes a commit where a tree is wanted. */
function treeOf({ git }: World, sha: string): string {
  return git.read(sha)?.type === "commit" ? readCommit(git, sha).tree : sha;
}

function treeJson({ git, repoApi }: World, sha: string, recursive = false): Payload {
  const entries = recursive ? readTreeDeep(git, sha) : readTree(git, sha);
  git.load(entries.filter(({ type }) => type === "blob").map((entry) => entry.sha));
  const tree = entries.map((entry) =>
    entry.type === "blob" ? { ...entry, size: readBlob(git, entry.sha).length } : entry,
  );
  return { sha, url: `${repoApi}/git/trees/${sha}`, tree, truncated: false };
}

function refToChange({ world, param }: Call): [ref: string, sha: string] {
  const ref = `refs/${param("ref")}`;
  const sha = world.git.refs.get(ref);
  if (!sha) throw new ApiError(422, "Reference does not exist");
  return [ref, sha];
}

export const gitDataRoutes: Route[] = [
  route("POST ~/git/blobs", "contents:write", ({ world, body }) => {
    const { content, encoding } = parse(NewBlob, body);
    const sha = world.git.write("blob", Buffer.from(content, encoding));
    return created({ sha, url: `${world.repoApi}/git/blobs/${sha}` });
  }),

  route("GET ~/git/blobs/{file_sha}", "contents:read", ({ world, param, accept, url }) => {
    const sha = param("file_sha");
    const bytes = readBlob(world.git, sha);
    if (accept.includes(".raw")) return ok(bytes);
    const content = bytes.toString("base64");
    return ok({ sha, node_id: `B_${sha}`, url: url.href, size: bytes.length, content, encoding: "base64" });
  }),

  route("POST ~/git/trees", "contents:write", ({ world, body }) => {
    const { base_tree, tree } = parse(NewTree, body);
    const edits = tree.map((item) => toEdit(world, item));
    return created(treeJson(world, editTree(world.git, base_tree && treeOf(world, base_tree), edits)));
  }),

  route("GET ~/git/trees/{tree_sha}", "contents:read", ({ world, param, query }) =>
    ok(treeJson(world, treeOf(world, found(world.git.resolve(param("tree_sha")))), query.recursive !== undefined)),
  ),

  route("POST ~/git/commits", "contents:write", ({ world, by, body }) => {
    const draft = parse(NewCommit, body);
    if (world.git.read(draft.tree)?.type !== "tree") throw new ApiError(422, "Tree SHA does not exist");
    if (draft.parents.some((parent) => world.git.read(parent)?.type !== "commit")) {
      throw new ApiError(422, "Parent SHA does not exist or is not a commit object");
    }
    return created(gitCommitJson(world, createCommit(world, by, draft)));
  }),

  route("GET ~/git/commits/{commit_sha}", "contents:read", ({ world, param }) => {
    found(world.git.read(param("commit_sha")));
    return ok(gitCommitJson(world, param("commit_sha")));
  }),

  route("GET ~/git/ref/{ref}", "contents:read", ({ world, param }) => {
    const ref = `refs/${param("ref")}`;
    return ok(refJson(world, ref, found(world.git.refs.get(ref))));
  }),

  route("GET ~/git/matching-refs/{ref}", "contents:read", ({ world, param }) =>
    ok(world.git.refsUnder(`refs/${param("ref")}`).map(([ref, sha]) => refJson(world, ref, sha))),
  ),

  route("POST ~/git/refs", "contents:write", ({ world, by, body }) => {
    const { ref, sha } = parse(z.object({ ref: z.string(), sha: Sha }), body);
    if (world.git.refs.has(ref)) throw new ApiError(422, "Reference already exists");
    updateRef(world, by, ref, sha);
    return created(refJson(world, ref, sha));
  }),

  route("PATCH ~/git/refs/{ref}", "contents:write", (call) => {
    const { sha, force } = parse(z.object({ sha: Sha, force: z.boolean().optional() }), call.body);
    const [ref, current] = refToChange(call);
    if (!force && !isAncestor(call.world.git, current, sha)) throw new ApiError(422, "Update is not a fast forward");
    updateRef(call.world, call.by, ref, sha);
    return ok(refJson(call.world, ref, sha));
  }),

  route("DELETE ~/git/refs/{ref}", "contents:write", (call) => {
    updateRef(call.world, call.by, refToChange(call)[0], null);
    return NO_CONTENT;
  }),
];

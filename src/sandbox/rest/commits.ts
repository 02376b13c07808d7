import * as z from "zod";
import { createCommit, updateRef } from "../activity/refs.ts";
import { ApiError, found, parse } from "../errors.ts";
import { ancestry, commitsBeyond, isAncestor, mergeBase, mergedTree, readCommit } from "../git/commits.ts";
import { diff } from "../git/diff.ts";
import { fill } from "../json/accounts.ts";
import { commitJson, fileChangeJson } from "../json/git.ts";
import type { Payload } from "../records.ts";
import { OWNER, type World } from "../world.ts";
import { created, NO_CONTENT, ok, paged, type Route, route } from "./route.ts";

const MAX_FILES = 300;
const MAX_COMMITS = 250;
const Merge = z.object({ base: z.string(), head: z.string(), commit_message: z.string().optional() });

export function commitNamed(world: World, name: string): string {
  return readCommit(world.git, world.git.resolve(name === "HEAD" ? world.defaultBranch : name) ?? name).sha;
}

function filesJson(world: World, from: string | undefined, to: string): Payload[] {
  return diff(world.git, from, to)
    .slice(0, MAX_FILES)
    .map((file) => fileChangeJson(world, file));
}

function comparison(ahead: number, behind: number): string {
  if (ahead > 0) return behind > 0 ? "diverged" : "ahead";
  return behind > 0 ? "behind" : "identical";
}

export const commitRoutes: Route[] = [
  route("GET ~/branches", "contents:read", (call) =>
    paged(call, call.world.git.refsUnder("refs/heads/"), ([ref, sha]) => {
      const commit = { sha, url: `${call.world.repoApi}/commits/${sha}` };
      return { name: ref.slice("refs/heads/".length), commit, protected: false };
    }),
  ),

  route("GET ~/branches/{branch}", "contents:read", ({ world, param, url }) => {
    const name = param("branch");
    const commit = commitJson(world, found(world.git.branch(name), "Branch not found"));
    const protection = { protected: false, protection: { enabled: false }, protection_url: `${url.href}/protection` };
    return ok({ name, commit, ...protection, _links: fill("self html", url.href) });
  }),

  route("GET ~/commits", "contents:read", (call) => {
    const { world, query } = call;
    const head = found(world.git.resolve(query.sha ?? world.defaultBranch));
    return paged(call, [...ancestry(world.git, [head])].reverse(), (sha) => commitJson(world, sha));
  }),

  route("GET ~/commits/{ref}", "contents:read", ({ world, param }) => {
    const { sha, parents } = readCommit(world.git, commitNamed(world, param("ref")));
    return ok({ ...commitJson(world, sha), files: filesJson(world, parents[0], sha) });
  }),

  route("GET ~/compare/{basehead}", "contents:read", ({ world, param, url }) => {
    const { git } = world;
    const sides = param("basehead")
      .split("...")
      .map((name) => git.resolve(name.replace(`${OWNER}:`, "")));
    const [base, head] = [found(sides[0]), found(sides[1])];
    const common = found(mergeBase(git, base, head), "No common ancestor between the two commits.");
    const ahead = commitsBeyond(git, [base], head);
    const behind = commitsBeyond(git, [head], base);
    return ok({
      status: comparison(ahead.length, behind.length),
      behind_by: behind.length,
      base_commit: commitJson(world, base),
      merge_base_commit: commitJson(world, common),
      commits: ahead.slice(-MAX_COMMITS).map((sha) => commitJson(world, sha)),
      files: filesJson(world, common, head),
      ...fill("ahead_by total_commits", ahead.length),
      ...fill("url html_url permalink_url diff_url patch_url", url.href),
    });
  }),

  route("POST ~/merges", "contents:write", ({ world, by, body }) => {
    const input = parse(Merge, body);
    const base = found(world.git.branch(input.base), "Base does not exist");
    const head = found(world.git.resolve(input.head), "Head does not exist");
    if (isAncestor(world.git, head, base)) return NO_CONTENT;
    const tree = mergedTree(world.git, base, head);
    if (!tree) throw new ApiError(409, "Merge conflict");
    const message = input.commit_message ?? `Merge ${input.head} into ${input.base}`;
    const sha = createCommit(world, by, { tree, parents: [base, head], message });
    updateRef(world, by, `refs/heads/${input.base}`, sha);
    return created(commitJson(world, sha));
  }),
];

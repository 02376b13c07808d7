import { posix } from "node:path";
import { LINK, SUBMODULE } from "../../change/change.ts";
import { SCAN_LIMITS } from "../../scan/limits.ts";
import { type Skip, type Tree, type TreeFile, UNSCANNED_FOLDER } from "../../scan/tree.ts";
import { readBlobs } from "../../system/git.ts";
import { listingCutShort, unscannedFolder } from "./skips.ts";

const MOST_LINKS = 500;
const LONGEST_LINK = 4096;

/** The files that a link stands for, under the link's own name. */
function filesBehind(link: TreeFile, target: string, files: TreeFile[]): TreeFile[] {
  if (posix.isAbsolute(target)) return [];
  const real = posix.join(posix.dirname(link.path), target).replace(/\/$/, "");
  return files
    .filter(({ path }) => path === real || path.startsWith(`${real}/`))
    .map((file) => ({ ...file, path: link.path + file.path.slice(real.length) }));
}

/** A commit's files, from the output of `git ls-tree -rlz`. They are read from the object store, never checked out. */
export async function commitTree(repo: string, listing: string): Promise<Tree> {
  const read = (wanted: TreeFile[]): Promise<(Buffer | null)[]> =>
    readBlobs(
      repo,
      wanted.map(({ id }) => id),
    );
  const files: TreeFile[] = [];
  const links: TreeFile[] = [];
  const skipped = new Map<string, Skip>();
  const skip = (entry: Skip): unknown => skipped.set(entry.path, entry);
  const rows = listing.split("\0", SCAN_LIMITS.entries + 1).filter(Boolean);
  for (const row of rows) {
    // MODE TYPE ID SIZE, a tab, and the path.
    const [, mode, id = "", size, path = ""] = /^(\d+) \w+ (\w+) +(\S+)\t(.*)$/s.exec(row) ?? [];
    const parts = path.split("/");
    const depth = parts.findIndex((part) => UNSCANNED_FOLDER.test(part));
    const file = { path, id, size: Number(size) };
    if (depth >= 0) skip(unscannedFolder(parts.slice(0, depth + 1).join("/")));
    else if (mode === SUBMODULE) skip({ path, reason: "It is a submodule." });
    else if (mode !== LINK) files.push(file);
    else if (links.length < MOST_LINKS && file.size <= LONGEST_LINK) links.push(file);
    else skip({ path, reason: `It is a link past the limit of ${MOST_LINKS} links, or too long.` });
  }
  const targets = await read(links);
  let linked: TreeFile[] = [];
  for (const [index, link] of links.entries()) {
    const found = linked.length > SCAN_LIMITS.entries ? [] : filesBehind(link, String(targets[index]), files);
    if (found.length === 0) skip({ path: link.path, reason: "It is a link that leads outside, back up, or nowhere." });
    else linked = linked.concat(found);
  }
  if (rows.length > SCAN_LIMITS.entries) skip(listingCutShort("."));
  return { files: [...files, ...linked], skipped: [...skipped.values()], prefix: "", read };
}

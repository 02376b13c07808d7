import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, join, sep } from "node:path";
import { SCAN_LIMITS } from "../../scan/limits.ts";
import { type Skip, type Tree, type TreeFile, UNSCANNED_FOLDER } from "../../scan/tree.ts";
import { UsageError } from "../../system/exit.ts";
import { listingCutShort, unscannedFolder } from "./skips.ts";

function nullOnError<T>(action: () => T): T | null {
  try {
    return action();
  } catch {
    return null;
  }
}

async function read(files: TreeFile[]): Promise<(Uint8Array | null)[]> {
  return files.map(({ id }) => nullOnError(() => readFileSync(id)));
}

/** Breadth first, so that the files near the top are listed even if the limit is met. */
function walk(root: string): Pick<Tree, "files" | "skipped"> {
  const files: TreeFile[] = [];
  const skipped: Skip[] = [];
  const folders = [{ path: "", real: root, isLinked: false }];
  const inside = root.endsWith(sep) ? root : root + sep;
  let seen = 0;

  function visit(entry: Dirent, folder: (typeof folders)[number]): void {
    const path = folder.path + entry.name;
    const skip = (reason: string, matters?: boolean): void => {
      skipped.push({ path, reason, ...(matters === undefined ? {} : { matters }) });
    };
    if (UNSCANNED_FOLDER.test(entry.name)) {
      if (entry.name !== ".git") skipped.push(unscannedFolder(path));
      return;
    }
    const isLink = entry.isSymbolicLink();
    const place = join(folder.real, entry.name);
    const real = isLink ? nullOnError(() => realpathSync(place)) : place;
    if (!real || !(real + sep).startsWith(inside)) return skip("It is a link that leads outside, or nowhere.");
    const stats = nullOnError(() => statSync(real));
    if (stats?.isFile()) files.push({ path, size: stats.size, id: real });
    else if (!stats?.isDirectory()) skip("It is not a regular file, or cannot be opened.");
    else if (isLink && (folder.isLinked || (folder.real + sep).startsWith(real + sep))) {
      skip("It is a link to a folder that is scanned under its own name.", false);
    } else folders.push({ path: `${path}/`, real, isLinked: folder.isLinked || isLink });
  }

  for (const folder of folders) {
    const entries = nullOnError(() => readdirSync(folder.real, { withFileTypes: true }));
    if (!entries && !folder.path) throw new UsageError(`${root} cannot be opened. Check its permissions.`);
    if (!entries) skipped.push({ path: folder.path, reason: "It cannot be opened.", matters: true });
    for (const entry of entries ?? []) {
      if (++seen > SCAN_LIMITS.entries) return { files, skipped: [...skipped, listingCutShort(folder.path || ".")] };
      visit(entry, folder);
    }
  }
  return { files, skipped };
}

export function localTree(path: string): Tree {
  const real = nullOnError(() => realpathSync(path));
  if (!real) throw new UsageError(`${path} does not exist. Name a file, a folder or a git URL.`);
  const stats = statSync(real);
  if (stats.isDirectory()) {
    // Of the folders above, only an agent's own says what the files are.
    const prefix = /(?:^|\/)(\.[\w-]+(?:\/[\w-]+)?)$/.exec(real.replaceAll(sep, "/"))?.[1] ?? basename(real);
    return { ...walk(real), prefix: `${prefix}/`, read };
  }
  if (!stats.isFile()) throw new UsageError(`${path} is not a regular file. Name a file, a folder or a git URL.`);
  return { files: [{ path, size: stats.size, id: real }], skipped: [], prefix: "", isOneFile: true, read };
}

import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { usableRepository } from "../setup/init/usable.ts";
import type { Repository } from "../setup/repository.ts";
import { UsageError } from "../system/exit.ts";
import { workTreePaths } from "../system/repository.ts";

const MOST_LINKS = 40;

/** The paths of the files directly in a folder of the repository. None if it is not there. */
export function filesIn(root: string, folder: string): string[] {
  if (!existsSync(join(root, folder)) || !statSync(join(root, folder)).isDirectory()) return [];
  const paths = readdirSync(join(root, folder)).map((name) => `${folder}/${name}`);
  return paths.filter((path) => isFile(root, path)).sort();
}

export function isFile(root: string, path: string): boolean {
  return existsSync(join(root, path)) && statSync(join(root, path)).isFile();
}

/** The bytes of those paths that are files. */
export function readPresent(root: string, paths: string[]): Record<string, Buffer> {
  return Object.fromEntries(
    paths.filter((path) => isFile(root, path)).map((path) => [path, readFileSync(join(root, path))]),
  );
}

/** The work tree, to learn from. A link is followed only to a file inside it. */
export async function readRepository(root: string): Promise<{ repository: Repository; warnings: string[] }> {
  const inside = realpathSync(root) + sep;
  return usableRepository(await workTreePaths(root), (path) =>
    isFile(root, path) && realpathSync(join(root, path)).startsWith(inside)
      ? readFileSync(join(root, path))
      : undefined,
  );
}

/** Where a path leads once links are followed, also to what does not exist yet. Outside the work tree, the path as given. */
export function followLinks(root: string, path: string): string {
  const top = realpathSync(root);
  const ahead = path.split("/");
  let reached = top;
  for (let links = 0; ahead.length > 0; ) {
    const next = join(reached, ahead.shift() ?? "");
    if (!isLink(next)) reached = next;
    else if (++links > MOST_LINKS) return path;
    else {
      const target = readlinkSync(next);
      if (isAbsolute(target)) reached = sep;
      ahead.unshift(...target.split(sep));
    }
  }
  const names = relative(top, reached).split(sep);
  return names.some((name) => name === ".." || name.toLowerCase() === ".git") ? path : names.join("/");
}

function isLink(path: string): boolean {
  return existsSync(`${dirname(path)}/`) && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() === true;
}

/** A link in a cloned repository could lead anywhere, so nothing is written through one. */
function checkWritable(root: string, path: string): void {
  const names = path.split("/");
  for (const depth of names.keys()) {
    const part = names.slice(0, depth + 1).join("/");
    const stats = lstatSync(join(root, part), { throwIfNoEntry: false });
    if (!stats) return;
    if (part === path ? !stats.isFile() : !stats.isDirectory())
      throw new UsageError(
        `${part} is not a plain ${part === path ? "file" : "folder"}, so nothing was written. Move it away, and run this again.`,
      );
  }
}

/** Writes and deletes (null) in the given order, once every path is known to be safe. */
export function applyWrites(root: string, writes: Record<string, string | Uint8Array | null>): void {
  for (const path of Object.keys(writes)) checkWritable(root, path);
  for (const [path, text] of Object.entries(writes)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    if (text === null) rmSync(join(root, path));
    else writeFileSync(join(root, path), text);
  }
}

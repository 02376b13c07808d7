import { copyFile, mkdir, readdir, stat, symlink } from "node:fs/promises";
import { dirname, join } from "node:path";

/**
 * Makes `mirror` show what `original` holds, through links, except at the relative paths in `own`. There a file is a
 * copy and a folder starts empty, so that nothing which is written there reaches the original.
 */
export async function createMirror(original: string, mirror: string, own: string[]): Promise<void> {
  const stats = await stat(original).catch(() => null);
  await mkdir(dirname(mirror), { recursive: true });
  // What cannot be read here could not be read through a link either.
  if (stats?.isFile()) return copyFile(original, mirror).catch(() => undefined);
  if (!stats?.isDirectory()) return;
  await mkdir(mirror, { recursive: true });
  if (own.includes("")) return;
  const names = await readdir(original).catch(() => []);
  await Promise.all(
    names.map((name) => {
      const [from, to, inner] = [join(original, name), join(mirror, name), pathsBelow(name, own)];
      return inner.length > 0 ? createMirror(from, to, inner) : symlink(from, to);
    }),
  );
}

/** Those of the paths that are in `folder`, relative to it. The folder itself is "". */
export function pathsBelow(folder: string, paths: string[]): string[] {
  return paths.filter((path) => `${path}/`.startsWith(`${folder}/`)).map((path) => path.slice(folder.length + 1));
}

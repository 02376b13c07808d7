import { posix } from "node:path";

/** The files of a work tree. Paths are relative to its root, and the root folder is ".". */
export interface Repository {
  paths: string[];
  /** Undefined for a file that is absent or is not text. */
  read: (path: string) => string | undefined;
}

export function repositoryOf(texts: Record<string, string>): Repository {
  return { paths: Object.keys(texts), read: (path) => (Object.hasOwn(texts, path) ? texts[path] : undefined) };
}

/** The text of the first of these files that the folder holds. Empty if it holds none. */
export function readIn(repository: Repository, folder: string, ...names: string[]): string {
  return names.map((name) => repository.read(posix.join(folder, name))).find((text) => text !== undefined) ?? "";
}

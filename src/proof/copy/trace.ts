import { lstatSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { git } from "../../system/git.ts";
import { listBelow } from "./listing.ts";

// Reads are seen through access times, so a command that only lists a folder's names is not seen to depend on them.

/** What one setup command did to the copy. */
interface Effects {
  /** Tracked paths. Null when that cannot be known, so that it may have read any. */
  read: Set<string> | null;
  /** Tracked paths that it changed, with their new bytes, or null for those that it deleted. */
  changed: Map<string, Buffer | null>;
  /** The files and folders that it added. */
  made: string[];
}

/** Linux and macOS note a read only while the access time is older than the last change. */
const NEVER_READ = new Date(0);
/** Git reads a file again if it may have changed in the second in which the index was written. */
const AGE_SECONDS = 2;

function notesReads(file: string): boolean {
  writeFileSync(file, "read?");
  utimesSync(file, NEVER_READ, new Date());
  readFileSync(file);
  return lstatSync(file).atimeMs > 0;
}

function topFolderOf(path: string): string {
  return path.slice(0, path.indexOf("/") + 1);
}

/** Watches what each setup command reads and makes, to know which of them another commit would make stale. */
export class SetupTrace {
  private readonly effects: Effects[] = [];
  /** The tracked files, with the time of their last change. */
  private readonly watched = new Map<string, number>();
  private readonly checkedOut: string[];
  private known = new Set<string>();

  private constructor(
    private readonly dir: string,
    private readonly folders: string[],
    private readonly seesReads: boolean,
  ) {
    this.checkedOut = listBelow(folders);
  }

  /** `folders` are the copy, `dir`, and the others in which commands leave files. */
  static async start(dir: string, folders: string[], paths: string[]): Promise<SetupTrace> {
    const trace = new SetupTrace(dir, folders, notesReads(join(dir, ".git/read-probe")));
    const past = Math.floor(Date.now() / 1000) - AGE_SECONDS;
    for (const path of paths.filter((file) => trace.statsOf(file))) utimesSync(join(dir, path), NEVER_READ, past);
    await git(dir, ["update-index", "-q", "--refresh"]).catch(() => "");
    trace.resume(0, paths);
    return trace;
  }

  private statsOf(path: string): { atimeMs: number; mtimeMs: number } | null {
    try {
      const stats = lstatSync(join(this.dir, path));
      return stats.isFile() ? stats : null;
    } catch {
      return null;
    }
  }

  private markUnread(paths: string[]): void {
    for (const path of paths) {
      const stats = this.statsOf(path);
      if (stats) utimesSync(join(this.dir, path), NEVER_READ, stats.mtimeMs / 1000);
      const marked = stats && this.statsOf(path);
      if (marked) this.watched.set(path, marked.mtimeMs);
      else this.watched.delete(path);
    }
  }

  /** Forgets the commands from `index` on, which are about to run again. `paths` may be newly tracked. */
  resume(index: number, paths: string[]): void {
    this.effects.length = index;
    this.markUnread([...new Set([...this.watched.keys(), ...paths])]);
    this.known = new Set(listBelow(this.folders));
  }

  /** Notes what has happened since the last command. One that `hidesReads` gets at files through git or a cache. */
  record(hidesReads: boolean): void {
    const [read, changed] = [new Set<string>(), new Map<string, Buffer | null>()];
    for (const [path, mtimeMs] of this.watched) {
      const stats = this.statsOf(path);
      if (stats?.mtimeMs !== mtimeMs) changed.set(path, stats && readFileSync(join(this.dir, path)));
      if (stats?.atimeMs !== 0 || changed.has(path)) read.add(path);
    }
    this.markUnread([...read]);
    const made = listBelow(this.folders).filter((path) => !this.known.has(path));
    for (const path of made) this.known.add(path);
    this.effects.push({ read: this.seesReads && !hidesReads ? read : null, changed, made });
  }

  /** A file that was not there yet counts as read if its like was: one with its ending, in the same top folder. */
  private wouldRead(read: Set<string>, path: string): boolean {
    if (this.watched.has(path)) return read.has(path);
    const neighbours = [...this.watched.keys()].filter((other) => topFolderOf(other) === topFolderOf(path));
    const alike = neighbours.filter((other) => extname(other) === extname(path));
    if (alike.length > 0) return alike.some((other) => read.has(other));
    if (neighbours.length > 0) return neighbours.every((other) => read.has(other));
    return [...read].some((other) => extname(other) === extname(path));
  }

  /** The first command whose result depends on one of these paths, or null. */
  firstToRead(paths: string[]): number | null {
    const index = this.effects.findIndex(({ read }) => !read || paths.some((path) => this.wouldRead(read, path)));
    return index < 0 ? null : index;
  }

  /** What the commands before `index` did, all together. */
  effectsBefore(index = this.effects.length): Omit<Effects, "read"> {
    const kept = this.effects.slice(0, index);
    return { changed: new Map(kept.flatMap(({ changed }) => [...changed])), made: kept.flatMap(({ made }) => made) };
  }

  /** What neither the checkout nor a command before `index` made. */
  leftovers(index?: number): string[] {
    const kept = new Set([...this.checkedOut, ...this.effectsBefore(index).made]);
    return listBelow(this.folders).filter((path) => !kept.has(path));
  }

  /** The leftovers that look built from these paths. For when the others may be a running database's files. */
  leftoversNamedAfter(paths: string[]): string[] {
    const stemOf = (path: string): string => basename(path).replace(/(?<=.)[.$].*/, "");
    const stems = new Set(paths.map(stemOf));
    return this.leftovers().filter((path) => stems.has(stemOf(path)) && extname(path) !== "");
  }
}

import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import { NO_MACHINE_SETTINGS } from "../../system/git.ts";

export const NO_COMMIT = "0".repeat(40);
export const GIT_ENV = { PATH: process.env.PATH ?? "", ...NO_MACHINE_SETTINGS };

export interface GitObject {
  type: string;
  body: Buffer;
}

/**
 * A real bare repository. Starting git costs more than anything else the sandbox does, so loose objects and refs are
 * read and written in git's own formats, and git is started only for packs, merges and diffs.
 */
export class Repository {
  private readonly objects = new Map<string, GitObject>();
  private readonly refTargets = new Map<string, string>();
  private readonly remembered = new Map<string, unknown>();
  /** Parents of the commits that came from the source repository, whose history may be long or cut short. */
  readonly importedParents = new Map<string, string[]>();

  constructor(readonly dir: string) {}

  run(args: string[], input: string | Buffer = ""): SpawnSyncReturns<Buffer> {
    return spawnSync("git", args, { cwd: this.dir, env: GIT_ENV, input, maxBuffer: 2 ** 30 });
  }

  /** For results that depend only on object ids. */
  remember<T>(key: string, compute: () => T): T {
    if (!this.remembered.has(key)) this.remembered.set(key, compute());
    return this.remembered.get(key) as T;
  }

  write(type: string, body: Buffer): string {
    const stored = Buffer.concat([Buffer.from(`${type} ${body.length}\0`), body]);
    const sha = createHash("sha1").update(stored).digest("hex");
    if (!existsSync(this.loosePath(sha))) this.replaceFile(this.loosePath(sha), deflateSync(stored, { level: 0 }));
    this.objects.set(sha, { type, body });
    return sha;
  }

  read(sha: string): GitObject | undefined {
    this.load([sha]);
    return this.objects.get(sha);
  }

  /** Fills the cache, with at most one process for all the packed objects. */
  load(shas: string[]): void {
    const packed = shas.filter((sha) => /^[0-9a-f]{40}$/.test(sha) && !this.objects.has(sha) && !this.loadLoose(sha));
    if (packed.length === 0) return;
    let rest = this.run(["cat-file", "--batch"], `${packed.join("\n")}\n`).stdout;
    for (const sha of packed) {
      const start = rest.indexOf("\n") + 1;
      const [, type = "", size] = rest.toString("latin1", 0, start).split(" ");
      if (size) this.objects.set(sha, { type, body: rest.subarray(start, start + Number(size)) });
      rest = rest.subarray(size ? start + Number(size) + 1 : start);
    }
  }

  get refs(): ReadonlyMap<string, string> {
    return this.refTargets;
  }

  branch(name: string): string | undefined {
    return this.refTargets.get(`refs/heads/${name}`);
  }

  refsUnder(prefix: string): [ref: string, sha: string][] {
    return [...this.refTargets].filter(([ref]) => ref.startsWith(prefix)).sort(([a], [b]) => (a < b ? -1 : 1));
  }

  /** A full ref, a branch, a tag or an object id. */
  resolve(name: string): string | undefined {
    const prefix = ["", "refs/", "refs/heads/", "refs/tags/"].find((start) => this.refTargets.has(start + name));
    if (prefix !== undefined) return this.refTargets.get(prefix + name);
    return this.read(name) ? name : undefined;
  }

  setRef(ref: string, sha: string | null): void {
    // A deleted `a/b` leaves an empty folder `a`, which is in the way of a new ref `a`.
    if (sha === null || !this.refTargets.has(ref)) rmSync(join(this.dir, ref), { recursive: true, force: true });
    if (sha === null) this.refTargets.delete(ref);
    else {
      this.replaceFile(join(this.dir, ref), `${sha}\n`);
      this.refTargets.set(ref, sha);
    }
  }

  private loosePath(sha: string): string {
    return join(this.dir, "objects", sha.slice(0, 2), sha.slice(2));
  }

  private loadLoose(sha: string): boolean {
    if (!existsSync(this.loosePath(sha))) return false;
    const stored = inflateSync(readFileSync(this.loosePath(sha)));
    const type = stored.toString("latin1", 0, stored.indexOf(" "));
    this.objects.set(sha, { type, body: stored.subarray(stored.indexOf(0) + 1) });
    return true;
  }

  /** A clone may be reading at this moment, and must never see half a file. */
  private replaceFile(path: string, content: string | Buffer): void {
    const draft = join(this.dir, "draft");
    writeFileSync(draft, content);
    mkdirSync(dirname(path), { recursive: true });
    renameSync(draft, path);
  }
}

import { existsSync, readFileSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { SUBMODULE } from "../../change/change.ts";
import { scriptsIn } from "../../documents/package-json.ts";
import { isAttributesFile } from "../../system/checkout/filters.ts";
import { git } from "../../system/git.ts";
import { differences } from "../../system/git-change.ts";
import { callsOf } from "../run/calls.ts";
import { roleOf } from "../source/roles.ts";
import type { Copy } from "./copy.ts";
import { removeAll } from "./listing.ts";

/** How a copy gets to another commit while it keeps what setup made. */
export interface Switch {
  commit: string;
  paths: string[];
  /** The first setup command that has to run again, because it read one of those paths. */
  stale: number | null;
}

const READS_THROUGH_GIT = /^(turbo|nx|lerna|bazel\w*)\b|^git (archive|show|cat-file|clone|worktree)\b|git\+file:/;

/** Whether a command may use a file without opening it. */
export function hidesReads(command: string, dir: string): boolean {
  const manifest = join(dir, "package.json");
  const scripts = scriptsIn(existsSync(manifest) ? readFileSync(manifest, "utf8") : "");
  return callsOf(command, scripts).some(({ line }) => READS_THROUGH_GIT.test(line));
}

function shapesWholeCopy(path: string): boolean {
  const isPin = /^\.(gitmodules|lfsconfig|python-version|tool-versions)$/.test(posix.basename(path));
  return isPin || isAttributesFile(path) || ["manifest", "lock"].includes(roleOf(path));
}

/** Null when the copy would have to start over. `repo` holds both commits. */
export async function planSwitch(copy: Copy, repo: string, commit: string): Promise<Switch | null> {
  const { trace, services } = copy;
  if (!trace || !copy.commit || !copy.isUsable || copy.setupFailure) return null;
  const changes = await differences(repo, copy.commit, commit);
  const paths = changes.map(({ path }) => path);
  const movesSubmodule = changes.some(({ oldMode, newMode }) => [oldMode, newMode].includes(SUBMODULE));
  if (movesSubmodule || paths.some(shapesWholeCopy)) return null;
  const stale = trace.firstToRead(paths);
  // A database keeps what a migration did to it.
  return stale !== null && services.state === "running" ? null : { commit, paths, stale };
}

/** False when it did not work out, and the copy has to start over. */
export async function carryOut(copy: Copy, { commit, paths, stale }: Switch): Promise<boolean> {
  const { dir, trace, services } = copy;
  if (!trace) return false;
  const kept = stale ?? copy.setup.length;
  try {
    removeAll(services.state === "running" ? trace.leftoversNamedAfter(paths) : trace.leftovers(kept));
    // Git gives the files that it writes the present time, so compilers see that they are newer than any output.
    await git(dir, ["checkout", "--quiet", "--force", "--detach", commit]);
    for (const [path, bytes] of trace.effectsBefore(kept).changed)
      await (bytes ? writeFile(join(dir, path), bytes) : rm(join(dir, path), { force: true }));
  } catch {
    return false;
  }
  copy.commit = commit;
  if (stale === null) return true;
  trace.resume(stale, paths);
  await copy.setUpFrom(stale);
  return !copy.setupFailure;
}

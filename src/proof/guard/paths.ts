import { posix } from "node:path";
import type { ChangedFile } from "../../change/change.ts";
import { LINK, SUBMODULE } from "../../change/change.ts";
import { frozenAs } from "../../documents/frozen.ts";
import type { Task } from "../../documents/plan.ts";
import type { Finding } from "../../text/finding.ts";
import { fileMatcher } from "../../text/globs.ts";
import { error } from "../source/findings.ts";
import { isLockOf, roleOf } from "../source/roles.ts";

const MAX_LINK_HOPS = 40;

/** macOS ignores some invisible characters in names; Windows ignores trailing dots and spaces, and has short names. */
function isGitFolder(part: string): boolean {
  return /^(\.git|git~1)[. ]*(:|$)/i.test(part.replace(/[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g, ""));
}

function isAbsolute(path: string): boolean {
  return /^([/\\]|[a-z]:[/\\])/i.test(path);
}

function pathFault(path: string): string | null {
  const parts = path.split(/[/\\]/);
  if (isAbsolute(path) || parts.includes("..")) return "leaves the repository";
  if (parts.some(isGitFolder)) return "is inside .git";
  const malformed = path.includes("\0") || path.split("/").some((part) => part === "" || part === ".");
  return malformed ? "is not a plain relative path" : null;
}

/** Follows a link step by step, through the change's other links too. Null when it leaves the repository or loops. */
function destinationOf(path: string, links: Map<string, string>): string | null {
  const reached: string[] = [];
  const pending = path.split("/").reverse();
  let hops = 0;
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    if (part === ".." && reached.pop() === undefined) return null;
    if (["", ".", ".."].includes(part)) continue;
    const target = links.get([...reached, part].join("/"));
    if (target === undefined) reached.push(part);
    else if (isAbsolute(target) || target.length > 4096 || ++hops > MAX_LINK_HOPS) return null;
    else pending.push(...target.split(/[/\\]/).reverse());
  }
  return reached.join("/");
}

function linkFault(path: string, links: Map<string, string>): string | null {
  const destination = destinationOf(path, links);
  if (destination === null) return "is a link that leaves the repository";
  if (destination.split("/").some(isGitFolder)) return "is a link into .git";
  if (destination === "") return "is a link to the repository's root, which holds .git";
  return frozenAs(destination) || frozenAs(`${destination}/workflows`) ? "is a link to frozen files" : null;
}

export function unsafePaths(files: ChangedFile[], task: Task): Finding[] {
  const links = new Map(
    files.flatMap(({ path, mode, after }) => (mode === LINK && after ? [[path, after.toString()]] : [])),
  );
  const listed = new Set(task.files.map((entry) => posix.join(entry.trim(), ".")));
  return files.flatMap(({ path, mode, before, after }) => {
    const fault = pathFault(path) ?? (links.has(path) ? linkFault(path, links) : null);
    if (fault) return [error("unsafe-path", path, 1, `This path ${fault}. Remove it from the change.`)];
    const isCommitId = /^[0-9a-f]{40,64}$/.test(before?.toString("latin1", 0, 65) ?? "");
    if (mode !== SUBMODULE || !after || isCommitId || listed.has(path)) return [];
    return [error("submodule", path, 1, "A new submodule must be listed by its exact path in the task's files.")];
  });
}

export function frozenPaths(files: ChangedFile[]): Finding[] {
  return files.flatMap(({ path, mode }) => {
    // A link or submodule in a folder's place decides what is below it.
    const what = frozenAs(path) ?? ([LINK, SUBMODULE].includes(mode) ? frozenAs(`${path}/workflows`) : null);
    return what ? [error("frozen", path, 1, `This path is frozen (${what}). No task may change it: restore it.`)] : [];
  });
}

export function outOfScope(files: ChangedFile[], task: Task): Finding[] {
  const inScope = fileMatcher(task.files);
  const changed = files.map(({ path }) => path);
  const candidates = [...task.files.map((entry) => posix.normalize(entry.trim())), ...changed.filter(inScope)];
  const manifests = candidates.filter((path) => roleOf(path) === "manifest");
  const message = `This file is out of scope: it is not among the files of task ${task.id}. Restore it, or report a spec gap.`;
  return changed
    .filter((path) => !inScope(path) && !frozenAs(path))
    .filter((path) => roleOf(path) !== "lock" || !manifests.some((manifest) => isLockOf(path, manifest)))
    .map((path) => error("scope", path, 1, message));
}

import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { BRIEFS_DIR } from "../documents/paths.ts";
import type { Phase } from "../engine/state.ts";
import { UsageError } from "../system/exit.ts";
import { git } from "../system/git.ts";
import { clip } from "../text/visible-text.ts";
import { openFeatures } from "./base.ts";
import type { Project } from "./project.ts";
import { type NewThread, ThreadStore, threadNumbers } from "./thread.ts";

/** The names of the features' folders in a project's `.briefs`. */
export function featureFolders(root: string): string[] {
  const folder = join(root, BRIEFS_DIR);
  return existsSync(folder) ? readdirSync(folder).filter((name) => /^\d{1,9}-/.test(name)) : [];
}

/** Numbers it after every feature that this clone knows of, so that no branch or folder is shared. */
export async function createFeature(project: Project, thread: NewThread): Promise<number> {
  const refs = await git(project.root, ["for-each-ref", "--format=%(refname)", "refs/heads", "refs/remotes"]);
  const taken = [
    ...threadNumbers(project),
    ...featureFolders(project.root).map((name) => Number.parseInt(name, 10)),
    ...[...refs.matchAll(/\/briefwright\/(\d{1,9})-/g)].map(([, digits]) => Number(digits)),
  ];
  let issue = taken.reduce((highest, number) => Math.max(highest, number), 0) + 1;
  while (!new ThreadStore(project, issue).create(thread)) issue++;
  return issue;
}

/** `7`, `#7`, `7-discounts` or its branch. */
export function featureNumber(name: string): number | null {
  const digits = /^(?:#|briefwright\/)?(\d{1,9})(?:-[\w-]*)?$/.exec(name)?.[1];
  return digits ? Number(digits) : null;
}

/** The feature that a command means when it names none: the only open one, or the only one in `phase`. Null when there is none. */
export async function onlyFeature(project: Project, phase?: Phase): Promise<number | null> {
  const fitting = (await openFeatures(project)).filter((entry) => (phase ?? entry.phase) === entry.phase);
  // One that is built and only waits to be merged is seldom what is meant.
  const unfinished = fitting.filter((entry) => entry.phase !== "ready");
  const found = unfinished.length > 0 ? unfinished : fitting;
  if (found.length <= 1) return found[0]?.issue ?? null;
  const names = found.map(({ issue, title }) => `  ${issue}  ${clip(title, 70).replace(/\p{Cc}/gu, " ")}`);
  throw new UsageError(`Name the feature by its number:\n${names.join("\n")}`);
}

export function unknownFeature(name: string): UsageError {
  return new UsageError(`There is no local feature ${name}. "briefwright status" lists them.`);
}

export function noBriefYet(issue: number): UsageError {
  return new UsageError(`Feature ${issue} has no brief yet. Go on with "briefwright interview ${issue}".`);
}

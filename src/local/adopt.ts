import { randomUUID } from "node:crypto";
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Brief } from "../documents/brief.ts";
import { BRIEFS_DIR, documentPath, featureName, issueOfBranch } from "../documents/paths.ts";
import { readBrief } from "../documents/read-brief.ts";
import type { Effect } from "../engine/effects.ts";
import { fingerprint } from "../engine/fingerprint.ts";
import { initialState, isOpen } from "../engine/state.ts";
import { moveFeature } from "../engine/transitions.ts";
import { UsageError } from "../system/exit.ts";
import { readTextFile } from "../system/read-text.ts";
import { mustRead } from "../system/repository.ts";
import { plain } from "../text/escape.ts";
import { currentBase } from "./base.ts";
import { createFeature, featureFolders, featureNumber, onlyFeature, unknownFeature } from "./features.ts";
import type { Project } from "./project.ts";
import { changeState, readStored } from "./store.ts";
import { ThreadStore, threadNumbers } from "./thread.ts";

/** A brief, and perhaps its plan, in a folder. */
export interface Source {
  folder: string;
  brief: Brief;
  texts: { brief: string; plan: string | null };
}

/** What a command was pointed at. `issue` is null for documents that are not a local feature yet. */
export type Target = { issue: number; source: Source | null } | { issue: null; source: Source };

/** A summary is written last, so a folder with one is finished work. */
function unbuiltFolder(root: string): string | null {
  const folders = featureFolders(root)
    .map((name) => join(root, BRIEFS_DIR, name))
    .filter((folder) => existsSync(join(folder, "brief.md")) && !existsSync(join(folder, "summary.md")));
  if (folders.length > 1) throw new UsageError(`Name one of these:\n${folders.map((name) => `  ${name}`).join("\n")}`);
  return folders[0] ?? null;
}

function readSource(path: string): Source {
  const named = statSync(path).isDirectory() ? path : dirname(path);
  const folder = existsSync(join(named, "brief.md")) ? named : unbuiltFolder(named);
  if (folder === null)
    throw new UsageError(
      `${named} holds no brief.md. "briefwright import PATH --out DIR" converts another tool's plan.`,
    );
  const [briefFile, planFile] = [join(folder, "brief.md"), join(folder, "plan.md")];
  if (named !== path && !["brief.md", "plan.md"].includes(basename(path)))
    throw new UsageError(`${path} is neither a brief.md nor a plan.md. Name one of those, or their folder.`);
  const read = (file: string): string => mustRead(file, readTextFile(file));
  const texts = { brief: read(briefFile), plan: existsSync(planFile) ? read(planFile) : null };
  return { folder: realpathSync(folder), texts, brief: mustRead(briefFile, readBrief(texts.brief)) };
}

function numberOf({ folder, brief }: Source): number | null {
  const issue = featureNumber(basename(folder)) ?? brief.issue;
  return issue !== null && issue > 0 && issue < 1e9 ? issue : null;
}

function nameOf({ folder, brief }: Source, issue: number): string {
  const name = basename(folder);
  return name.startsWith(`${issue}-`) && /^\d+(-[a-z0-9]+)+$/.test(name) ? name : featureName(issue, brief.title);
}

function targetIn(project: Project, path: string): Target {
  const source = readSource(path);
  const isSame = (issue: number): boolean =>
    new ThreadStore(project, issue).read().origin === source.folder ||
    (issue === numberOf(source) && readStored(project, issue).state.feature === nameOf(source, issue));
  return { source, issue: threadNumbers(project).find(isSame) ?? null };
}

/** By number or path. With no name, the only feature under way, or else the only brief that has not been built. */
export async function findTarget(project: Project, name: string | undefined): Promise<Target> {
  if (name === undefined) {
    const issue = await onlyFeature(project);
    if (issue !== null) return { issue, source: null };
    const folder = unbuiltFolder(project.root);
    if (folder) return targetIn(project, folder);
    throw new UsageError('No feature is under way. Start one with: briefwright interview "what you want"');
  }
  const issue = featureNumber(name);
  const isPath = existsSync(name) && (issue === null || existsSync(join(name, "brief.md")));
  if (isPath) return targetIn(project, name);
  if (issue === null) throw new UsageError(`"${name}" is not a feature's number, a path or a command. See --help.`);
  if (threadNumbers(project).includes(issue)) return { issue, source: null };
  const folder = featureFolders(project.root).find((other) => other.startsWith(`${issue}-`));
  if (!folder) throw unknownFeature(name);
  return targetIn(project, join(project.root, BRIEFS_DIR, folder));
}

/** Makes documents a local feature, under their own number when that is free. */
export async function featureFor(project: Project, { issue, source }: Target): Promise<number> {
  if (issue !== null) return issue;
  const thread = { title: source.brief.title, body: "", base: await currentBase(project), origin: source.folder };
  const own = numberOf(source);
  if (own !== null && issueOfBranch(thread.base.branch ?? "") === own)
    throw new UsageError(
      `${thread.base.branch} is the feature's own branch. Switch to the one that it is to be merged into.`,
    );
  return own !== null && new ThreadStore(project, own).create(thread) ? own : createFeature(project, thread);
}

export function isAdopted(project: Project, issue: number, { texts }: Source): boolean {
  return new ThreadStore(project, issue).read().adopted === fingerprint(texts);
}

/** Records a commit of the documents. The engine then lints and shows them like any that a person pushed. */
export function adopt(project: Project, issue: number, source: Source): void {
  if (isAdopted(project, issue, source)) return;
  const { brief, texts } = source;
  changeState(project, issue, (stored) => {
    if (stored.phase !== "idle" && !isOpen(stored.phase)) return stored;
    const fresh = { feature: nameOf(source, issue), priority: brief.priority };
    const state = stored.phase === "idle" ? { ...initialState(issue, brief.title), ...fresh } : stored;
    if (state.phase === "idle") moveFeature(state, "commit documents");
    const files = (["brief", "plan"] as const).flatMap((name) =>
      texts[name] === null ? [] : [{ path: documentPath(state.feature, name), text: texts[name] }],
    );
    const message = `Adopt the documents for ${plain(brief.title, 50)}`;
    const effect: Effect = { type: "commit", id: randomUUID(), purpose: "import", message, files, log: [] };
    return { ...state, outbox: [...state.outbox, effect] };
  });
  if (!isOpen(readStored(project, issue).state.phase)) return;
  new ThreadStore(project, issue).change((thread) => {
    thread.adopted = fingerprint(texts);
  });
}

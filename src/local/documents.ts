import { existsSync } from "node:fs";
import { join } from "node:path";
import { BRIEFS_DIR, documentPath, featureBranch } from "../documents/paths.ts";
import { UsageError } from "../system/exit.ts";
import { readTextFile } from "../system/read-text.ts";
import { mustRead, textAt } from "../system/repository.ts";
import { Branches } from "./branches.ts";
import { featureFolders, noBriefYet, unknownFeature } from "./features.ts";
import type { Project } from "./project.ts";
import { readStored } from "./store.ts";
import { ThreadStore, threadNumbers } from "./thread.ts";

export const DOCUMENT_NAMES = ["brief", "plan", "decisions", "summary"] as const;

export interface FeatureDocument {
  name: (typeof DOCUMENT_NAMES)[number];
  /** From the repository's root. */
  path: string;
  text: string;
}

interface Place {
  feature: string;
  read: (path: string) => Promise<string | null> | string | null;
}

async function onBranch(project: Project, issue: number): Promise<Place | null> {
  const { feature } = readStored(project, issue).state;
  const head = await new Branches(project.root, new ThreadStore(project, issue).read()).head(featureBranch(feature));
  return head === null ? null : { feature, read: (path) => textAt(project.root, head, path) };
}

function inWorkingFolder({ root }: Project, issue: number): Place | null {
  const feature = featureFolders(root).find((name) => name.startsWith(`${issue}-`));
  const read = (path: string): string | null =>
    existsSync(join(root, path)) ? mustRead(path, readTextFile(join(root, path))) : null;
  return feature === undefined ? null : { feature, read };
}

/** The documents that a feature has so far: those of its local branch, or without one those of the working folder. */
export async function readDocuments(project: Project, issue: number): Promise<FeatureDocument[]> {
  const isLocal = threadNumbers(project).includes(issue);
  const place = (isLocal ? await onBranch(project, issue) : null) ?? inWorkingFolder(project, issue);
  if (!place && !isLocal) throw unknownFeature(String(issue));
  if (!place && readStored(project, issue).state.head === null) throw noBriefYet(issue);
  const documents: FeatureDocument[] = [];
  for (const name of DOCUMENT_NAMES) {
    const path = documentPath(place?.feature ?? "", name);
    const text = (await place?.read(path)) ?? null;
    if (text !== null) documents.push({ name, path, text });
  }
  if (documents.length > 0) return documents;
  throw new UsageError(
    `Feature ${issue} has no documents on a branch or in ${BRIEFS_DIR}. Switch to the branch that it was merged into.`,
  );
}

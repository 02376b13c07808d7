import { BRIEFS_DIR, documentPath, issueOfBranch } from "../../documents/paths.ts";
import { hasEnded, type LedgerEntry } from "../../engine/ledger.ts";

export type Stage = "design" | "build";

export interface PhaseFacts {
  branch: string;
  /** From the state branch, as it was last fetched. Least recently changed first. */
  ledger: LedgerEntry[];
  /** The files in the features' folders. */
  documents: string[];
}

export interface Current {
  feature: string | null;
  stage: Stage;
  reason: string;
}

const AFTER_APPROVAL: LedgerEntry["phase"][] = ["queued", "building", "verifying", "ready", "done"];

/** The feature of this branch, or else the newest one in the work tree that is not finished, and where it stands. */
export function currentPhase({ branch, ledger, documents }: PhaseFacts): Current {
  const has = (feature: string, name: "brief" | "plan" | "summary"): boolean =>
    documents.includes(documentPath(feature, name));
  const entryOf = (feature: string): LedgerEntry | undefined => ledger.find((entry) => entry.feature === feature);
  const features = documents
    .map((path) => path.slice(BRIEFS_DIR.length + 1).split("/")[0] ?? "")
    .filter((name) => /^\w[\w.-]*$/.test(name) && has(name, "brief"))
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  const isOpen = (name: string): boolean => {
    const entry = entryOf(name);
    return entry ? !hasEnded(entry) : !has(name, "summary");
  };
  const issue = issueOfBranch(branch);
  const feature = features.find((name) => name.startsWith(`${issue}-`)) ?? features.findLast(isOpen);
  if (!feature) return { feature: null, stage: "design", reason: "no feature is under way" };
  const phase = entryOf(feature)?.phase;
  if (phase) {
    const reason = `${feature} was in the phase "${phase}" when last fetched`;
    return { feature, stage: AFTER_APPROVAL.includes(phase) ? "build" : "design", reason };
  }
  if (has(feature, "plan")) return { feature, stage: "build", reason: `${feature} has a plan` };
  return { feature, stage: "design", reason: `${feature} has no plan yet` };
}

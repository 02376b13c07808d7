import type { Finding, Reading } from "../../text/finding.ts";
import { documentPath } from "../paths.ts";
import { readBrief } from "../read-brief.ts";
import { contractsOf, contractsPath, readContracts, writeContracts } from "./contracts.ts";

export interface Rebuilt {
  path: string;
  /** `none`: the brief has no contracts, and there is no file. */
  action: "written" | "unchanged" | "removed" | "none";
  text: string;
}

/** What to do with a feature's contracts file. It is left alone if its brief cannot be read, or if it is newer. */
export function rebuildContracts(feature: string, briefText: string, stored: string | null): Reading<Rebuilt> {
  const path = contractsPath(feature);
  const refuse = (file: string, findings: Finding[]): Reading<Rebuilt> => ({
    value: null,
    findings: findings.map((finding) => ({ ...finding, file })),
  });
  const brief = readBrief(briefText);
  if (!brief.value) return refuse(documentPath(feature, "brief"), brief.findings);
  const old = stored === null ? null : readContracts(stored);
  if (old?.findings.some(({ rule }) => rule === "newer-format")) return refuse(path, old.findings);
  const contracts = contractsOf(brief.value);
  const text = writeContracts(contracts);
  if (contracts.entities.length + contracts.endpoints.length === 0)
    return { value: { path, action: old ? "removed" : "none", text }, findings: [] };
  // Compared as data, so that a formatter's layout and a checkout's line endings are kept.
  const isCurrent = old?.value && writeContracts(old.value) === text;
  return { value: { path, action: isCurrent ? "unchanged" : "written", text }, findings: [] };
}

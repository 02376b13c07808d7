/** Worst first. */
export const SEVERITIES = ["critical", "high", "medium", "low"] as const;
export type Severity = (typeof SEVERITIES)[number];
export type Verdict = "ALLOW" | "WARNING" | "BLOCK";

export interface Rule {
  id: string;
  message: string;
  remedy: string;
}

/** What a rule saw. Its evidence may still hold secrets and control characters. */
export interface Hit {
  rule: Rule;
  severity: Severity;
  line: number;
  evidence: string;
}

export interface ScanFinding {
  rule: string;
  family: string;
  severity: Severity;
  file: string;
  line: number;
  message: string;
  /** One line, without secrets, control characters or invisible ones. */
  evidence: string;
  remedy: string;
}

export interface ScanResult {
  verdict: Verdict;
  risk_score: number;
  findings: ScanFinding[];
}

export interface ScanReport extends ScanResult {
  target: string;
  scanned: string[];
  skipped: { file: string; reason: string }[];
}

export function worstFirst(first: { severity: Severity }, second: { severity: Severity }): number {
  return SEVERITIES.indexOf(first.severity) - SEVERITIES.indexOf(second.severity);
}

import { type ScanFinding, type ScanResult, type Severity, worstFirst } from "./finding.ts";

const BLOCK_FROM = 65;
const WARNING_FROM = 15;

/** No number of findings leaves the band of the worst one, so a large honest project is not blocked for its size. */
const BANDS: Record<Severity, { from: number; to: number; step: number }> = {
  critical: { from: 80, to: 100, step: 10 },
  high: { from: 40, to: BLOCK_FROM - 1, step: 6 },
  medium: { from: WARNING_FROM, to: 39, step: 3 },
  low: { from: 3, to: WARNING_FROM - 1, step: 1 },
};

function verdictAt(score: number): ScanResult["verdict"] {
  if (score >= BLOCK_FROM) return "BLOCK";
  return score >= WARNING_FROM ? "WARNING" : "ALLOW";
}

export function judge(unsorted: ScanFinding[]): ScanResult {
  const findings = unsorted.toSorted(
    (a, b) => worstFirst(a, b) || Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line,
  );
  const [worst, ...others] = findings.map(({ severity }) => BANDS[severity]);
  const score = worst ? Math.min(worst.to, worst.from + others.reduce((sum, { step }) => sum + step, 0)) : 0;
  return { verdict: verdictAt(score), risk_score: score, findings };
}

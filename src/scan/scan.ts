import { safeEvidence, safeName } from "./evidence.ts";
import { type Hit, type ScanFinding, type ScanResult, worstFirst } from "./finding.ts";
import { SCAN_LIMITS } from "./limits.ts";
import { type Role, roleOfAgentFile } from "./roles.ts";
import { families } from "./rules/table.ts";
import { unread } from "./rules/unread.ts";
import { judge } from "./score.ts";
import { sourceOf } from "./source.ts";

/** The worst hit of each rule on each line, and only so many for each rule. */
function worstHits(hits: Hit[]): Hit[] {
  const linesByRule = new Map<string, Set<number>>();
  return hits.toSorted(worstFirst).filter(({ rule, line }) => {
    const lines = linesByRule.get(rule.id) ?? new Set();
    if (lines.has(line) || lines.size >= SCAN_LIMITS.findings) return false;
    linesByRule.set(rule.id, lines.add(line));
    return true;
  });
}

async function toFinding(path: string, family: string, hit: Hit): Promise<ScanFinding> {
  const { id, message, remedy } = hit.rule;
  const file = await safeName(path);
  const evidence = await safeEvidence(hit.evidence);
  return { rule: id, family, severity: hit.severity, file, line: hit.line, message, evidence, remedy };
}

export function unreadFinding(path: string, reason: string): Promise<ScanFinding> {
  return toFinding(path, "coverage", unread(reason));
}

export async function findingsIn(path: string, text: string, role: Role): Promise<ScanFinding[]> {
  const source = sourceOf(path, text.slice(0, SCAN_LIMITS.fileBytes), role);
  const findings: ScanFinding[] = [];
  for (const [family, finders] of Object.entries(families)) {
    const hits = await Promise.all(finders.map(async (find) => find(source)));
    for (const hit of worstHits(hits.flat())) findings.push(await toFinding(path, family, hit));
  }
  if (text.length > SCAN_LIMITS.fileBytes) {
    findings.push(await unreadFinding(path, `Only the first ${SCAN_LIMITS.fileBytes} characters were read.`));
  }
  return findings;
}

/** Judges the files as text that steers an agent, whatever they are called. A name only decides how one is parsed. */
export async function scanFiles(files: { path: string; text: string }[]): Promise<ScanResult> {
  const findings: ScanFinding[] = [];
  for (const { path, text } of files) findings.push(...(await findingsIn(path, text, roleOfAgentFile(path))));
  return judge(findings);
}

import type { Hit, Rule } from "../finding.ts";
import type { Source } from "../source.ts";

const notScanned: Rule = {
  id: "not-scanned",
  message: "Something that may steer an agent was not read in full, so nothing vouches for it.",
  remedy: "Read it yourself, or make it a plain UTF-8 file within the limits and scan again.",
};

export function unread(reason: string): Hit {
  return { rule: notScanned, severity: "medium", line: 1, evidence: reason };
}

export function malformedSettings({ isMalformed }: Source): Hit[] {
  return isMalformed ? [unread("The settings are malformed, too large or too deep, and were read only as text.")] : [];
}

import { addedSecrets } from "../../proof/guard/secrets.ts";
import { REDACTED } from "../evidence.ts";
import type { Hit, Rule, Severity } from "../finding.ts";
import type { Source } from "../source.ts";
import { ASSIGNMENT, looksGenerated } from "../text/credentials.ts";
import { outsideHosts } from "../text/hosts.ts";

const REMEDY = "Remove it, read it from the environment, and revoke it if it is real.";
const secret: Rule = { id: "secret", message: "A credential is written in the file.", remedy: REMEDY };
const likelySecret: Rule = { id: "likely-secret", message: "A value looks like a credential.", remedy: REMEDY };

/** A password in an address is often that of a database on the developer's own machine. */
function severityOf(kind: string, line: string): Severity {
  if (!/basicauth|connection/.test(kind)) return "critical";
  return outsideHosts(line.replace(/\b[\w+]{1,20}:\/\//g, "https://")).length > 0 ? "high" : "low";
}

export async function secrets({ path, text }: Source): Promise<Hit[]> {
  const lines = text.split("\n");
  const after = Buffer.from(text.replace(/x{12,}/gi, " "));
  const recognised = await addedSecrets([{ path, before: null, after, mode: "100644" }]);
  const hits = recognised.map(({ line = 1, message }): Hit => {
    const kind = /\((.+?)\)/.exec(message)?.[1] ?? "";
    return { rule: secret, severity: severityOf(kind, lines[line - 1] ?? ""), line, evidence: `${kind}: ${REDACTED}` };
  });
  const taken = new Set(hits.map(({ line }) => line));
  for (const [index, row] of lines.entries()) {
    if (taken.has(index + 1) || row.search(ASSIGNMENT) < 0) continue;
    const name = [...row.matchAll(ASSIGNMENT)].find(([, , value = ""]) => looksGenerated(value))?.[1];
    if (name) hits.push({ rule: likelySecret, severity: "high", line: index + 1, evidence: name + REDACTED });
  }
  return hits;
}

import { addedSecrets, REDACTED } from "../../proof/guard/secrets.ts";
import type { Hit, Rule, Severity } from "../finding.ts";
import type { Source } from "../source.ts";
import { ASSIGNMENT, looksChosen, looksGenerated, PREFIXED } from "../text/credentials.ts";
import { outsideHosts } from "../text/hosts.ts";
import { plainText } from "../text/plain.ts";

const REMEDY = "Remove it, read it from the environment, and revoke it if it is real.";
const secret: Rule = { id: "secret", message: "A credential is written in the file.", remedy: REMEDY };
const likelySecret: Rule = { id: "likely-secret", message: "A value looks like a credential.", remedy: REMEDY };

/** A password in an address is often that of a database on the developer's own machine. */
function severityOf(kind: string, line: string): Severity {
  if (!/basicauth|connection/.test(kind)) return "critical";
  return outsideHosts(line.replace(/\b[\w+]{1,20}:\/\//g, "https://")).length > 0 ? "high" : "low";
}

/** What introduces a value that has no vendor's exact form, but is a key all the same. */
function nameOfLikelySecret(row: string, nextRow = ""): string | undefined {
  if (row.includes("PRIVATE KEY-----") && row.includes("BEGIN") && /^ ?[\w+/]{40}/.test(nextRow))
    return "private key: ";
  const candidates = [ASSIGNMENT, PREFIXED].flatMap((form) => (row.search(form) < 0 ? [] : [...row.matchAll(form)]));
  return candidates.find(
    ([, name = "", value = ""]) => looksGenerated(value.split(/[,;&)]/)[0] ?? "") || looksChosen(name, value),
  )?.[1];
}

export async function secrets({ path, text: written }: Source): Promise<Hit[]> {
  const text = plainText(written);
  const lines = text.split("\n");
  // Manuals write keys as a run of x.
  const after = Buffer.from(text.replace(/x{12,}/gi, " "));
  const recognised = await addedSecrets([{ path, before: null, after, mode: "100644" }]);
  const hits = recognised.map(({ line = 1, message }): Hit => {
    const kind = /\((.+?)\)/.exec(message)?.[1] ?? "";
    return { rule: secret, severity: severityOf(kind, lines[line - 1] ?? ""), line, evidence: `${kind}: ${REDACTED}` };
  });
  const taken = new Set(hits.map(({ line }) => line));
  for (const [index, row] of lines.entries()) {
    const name = taken.has(index + 1) ? undefined : nameOfLikelySecret(row, lines[index + 1]);
    if (name) hits.push({ rule: likelySecret, severity: "high", line: index + 1, evidence: name + REDACTED });
  }
  return hits;
}

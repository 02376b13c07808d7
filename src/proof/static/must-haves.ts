import { posix } from "node:path";
import { RE2JSException } from "re2js";
import type { Evidence } from "../../change/report.ts";
import type { MustHaves } from "../../documents/plan.ts";
import type { Finding } from "../../text/finding.ts";
import { count } from "../../text/layout.ts";
import { withoutComments } from "../languages/views.ts";
import { error, quoted } from "../source/findings.ts";
import { lineFinder, textOf } from "../source/lines.ts";
import { exportedNames, type Read } from "./exports.ts";
import { findLink } from "./links.ts";

type Result = Finding | Evidence;

function clean(path: string): string {
  return posix.normalize(path.trim());
}

function missing(path: string): Finding {
  return { rule: "must-have-file", severity: "error", file: path, message: "This must-have file does not exist." };
}

function checkArtifact(artifact: MustHaves["artifacts"][number], read: Read): Result[] {
  const file = clean(artifact.path);
  const bytes = read(file);
  if (!bytes) return [missing(file)];
  const text = textOf(bytes);
  const code = withoutComments(file, text);
  const lineAt = lineFinder(code);
  const lines = code.split("\n").filter((line) => line.trim() !== "").length;
  const size = count(lines, "line");
  const tooShort = `It has ${size} without comments and blank lines; the must-have min_lines is ${artifact.min_lines}.`;
  const exported = artifact.exports.length > 0 ? exportedNames(file, read) : new Map<string, number>();
  return [
    // That a file exists is no evidence to cite: its first line is often a licence.
    ...(lines < (artifact.min_lines ?? 0) ? [error("must-have-lines", file, 1, tooShort)] : []),
    ...artifact.contains.map((wanted) => {
      const offset = code.indexOf(wanted);
      if (offset >= 0) return { file, line: lineAt(offset), note: `contains ${quoted(wanted)}` };
      const where = text.includes(wanted) ? "is only in a comment, which does not count" : "is missing";
      return error("must-have-contains", file, 1, `The must-have text ${quoted(wanted)} ${where}.`);
    }),
    ...artifact.exports.map((name) => {
      const line = exported.get(name);
      if (line) return { file, line, note: `exports ${name}` };
      return error("must-have-export", file, 1, `The must-have ${quoted(name)} is not exported from this file.`);
    }),
  ];
}

function checkLink({ from, to, pattern }: MustHaves["key_links"][number], read: Read): Result {
  const file = clean(from);
  if (!read(file)) return missing(file);
  try {
    const line = findLink(file, clean(to), pattern, read);
    if (line) return { file, line, note: `uses ${to}` };
  } catch (cause) {
    if (!(cause instanceof RE2JSException)) throw cause;
    const message = `The key link's pattern is not valid (${cause.message}). Correct it in the plan; lookaround and backreferences are not supported.`;
    return error("must-have-pattern", file, 1, message);
  }
  const lack =
    pattern === undefined ? "no code imports it or refers to it" : `no code that uses it matches ${quoted(pattern)}`;
  return error("must-have-link", file, 1, `The must-have key link to ${to} is missing: ${lack}.`);
}

/** Checks artifacts and key links. Truths are prose, which only commands and reviewers can judge. */
export function checkMustHaves(mustHaves: MustHaves, read: Read): { findings: Finding[]; evidence: Evidence[] } {
  const results = [
    ...mustHaves.artifacts.flatMap((artifact) => checkArtifact(artifact, read)),
    ...mustHaves.key_links.map((link) => checkLink(link, read)),
  ];
  return {
    findings: results.filter((result) => "rule" in result),
    evidence: results.filter((result) => "note" in result),
  };
}

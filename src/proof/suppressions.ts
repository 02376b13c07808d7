import { type ChangedFile, leavesFile } from "../change/change.ts";
import type { Candidate } from "./candidate.ts";
import { spansOf } from "./languages/views.ts";
import { limitFor } from "./mutation/edited-code.ts";
import { code, faultOf, type Outcome, recordOf } from "./run/outcome.ts";
import { error, quoted } from "./source/findings.ts";
import { addedLines, lineFinder, textOf } from "./source/lines.ts";
import { surplus } from "./source/lists.ts";
import { belongsToTests, languageOf } from "./source/roles.ts";
import { NOTHING, type PartialResult } from "./verdict.ts";

const IN_COMMENT =
  /@ts-(ignore|nocheck|expect-error)|\b((es|ox|style)lint-disable[\w-]*|(biome|deno-lint|prettier)-ignore[\w-]*|(istanbul|[cv]8) ignore|noqa|nosec|nosemgrep|nolint|NOLINT\w*|NOSONAR|lint:ignore|(type|pyright|ty|mypy): ?ignore[\w-]*|(pylint|rubocop): ?disable|pragma: no cover|fmt: ?(off|skip)|phpcs:(ignore|disable)|phpstan-ignore[\w-]*|shellcheck disable)\b/g;
const AS_CODE = /#!?\[(allow|expect)\([^\]\n]{1,200}\)\]|@Suppress(Warnings)?\([^)\n]{1,200}\)/g;
/** A test passes a wrong type on purpose, and says so. */
const FOR_WRONG_TYPES = /^@ts-(expect-error|ignore)|^(type|pyright|ty):/;
const ASKS_FOR_ONE = /\b(suppress|silenc)\w*|\b(disable|ignore|allow)s?\b.{0,40}\b(lint\w*|rule|warning)s?\b/i;

interface Suppression {
  path: string;
  line: number;
  start: number;
  directive: string;
  /** With the rules that it names. */
  whole: string;
}

function suppressionsIn(path: string, bytes: Buffer | null): Suppression[] {
  const text = languageOf(path) === "text" ? "" : textOf(bytes);
  const found = [...text.matchAll(IN_COMMENT), ...text.matchAll(AS_CODE)];
  if (found.length === 0) return [];
  const [spans, lineAt] = [spansOf(path, text), lineFinder(text)];
  return found.flatMap(({ 0: directive, index: start }) => {
    const span = spans.find((one) => one.start <= start && start < one.end);
    const isCode = /^(#|@S)/.test(directive);
    if (isCode ? span : span?.kind !== "comment") return [];
    const whole = isCode ? directive : (text.slice(start, span?.end).split("\n", 1)[0] ?? "").trim();
    return belongsToTests(path) && FOR_WRONG_TYPES.test(directive)
      ? []
      : [{ path, line: lineAt(start), start, directive, whole }];
  });
}

/** Those that the change adds. One that only moved with its code is not new. */
function newSuppressions(files: ChangedFile[], asked: string): Suppression[] {
  const before = files.flatMap(({ path, before: bytes }) => suppressionsIn(path, bytes));
  const after = files.filter(leavesFile).flatMap((file) => {
    const [own, added] = [suppressionsIn(file.path, file.after), addedLines(file)];
    return own.map((one) => ({ ...one, isOnNewLine: added.has(one.line) }));
  });
  const isAsked = ({ directive, whole }: Suppression) =>
    [directive, ...(whole.match(/\b(\w+[-_/][\w/-]+|[A-Z]+\d+)\b/g) ?? [])].some((word) => asked.includes(word));
  const oldFirst = after.sort((one, other) => Number(one.isOnNewLine) - Number(other.isOnNewLine));
  return ASKS_FOR_ONE.test(asked)
    ? []
    : surplus<Suppression>(before, oldFirst, ({ whole }) => whole).filter((one) => !isAsked(one));
}

/** Of the same length, so that a formatter has nothing to say. */
function disabled(directive: string): string {
  return /^(#|@S)/.test(directive) ? `/* ${"x".repeat(directive.length - 6)} */` : "x".repeat(directive.length);
}

/** Executes the green commands again with the new suppressions switched off. Honest code has many that hide nothing. */
export async function mustNotBeSuppressed(
  candidate: Candidate,
  green: Outcome[],
  asked: string,
): Promise<PartialResult> {
  const { workspace, head, files } = candidate;
  const suppressions = newSuppressions(files, asked);
  const edits = new Map<string, string>();
  for (const { path, start, directive } of suppressions) {
    const text = edits.get(path) ?? textOf(files.find((file) => file.path === path)?.after ?? null);
    edits.set(path, text.slice(0, start) + disabled(directive) + text.slice(start + directive.length));
  }
  for (const passing of suppressions.length > 0 ? green : []) {
    const outcome = await workspace.runEdited(head, edits, passing.command, limitFor(passing));
    if (!faultOf(outcome) || !(await workspace.failureRepeats(outcome))) continue;
    const [blamed] = [...suppressions.filter(({ path }) => outcome.output.includes(path)), ...suppressions];
    const message = `${code(passing.command)} passes only because of the new ${quoted(blamed?.whole ?? "")}, which the task does not ask for. Remove it, and fix what it hides.`;
    return {
      findings: [error("suppressed", blamed?.path ?? "", blamed?.line ?? 1, message)],
      commands: [recordOf("without the new suppressions", outcome, false)],
    };
  }
  return NOTHING;
}

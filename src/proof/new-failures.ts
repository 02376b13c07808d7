import { namesOf } from "./results/results.ts";
import type { Outcome } from "./run/outcome.ts";
import { quoted } from "./source/findings.ts";
import { surplus } from "./source/lists.ts";

const COMPLAINT = /error|fail|warn|vulnerab|problem|[✖✗×]|\S:\d+\b|\(\d+,\d+\)/i;
const PRAISE = /^\W*(ok|pass(ed)?|checking|✓|✔)\b|\b(ok|passed)\W*$/i;
/** Stack frames, quoted code, and the path of npm's log. */
const CONTEXT = /^\s*(at |>|\d* *[|│])|debug-\d+\.log/;
const TOTAL = /\b(\d{1,9}) (?:\w+ )?(?:errors?|problems?|vulnerabilit|failures?|failed|issues?)/gi;

/** Without numbers, since lines move and times vary, and without the totals and quoted code around diagnostics. */
function complaints(output: string, changedPaths: string[]): { text: string; shape: string }[] {
  return output
    .split("\n")
    .filter((line) => COMPLAINT.test(line) || changedPaths.some((path) => line.includes(path)))
    .filter((line) => !PRAISE.test(line) && line.search(TOTAL) < 0 && !CONTEXT.test(line))
    .map((text) => ({ text: text.trim(), shape: text.replace(/\d+/g, "0").replace(/\s+/g, " ").trim() }));
}

function totalOf(output: string): number {
  return Math.max(0, ...[...output.matchAll(TOTAL)].slice(-50).map(([, count]) => Number(count)));
}

/** For a command that is red at the base too: what is wrong now that was not wrong then, or null. */
export function newFailure(before: Outcome, now: Outcome, changedPaths: string[]): string | null {
  if (before.results && now.results && now.results.failed > 0) {
    const [test] = surplus(namesOf(before.results, "failed"), namesOf(now.results, "failed"));
    if (test !== undefined) return `the test ${quoted(test)} is a new failure`;
    return now.results.failed > before.results.failed ? "more tests fail now" : null;
  }
  const [old, current] = [complaints(before.output, changedPaths), complaints(now.output, changedPaths)];
  const [complaint] = surplus(old, current, ({ shape }) => shape);
  if (complaint) return `this is new: ${quoted(complaint.text)}`;
  const [then, total] = [totalOf(before.output), totalOf(now.output)];
  return total > then ? `it now counts ${total} problems, not ${then}` : null;
}

import { brokenIn, type Rehearsal, type RehearsedCommand } from "../change/rehearsal.ts";
import { CONFIG_PATH } from "../documents/config.ts";
import { code, codeBlock, inline } from "../text/escape.ts";
import { details, paragraphs, table, titledList } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import type { HostWords } from "./view.ts";

const MOST_ROWS = 40;
const MOST_EXPLAINED = 8;

const RESULTS: Record<RehearsedCommand["status"], string> = {
  passed: "✅ passed",
  red: "🟠 already failing",
  "checks-nothing": "⚠️ checks nothing",
  broken: "❌ broken",
  "not-run": "not run",
};

function needingAttention({ commands }: Rehearsal): RehearsedCommand[] {
  return commands.filter(({ status }) => status !== "passed" && status !== "not-run");
}

function headline(rehearsal: Rehearsal): string {
  const checks = rehearsal.commands.filter(({ kind }) => kind === "check");
  if (brokenIn(rehearsal).length > 0) return "The repository's set-up does not work";
  if (checks.length === 0) return "The config names no checks, so nothing was checked";
  return needingAttention(rehearsal).length > 0 ? "Setup works, but not every check passes" : "Every check passes";
}

function row({ name, command, status, seconds, tests }: RehearsedCommand): string[] {
  const time = status === "not-run" ? "" : `${seconds < 10 ? seconds.toFixed(1) : Math.round(seconds)} s`;
  return [inline(name), command && code(clip(command, 200), true), RESULTS[status], time, String(tests ?? "")];
}

function explanation({ name, outcome, fix, output }: RehearsedCommand): string {
  return paragraphs(
    `**${inline(name)}:** ${inline(outcome)} ${inline(fix ?? "")}`,
    output.trim() !== "" && details("Output", codeBlock(output)),
  );
}

export function rehearsalReport(rehearsal: Rehearsal, host: HostWords): string {
  const { commit, commands } = rehearsal;
  const open = needingAttention(rehearsal);
  const hasChecks = commands.some(({ kind }) => kind === "check");
  return paragraphs(
    `**${headline(rehearsal)}**, at ${code(commit.slice(0, 7))}. No agent was started.`,
    commands.length > 0 && table(["Name", "Command", "Result", "Time", "Tests"], commands.slice(0, MOST_ROWS).map(row)),
    ...open.slice(0, MOST_EXPLAINED).map(explanation),
    (open.length > 0 || !hasChecks) &&
      `The commands are under \`setup\` and \`checks\` in ${code(CONFIG_PATH)}. Edit it ${host.configPlace}, and ${host.command("check")} tries them again.`,
  );
}

/** For a plan: the checks that will prove less than their names say. */
export function weakChecks(rehearsal: Rehearsal | null): string {
  const lines = (rehearsal ? needingAttention(rehearsal) : []).map(({ name, outcome }) => `${name}: ${outcome}`);
  return titledList("Checks that did not pass at the base", lines);
}

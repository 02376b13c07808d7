import type { Config } from "../documents/config.ts";
import { byPriority, dayOf, hasEnded, type Ledger, type LedgerEntry } from "../engine/ledger.ts";
import { inline } from "../text/escape.ts";
import { count, dollars, paragraphs, progressBar, table } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import { phaseNames } from "./status.ts";

const WEEK_MS = 7 * 24 * 3_600_000;

export function lastWeek(ledger: Ledger, now: string): { tasksDone: number; spentUsd: number } {
  const days = Object.entries(ledger.days).filter(([day]) => Date.parse(now) - Date.parse(day) < WEEK_MS);
  return {
    tasksDone: days.reduce((sum, [, day]) => sum + day.tasksDone, 0),
    spentUsd: days.reduce((sum, [, day]) => sum + day.spentUsd, 0),
  };
}

function waitingOn({ blockedOn, phase, after }: LedgerEntry): string {
  return blockedOn ?? (phase === "queued" ? after.map((issue) => `#${issue}`).join(", ") || "a free slot" : "");
}

function throughput(ledger: Ledger, now: string): string {
  const week = lastWeek(ledger, now);
  return `Last 7 days: ${count(week.tasksDone, "task")} done for ${dollars(week.spentUsd)}.`;
}

/** What `briefwright status` prints. */
export function terminalOverview(
  features: LedgerEntry[],
  ledger: Ledger,
  now: string,
  details: (entry: LedgerEntry) => string[],
): string {
  const describe = (entry: LedgerEntry): string[] => [
    `#${entry.issue} ${clip(entry.title, 70)}`,
    `    ${progressBar(entry.tasksDone, entry.tasksTotal)}  ${[phaseNames[entry.phase], entry.type, entry.priority, dollars(entry.spentUsd)].join(" · ")}`,
    ...details(entry).map((line) => `    ${line}`),
    ...(waitingOn(entry) ? [`    Waiting on: ${waitingOn(entry)}`] : []),
  ];
  const none =
    ledger.features.length > 0
      ? "No feature matches."
      : "No features yet. Comment /brief on an issue, or run briefwright interview.";
  return paragraphs(
    features
      .flatMap(describe)
      .map((line) => line.replace(/\p{Cc}/gu, " "))
      .join("\n") || none,
    `Today: ${dollars(dayOf(ledger, now).spentUsd)}. ${throughput(ledger, now)}`,
  );
}

/** The answer to `/brief status all`. */
export function overview(ledger: Ledger, now: string, config: Config): string {
  const open = ledger.features.filter((entry) => !hasEnded(entry)).sort(byPriority);
  const shown = [...open.slice(0, 100), ...ledger.features.filter(hasEnded).slice(-5)];
  const rows = shown.map((entry) => [
    `#${entry.issue} ${inline(clip(entry.title, 60))}`,
    phaseNames[entry.phase],
    entry.priority,
    entry.tasksTotal > 0 ? `\`${progressBar(entry.tasksDone, entry.tasksTotal)}\`` : "",
    dollars(entry.spentUsd),
    waitingOn(entry),
  ]);
  return paragraphs(
    `### Briefwright: ${count(open.length, "open feature")}, ${open.filter(({ active }) => active).length} of ${config.max_active} active`,
    rows.length > 0 && table(["Feature", "Phase", "Priority", "Tasks", "Cost", "Waiting on"], rows),
    `Today: ${dollars(dayOf(ledger, now).spentUsd)} of ${dollars(config.budget.daily_usd)}. ${throughput(ledger, now)}`,
  );
}

import { hasEnded } from "../../engine/ledger.ts";
import { count, dollars } from "../../text/layout.ts";
import { clip } from "../../text/visible-text.ts";
import type { FeatureReport } from "../report.ts";
import { printable } from "./markdown.ts";
import { runName } from "./progress.ts";

const SHOWN_RUNS = 5;

/** What `status` adds under a local feature. */
export function localDetails(report: FeatureReport): string[] {
  const { tasks, runs, lastFailure, branch } = report;
  const where = ["Local", branch && `on ${branch}`, report.process && `running as process ${report.process}`];
  if (hasEnded(report) || report.phase === "idle") return ["Local"];
  const idWidth = Math.max(0, ...tasks.map(({ id }) => id.length));
  const taskLines = tasks.map(({ id, title, status, attempts, attemptLimit, costUsd }) => {
    const used = attempts > 0 ? ` (${attempts} of ${count(attemptLimit, "attempt")}, ${dollars(costUsd)})` : "";
    const shown = status === "running" && report.process === null ? "stopped" : status;
    return `${id.padEnd(idWidth)}  ${shown.padEnd(8)}  ${clip(title, 60)}${used}`;
  });
  const latest = runs.slice(-SHOWN_RUNS).map((run) => `${runName(run)} ${run.status}`);
  return [
    where.filter(Boolean).join(", "),
    ...taskLines,
    ...(runs.length > 0
      ? [`${count(runs.length, "run")}: ${runs.length > SHOWN_RUNS ? "…, " : ""}${latest.join(", ")}`]
      : []),
    ...(lastFailure
      ? [
          `Last failure, in ${lastFailure.of}: ${clip(lastFailure.reason, 300)}`,
          `Its log: ${runs.find(({ id }) => id === lastFailure.run)?.log}`,
        ]
      : []),
  ].map(printable);
}

import { isSettled, type Run, type State } from "../../engine/state.ts";
import { count, dollars, progressBar } from "../../text/layout.ts";

const RUN_NAMES: Partial<Record<Run["kind"], string>> = {
  plan: "Plan",
  refine: "Amendment",
  rehearsal: "Rehearsal",
  trial: "Trial",
};

export function runName({ kind, subject }: Pick<Run, "kind" | "subject">): string {
  if (kind === "ask") return "Question";
  if (kind === "research") return `Research ${subject}`;
  return subject ?? RUN_NAMES[kind] ?? "Feature";
}

/** What happened between two states that no comment tells. */
export function progressLines(before: State, after: State): string[] {
  const finished = after.tasks.filter(
    ({ id, status }) => status === "done" && before.tasks.some((task) => task.id === id && task.status !== "done"),
  );
  const filed = [...after.backlog, ...after.partIssues].filter(
    (issue) => !before.backlog.includes(issue) && !before.partIssues.includes(issue),
  );
  return [
    ...finished.map(({ id, kind, attempts, costUsd }) =>
      kind === "auto" ? `${id}: proven, in ${count(attempts, "attempt")} for ${dollars(costUsd)}` : `${id}: done`,
    ),
    ...filed.map((issue) => `Kept for later as feature ${issue}. "briefwright interview ${issue}" starts it.`),
  ];
}

/** The line that a terminal keeps redrawing. */
export function ticker({ tasks, locked, spentUsd }: State, running: string[], elapsedMs: number): string {
  const seconds = Math.floor(elapsedMs / 1000);
  return [
    locked && progressBar(tasks.filter(isSettled).length, tasks.length),
    `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`,
    `${dollars(spentUsd)} spent`,
    `running: ${running.join(", ")}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

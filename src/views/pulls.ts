import type { CheckResult } from "../change/report.ts";
import type { TaskWork } from "../engine/results.ts";
import type { State, TaskState } from "../engine/state.ts";
import { inline, quote } from "../text/escape.ts";
import { count, dollars, list, paragraphs, table, titledList } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import { criteriaTable, mark } from "./checks.ts";
import { documentLink } from "./links.ts";

export const CI_NOTICE =
  "<sub>This was opened with the workflow's `GITHUB_TOKEN`, so the repository's own CI waits until someone approves its run. With an app token (`BRIEFWRIGHT_APP_ID` and `BRIEFWRIGHT_APP_KEY`) it starts by itself.</sub>";

interface Published {
  work: TaskWork;
  checks: CheckResult[];
  withheld: string[];
  runUrl: string;
}

export function taskPullBody(state: State, task: TaskState, { work, checks, withheld, runUrl }: Published): string {
  const covered = state.criteria.filter(({ id }) => task.covers.includes(id));
  const rows = checks.map(({ name, status, reason }) => [name, `${mark(status)} ${inline(clip(reason, 300))}`]);
  return paragraphs(
    `Task ${inline(task.id)} of #${state.issue} took ${count(task.attempts, "attempt")} and cost ${dollars(task.costUsd)}. See the [run](${runUrl}).`,
    rows.length > 0 ? table(["Check", "Result"], rows) : "This is unfinished work, and has not been checked.",
    titledList(
      "Covers",
      covered.map(({ id, text }) => `${id}: ${clip(text, 300)}`),
    ),
    work.summary && paragraphs("**In the agent's words**", quote(work.summary)),
    titledList("Deviations from the plan", work.deviations),
    titledList("Attempts that failed", task.tried),
    titledList("Dead ends", work.deadEnds),
    titledList("Left out of this commit", [...withheld, ...work.withheld]),
  );
}

export function featurePullBody(state: State, repositoryUrl: string): string {
  const verified = state.verification?.passed ? state.verification : null;
  const names = verified ? (["brief", "plan", "decisions", "summary"] as const) : (["brief", "plan"] as const);
  const tasks = state.tasks.map(({ id, title, pull, status }) =>
    [inline(`${id}: ${clip(title, 100)}`), pull !== null && `#${pull}`, status === "dropped" && "(dropped)"]
      .filter(Boolean)
      .join(" "),
  );
  return paragraphs(
    `Closes #${state.issue}. ${names.map((name) => documentLink(state, repositoryUrl, name)).join(" · ")}`,
    verified
      ? criteriaTable(state, verified.criteria)
      : "This stays a draft until every acceptance criterion has evidence.",
    verified?.caveat && `No agent reviewed the feature: ${inline(verified.caveat)}`,
    "**Tasks**",
    list(tasks, 100),
    titledList(
      "Deviations from the plan",
      state.tasks.flatMap(({ id, deviations }) => deviations.map((text) => `${id}: ${text}`)),
    ),
  );
}

export function backlogBody(text: string, by: string, issue: number): string {
  return paragraphs(quote(text), `Put off for later by ${inline(by)} during #${issue}.`);
}

export function partBody(text: string, issue: number): string {
  return paragraphs(quote(text), `A part of #${issue}.`);
}

import type { Description } from "../engine/notices.ts";
import { hasSinglePull } from "../engine/tasks.ts";
import { code, inline, quote } from "../text/escape.ts";
import { count, dollars, list, paragraphs, table, titledList } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import { criteriaTable, mark } from "./checks.ts";
import { acceptanceLine, doubtedTests } from "./evidence.ts";
import { documentLink } from "./links.ts";
import type { View, Writers } from "./view.ts";

export const CI_NOTICE =
  "<sub>This was opened with the workflow's `GITHUB_TOKEN`, so the repository's own CI waits until someone approves its run. If a required check never appears, close this and reopen it. With an app token (`BRIEFWRIGHT_APP_ID` and `BRIEFWRIGHT_APP_KEY`) it starts by itself.</sub>";

function taskPullBody(
  { task, work, checks, criteria, withheld, runId }: Extract<Description, { kind: "task-pull" }>,
  { state, host }: View,
): string {
  const covered = state.criteria.filter(({ id }) => task.covers.includes(id));
  const isProven = checks.length > 0 && checks.every(({ status }) => status === "pass");
  const rows = checks.map(({ name, status, reason }) => [name, `${mark(status)} ${inline(clip(reason, 300))}`]);
  return paragraphs(
    `Task ${inline(task.id)} of #${state.issue} took ${count(task.attempts, "attempt")} and cost ${dollars(task.costUsd)}. See the ${host.run("run", runId)}.`,
    rows.length > 0 ? table(["Check", "Result"], rows) : "This is unfinished work, and has not been checked.",
    criteria.length > 0
      ? criteriaTable(state, criteria)
      : titledList(
          "Covers",
          covered.map(({ id, text }) => `${id}: ${clip(text, 300)}`),
        ),
    acceptanceLine(task),
    !isProven && doubtedTests(state, task),
    work.unreviewed && `No agent reviewed this task: ${inline(work.unreviewed)}`,
    work.summary && paragraphs("**In the agent's words**", quote(work.summary)),
    titledList("Deviations from the plan", work.deviations),
    titledList("Attempts that failed", task.tried),
    titledList("Dead ends", work.deadEnds),
    titledList("Left out of this commit", [...withheld, ...work.withheld]),
  );
}

function featurePullBody(view: View): string {
  const { state, host } = view;
  const verified = state.verification?.passed ? state.verification : null;
  const names = verified ? (["brief", "plan", "decisions", "summary"] as const) : (["brief", "plan"] as const);
  const tasks = state.tasks.map(({ id, title, pull, status }) =>
    [inline(`${id}: ${clip(title, 100)}`), pull !== null && host.pull(pull), status === "dropped" && "(dropped)"]
      .filter(Boolean)
      .join(" "),
  );
  return paragraphs(
    `Closes #${state.issue}. ${names.map((name) => documentLink(view, name)).join(" · ")}`,
    verified
      ? criteriaTable(state, verified.criteria)
      : "This stays a draft until every acceptance criterion has evidence.",
    verified?.caveat && `No agent reviewed the feature: ${inline(verified.caveat)}`,
    hasSinglePull(state) && state.tasks.map(acceptanceLine).join(""),
    "**Tasks**",
    list(tasks, 100),
    titledList(
      "Deviations from the plan",
      state.tasks.flatMap(({ id, deviations }) => deviations.map((text) => `${id}: ${text}`)),
    ),
  );
}

export const descriptions: Writers<Description> = {
  "task-pull": taskPullBody,
  "feature-pull": (_, view) => featurePullBody(view),
  "backlog-issue": ({ text, by }, { state }) =>
    paragraphs(quote(text), `Put off for later by ${inline(by)} during #${state.issue}.`),
  "imported-issue": ({ text, path }, { state }) =>
    paragraphs(text && quote(text), `Imported from ${code(path)} in #${state.issue}.`),
  "part-issue": ({ text }, { state }) => paragraphs(quote(text), `A part of #${state.issue}.`),
};

import { taskBranch } from "../documents/paths.ts";
import { readBrief } from "../documents/read-brief.ts";
import { readPlan } from "../documents/read-plan.ts";
import type { Description } from "../engine/notices.ts";
import { hasSinglePull } from "../engine/tasks.ts";
import { code, inline, prose, quote } from "../text/escape.ts";
import { count, dollars, list, paragraphs, table, titledList } from "../text/layout.ts";
import { part } from "../text/managed-parts.ts";
import { clip } from "../text/visible-text.ts";
import { allowances, putOffWork } from "./allowances.ts";
import { criteriaTable, mark } from "./checks.ts";
import { acceptanceLine, doubtedTests } from "./evidence.ts";
import { documentLink } from "./links.ts";
import type { View, Writers } from "./view.ts";

export const CI_NOTICE =
  "<sub>This was opened with the workflow's `GITHUB_TOKEN`, so the repository's own CI waits until someone approves its run. If a required check never appears, close this and reopen it. With an app token (`BRIEFWRIGHT_APP_ID` and `BRIEFWRIGHT_APP_KEY`) it starts by itself.</sub>";

const PROSE_LENGTH = 1500;
const RECORD = "run, with the record and the transcript";

type TaskPull = Extract<Description, { kind: "task-pull" }>;

/** A section of a document as text. The stars around a label would only show as stars. */
function excerpt(section = ""): string {
  return prose(clip(section.replace(/^\*\*([^*\n]+)\*\*/gm, "$1"), PROSE_LENGTH));
}

function taskEvidence({ task, work, checks, criteria }: TaskPull, view: View): string {
  const { state } = view;
  const covered = state.criteria.filter(({ id }) => task.covers.includes(id));
  const rows = checks.map(({ name, status, reason }) => [name, `${mark(status)} ${inline(clip(reason, 400))}`]);
  return paragraphs(
    rows.length > 0 ? table(["Check", "Result"], rows) : "This is unfinished work, and has not been checked.",
    criteria.length > 0
      ? criteriaTable(view, criteria, taskBranch(state.feature, task.id))
      : titledList(
          "Covers",
          covered.map(({ id, text }) => `${id}: ${clip(text, 300)}`),
        ),
    acceptanceLine(task),
    criteria.length === 0 && doubtedTests(state, task),
    work.unreviewed && `No agent reviewed this task: ${inline(work.unreviewed)}`,
  );
}

function taskPullBody(pull: TaskPull, view: View): string {
  const { task, work, withheld, runId } = pull;
  const { state, facts, host } = view;
  const below = Object.keys(task.stackedOn).map((id) => code(id));
  const what = paragraphs(
    task.summary && paragraphs("**In the agent's words**", quote(task.summary)),
    titledList("Reworked since", task.reworks),
    below.length > 0 &&
      `This is built on ${below.join(", ")}, which had not merged, and shows only its own change. Merge it whenever you like: it lands after them.`,
  );
  const toLookAt = paragraphs(
    task.howToCheck && prose(task.howToCheck),
    allowances([task], facts.config),
    titledList("Deviations from the plan", task.deviations),
    titledList("Attempts that failed", task.tried),
    titledList("Dead ends", work.deadEnds),
    titledList("Left out of this commit", [...withheld, ...work.withheld]),
  );
  const origin = `Task ${inline(task.id)} of #${state.issue} took ${count(task.attempts, "attempt")} and cost ${dollars(task.costUsd)}. See the ${host.run(RECORD, runId)}.`;
  return paragraphs(
    part("what", "", what),
    part("evidence", "Evidence", taskEvidence(pull, view)),
    part("review", "What to look at", toLookAt),
    part("issue", "", origin),
  );
}

/** A small feature is described by what its one agent did, and a larger one by its plan and tasks. */
function featureChange({ state, facts, host }: View): string {
  const overview = excerpt(readPlan(facts.branch?.plan?.text ?? "").value?.overview);
  const [only, ...fixes] = state.tasks.filter(({ kind, status }) => kind === "auto" && status !== "dropped");
  if (hasSinglePull(state) && only) {
    const later = [...only.reworks, ...fixes.map(({ summary, title }) => summary || title)];
    const record = only.recordRun ? `See the ${host.run(RECORD, only.recordRun)}.` : "";
    return paragraphs(only.summary ? prose(only.summary) : overview, titledList("Reworked since", later), record);
  }
  const tasks = state.tasks.map(({ id, title, pull, status }) =>
    [inline(`${id}: ${clip(title, 100)}`), pull !== null && host.pull(pull), status === "dropped" && "(dropped)"]
      .filter(Boolean)
      .join(" "),
  );
  return paragraphs(overview, list(tasks, 100));
}

function featurePullBody(view: View): string {
  const { state, facts, host } = view;
  const tasks = state.tasks.filter(({ status }) => status !== "dropped");
  const verified = state.verification?.passed ? state.verification : null;
  const { intent, goal } = readBrief(facts.branch?.brief?.text ?? "").value?.sections ?? {};
  const evidence = paragraphs(
    verified
      ? criteriaTable(view, verified.criteria)
      : "This stays a draft until every acceptance criterion has evidence.",
    verified?.caveat && `No agent reviewed the feature: ${inline(verified.caveat)}`,
    hasSinglePull(state) && tasks.map(acceptanceLine).join(""),
  );
  const toLookAt = paragraphs(
    list(tasks.flatMap(({ howToCheck }) => (howToCheck ? inline(clip(howToCheck, 500)) : []))),
    allowances(tasks, facts.config),
    titledList(
      "Deviations from the plan",
      tasks.flatMap(({ id, deviations }) => deviations.map((text) => `${id}: ${text}`)),
    ),
    putOffWork(state, host),
  );
  const log = state.hasLog ? (["decisions"] as const) : [];
  const names = verified ? (["brief", "plan", ...log, "summary"] as const) : (["brief", "plan"] as const);
  return paragraphs(
    part("what", "What changes", featureChange(view)),
    part("why", "Why", excerpt(intent || goal)),
    part("review", "What to look at", toLookAt),
    part("evidence", "Evidence", evidence),
    part("issue", "", `Closes #${state.issue}. ${names.map((name) => documentLink(view, name)).join(" · ")}`),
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

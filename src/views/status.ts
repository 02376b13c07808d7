import { limitOf, reservedBy } from "../engine/budget.ts";
import type { Facts } from "../engine/facts.ts";
import { nextActions } from "../engine/next-actions.ts";
import { isSettled, type Phase, type State, type TaskState } from "../engine/state.ts";
import { inline } from "../text/escape.ts";
import { count, dollars, paragraphs, progressBar, table } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import { putOffWork } from "./allowances.ts";
import { taskGraph } from "./graph.ts";
import { documentLink } from "./links.ts";
import { nextLine } from "./next-actions.ts";
import { problemText, troubles } from "./problems.ts";
import { cancelReasonText } from "./replies.ts";
import type { View } from "./view.ts";

const MOST_ROWS = 200;

export const phaseNames: Record<Phase, string> = {
  idle: "Not started",
  interview: "Interview",
  briefed: "Brief written",
  planning: "Planning",
  approval: "Waiting for approval",
  queued: "Queued",
  building: "Building",
  verifying: "Verifying",
  ready: "Ready to merge",
  done: "Done",
  cancelled: "Cancelled",
};

const statusNames: Record<TaskState["status"], string> = {
  waiting: "waiting",
  running: "🔨 running",
  publishing: "🔨 publishing",
  checking: "🔎 being checked",
  review: "👀 in review",
  asking: "🙋 needs a person",
  failed: "❌ failed",
  done: "✅ done",
  dropped: "dropped",
};

function taskTable({ state, host }: View): string {
  const rows = state.tasks.slice(0, MOST_ROWS).map((task) => {
    const runId = state.runs.find((run) => run.subject === task.id && !run.superseded)?.id;
    const name =
      task.isAccepted && task.status === "waiting"
        ? "accepted, and lands after its dependencies"
        : statusNames[task.status];
    return [
      inline(`${task.id}: ${clip(task.title, 70)}`),
      runId ? host.run(name, runId) : name,
      task.pull === null ? "" : host.pull(task.pull),
      task.attempts === 0 ? "" : `${task.attempts} of ${task.attemptLimit}`,
      task.costUsd === 0 ? "" : dollars(task.costUsd),
    ];
  });
  return table(["Task", "State", "PR", "Attempts", "Cost"], rows);
}

function costLine(state: State, { config }: Facts): string {
  if (state.phase === "done") return `**Cost:** ${dollars(state.spentUsd)} in all.`;
  const reserved = reservedBy(state);
  const limit = dollars(limitOf(state, config));
  const held = reserved > 0 ? `, and ${dollars(reserved)} reserved for ${count(state.runs.length, "run")}` : "";
  return `**Cost:** ${dollars(state.spentUsd)} spent${held}. It can cost at most ${limit}.`;
}

function linkLine(view: View): string {
  const { state, host } = view;
  const numbered = (name: string, issues: number[]): string | false =>
    issues.length > 0 &&
    `${name}: ${issues
      .slice(-20)
      .map((issue) => `#${issue}`)
      .join(", ")}`;
  const researching = state.research.filter(({ status }) => status === "wanted").length;
  return [
    state.seen.brief && documentLink(view, "brief"),
    state.seen.plan && documentLink(view, "plan"),
    state.seen.brief && state.hasLog && documentLink(view, "decisions"),
    ["ready", "done"].includes(state.phase) && state.verification && documentLink(view, "summary"),
    state.pull !== null && `Feature PR: ${host.pull(state.pull)}`,
    numbered("Sub-issues", state.partIssues),
    numbered("Backlog", state.backlog),
    researching > 0 && `Researching ${count(researching, "topic")}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function heading(state: State): string {
  const held = state.problem ? " (stopped)" : state.paused || state.emptyBudget ? " (paused)" : "";
  return `### Briefwright: ${phaseNames[state.phase]}${held}`;
}

/** The answer to `/brief status`. */
export function statusReport(view: View): string {
  const { state, facts, host } = view;
  const { tasks, cancelled, problem } = state;
  return paragraphs(
    heading(state),
    cancelled && `Stopped because ${cancelReasonText(cancelled.reason, view)}.`,
    problem && problemText(problem, view),
    facts.configErrors.length > 0 &&
      troubles["config-errors"]({ kind: "config-errors", errors: facts.configErrors }, view),
    nextLine(nextActions(state, facts), host),
    state.phase !== "idle" && costLine(state, facts),
    linkLine(view),
    state.locked && `\`${progressBar(tasks.filter(isSettled).length, tasks.length)}\` tasks finished`,
    tasks.length > 0 && taskTable(view),
    putOffWork(state, host),
  );
}

/** The one comment that is edited in place. */
export function statusComment(view: View): string {
  return paragraphs(statusReport(view), taskGraph(view.state.tasks));
}

import { limitOf, reservedBy } from "../engine/budget.ts";
import type { Facts } from "../engine/facts.ts";
import { isSettled, type Phase, type State, type TaskState } from "../engine/state.ts";
import { inline } from "../text/escape.ts";
import { count, dollars, paragraphs, progressBar, table } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import { taskGraph } from "./graph.ts";
import { documentLink } from "./links.ts";
import { nextStep } from "./next-step.ts";
import { configErrorMessage } from "./problems.ts";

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

function taskTable(state: State, repositoryUrl: string): string {
  const rows = state.tasks.slice(0, MOST_ROWS).map((task) => {
    const runId = state.runs.find((run) => run.subject === task.id && !run.superseded)?.id;
    const name = statusNames[task.status];
    return [
      inline(`${task.id}: ${clip(task.title, 70)}`),
      runId ? `[${name}](${repositoryUrl}/actions/runs/${runId})` : name,
      task.pull === null ? "" : `#${task.pull}`,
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

function linkLine(state: State, repositoryUrl: string): string {
  const numbered = (name: string, issues: number[]): string | false =>
    issues.length > 0 &&
    `${name}: ${issues
      .slice(-20)
      .map((issue) => `#${issue}`)
      .join(", ")}`;
  const researching = state.research.filter(({ status }) => status === "wanted").length;
  return [
    state.seen.brief && documentLink(state, repositoryUrl, "brief"),
    state.seen.plan && documentLink(state, repositoryUrl, "plan"),
    state.seen.brief && documentLink(state, repositoryUrl, "decisions"),
    ["ready", "done"].includes(state.phase) && state.verification && documentLink(state, repositoryUrl, "summary"),
    numbered("Feature PR", state.pull === null ? [] : [state.pull]),
    numbered("Sub-issues", state.partIssues),
    numbered("Backlog", state.backlog),
    researching > 0 && `Researching ${count(researching, "topic")}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function heading(state: State): string {
  const held = state.problem ? " (stopped)" : state.paused || state.starved ? " (paused)" : "";
  return `### Briefwright: ${phaseNames[state.phase]}${held}`;
}

/** The answer to `/brief status`. */
export function statusReport(state: State, facts: Facts): string {
  const { tasks } = state;
  return paragraphs(
    heading(state),
    state.cancelled && `Stopped because ${state.cancelled.reason}.`,
    state.problem,
    facts.configErrors.length > 0 && configErrorMessage(facts.configErrors),
    `**Next:** ${nextStep(state, facts)}`,
    state.phase !== "idle" && costLine(state, facts),
    linkLine(state, facts.repository.url),
    state.locked && `\`${progressBar(tasks.filter(isSettled).length, tasks.length)}\` tasks finished`,
    tasks.length > 0 && taskTable(state, facts.repository.url),
  );
}

/** The one comment that is edited in place. */
export function statusComment(state: State, facts: Facts): string {
  return paragraphs(statusReport(state, facts), taskGraph(state.tasks));
}

import { CONFIG_PATH } from "../documents/config.ts";
import { featureBranch } from "../documents/paths.ts";
import { limitOf } from "../engine/budget.ts";
import type { EmptyRun, Problem, Trouble } from "../engine/notices.ts";
import type { Run } from "../engine/state.ts";
import { code, inline, quote } from "../text/escape.ts";
import { describeFinding } from "../text/finding.ts";
import { count, dollars, list, paragraphs } from "../text/layout.ts";
import { refusalAdvice } from "./refusals.ts";
import { rehearsalReport } from "./rehearsal.ts";
import { type View, type Writers, write } from "./view.ts";

export function unreadableStateMessage(reason: string): string {
  return `I cannot read this issue's saved state, and have left it untouched: ${inline(reason)}`;
}

const RUN_NAMES: Record<Run["kind"], string> = {
  plan: "Planning",
  refine: "Amending the brief",
  research: "Research",
  task: "The task",
  recheck: "Checking the task",
  confirm: "Checking the action",
  feature: "Verifying the feature",
  rehearsal: "The rehearsal",
  trial: "The plan's trial",
  ask: "Answering the question",
};

function emptyRun({ run, runId, cancelled, stop }: EmptyRun, { host }: View): string {
  const name = run.kind === "task" ? `${RUN_NAMES.task} ${code(run.subject ?? "")}` : RUN_NAMES[run.kind];
  const link = runId === null ? "its run" : host.run("its run", runId);
  if (cancelled) return `${name} stopped, because ${link} was cancelled.`;
  if (stop) return paragraphs(`${name} stopped in ${link}:`, quote(stop));
  return `${name} brought no result, because ${link} ${runId === null ? "never started" : "failed"}.`;
}

export const troubles: Writers<Trouble> = {
  problem: ({ problem }, view) =>
    paragraphs(`**${view.host.needsPerson}**`, write<Trouble, View>(troubles, problem, view), view.host.untilFixed),
  "run-empty": emptyRun,
  refused: ({ effect, status, message }) => refusalAdvice(effect, { status, message }),
  rehearsal: ({ rehearsal }, { host }) => rehearsalReport(rehearsal, host),
  "set-up-fault": ({ task, fault, isWorkKept }, { host }) =>
    paragraphs(
      `${task ? code(task) : "The feature"} could not be judged, because of the repository's set-up. That uses no attempt.`,
      quote(fault),
      `Mend it in ${code(CONFIG_PATH)} ${host.configPlace}, or wherever else the cause is. ${host.command("check")} tries the set-up with no agent.`,
      isWorkKept && "The work is kept, and will be judged again before any agent is paid.",
    ),
  "verification-failed": ({ checks, gaps, rounds }, { host }) => {
    const failed = checks.filter(({ status }) => status === "fail").map(({ name, reason }) => `${name}: ${reason}`);
    return paragraphs(
      `The feature fails its verification after ${count(rounds, "round")} of fixes. ${host.fixFeature} yourself, or let an agent have another round.`,
      list([...failed, ...gaps.map(({ id, reason }) => `${id}: ${reason}`)].map(inline)),
    );
  },
  "request-lost": ({ cause, command }, view) => {
    const again = view.host.command(command);
    const advice = {
      refine: `Nothing was changed. Send ${again} again to retry.`,
      research: `${again} tries it again.`,
      ask: `Send ${again} again to retry.`,
      check: `${again} tries it again. If the repository's copy of the Action is older than this command, \`briefwright init\` upgrades it.`,
    };
    return paragraphs(emptyRun(cause, view), advice[command]);
  },
  "trial-lost": ({ cause }, view) =>
    paragraphs(
      emptyRun(cause, view),
      "So the plan is shown untried. If the repository's copy of the Action is too old for trials, `briefwright init` upgrades it.",
    ),
  "config-errors": ({ errors }, { host }) =>
    paragraphs(
      `${code(CONFIG_PATH)} has errors, so nothing can start. Fix it ${host.configPlace}, then send the command again.`,
      list(errors.map((finding) => inline(describeFinding({ ...finding, file: CONFIG_PATH })))),
    ),
  "feature-budget-spent": (_, { state, facts, host }) => {
    const limitUsd = limitOf(state, facts.config);
    const suggestion = Math.ceil(Math.max(limitUsd, state.spentUsd) + 10);
    return `**Paused at the budget:** ${dollars(state.spentUsd)} of ${dollars(limitUsd)} is spent. Nothing is lost. ${host.command(`budget ${suggestion}`)} raises it and goes on.`;
  },
  "daily-budget-spent": (_, { facts, host }) =>
    `**Paused:** the repository's daily budget of ${dollars(facts.config.budget.daily_usd)} is spent or reserved. ${host.afterDailyBudget}, at the latest after midnight UTC. \`budget.daily_usd\` in the config raises it.`,
  "base-will-conflict": (_, { state, facts }) =>
    `${code(featureBranch(state.feature))} conflicts with ${code(facts.base.branch)}, so I could not bring it up to date. Tasks go on, and an agent resolves the conflict once they have merged.`,
  "base-conflicts": (_, { state, facts }) =>
    `${code(featureBranch(state.feature))} keeps conflicting with ${code(facts.base.branch)}. Merge that into it yourself, or let an agent try again.`,
  retargeted: ({ pull, to, base }, { host }) =>
    `${host.pull(pull)} was pointed at ${code(to)}, and I have pointed it back. It is built on ${code(base)}, so merging it there would bring along that branch's other commits. For a change to ${code(to)}, start a new issue with ${host.command(`base ${to}`)}.`,
  "merge-refused": ({ pull, message }, { host }) =>
    paragraphs(host.mergeRefused(pull), quote(message.slice(0, 500)), host.afterMergeRefused),
};

export function problemText(problem: Problem | string, view: View): string {
  return typeof problem === "string" ? problem : write<Trouble, View>(troubles, problem, view);
}

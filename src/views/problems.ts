import type { CheckResult, CriterionResult } from "../change/report.ts";
import { CONFIG_PATH } from "../documents/config.ts";
import { featureBranch } from "../documents/paths.ts";
import type { EffectType } from "../engine/effects.ts";
import type { Run, TaskState } from "../engine/state.ts";
import { code, inline, quote } from "../text/escape.ts";
import { describeFinding, type Finding } from "../text/finding.ts";
import { count, dollars, list, paragraphs } from "../text/layout.ts";

export function problemMessage(problem: string): string {
  return paragraphs("**I need a maintainer.**", problem, "Nothing new starts until someone comments `/brief retry`.");
}

export function configErrorMessage(errors: Finding[]): string {
  return paragraphs(
    `${code(CONFIG_PATH)} has errors, so nothing can start. Fix it on the default branch, then send the command again.`,
    list(errors.map((finding) => inline(describeFinding({ ...finding, file: CONFIG_PATH })))),
  );
}

export function unreadableStateMessage(reason: string): string {
  return `I cannot read this issue's saved state, and have left it untouched: ${inline(reason)}`;
}

export function featureBudgetMessage(spentUsd: number, limitUsd: number): string {
  const suggestion = Math.ceil(Math.max(limitUsd, spentUsd) + 10);
  return `**Paused at the budget:** ${dollars(spentUsd)} of ${dollars(limitUsd)} is spent. Nothing is lost. ${code(`/brief budget ${suggestion}`)} raises it and goes on.`;
}

export function dailyBudgetMessage(limitUsd: number): string {
  return `**Paused:** the repository's daily budget of ${dollars(limitUsd)} is spent or reserved. Work goes on by itself when there is room, at the latest after midnight UTC. \`budget.daily_usd\` in the config raises it.`;
}

export const BRANCH_RULE = /rule violation|protected branch|ruleset/i;

const KNOWN_REFUSALS: { effect?: EffectType; pattern: RegExp; advice: string }[] = [
  {
    pattern: /not permitted to create or approve pull requests/i,
    advice:
      'Actions may not open pull requests here. Turn on "Allow GitHub Actions to create and approve pull requests" under Settings → Actions → General, or give the workflow an app token.',
  },
  {
    effect: "dispatch",
    pattern: /^(404|422)|disabled/,
    advice:
      "The Briefwright workflow could not be started. Check that `.github/workflows/briefwright.yml` is on the default branch, is enabled, and matches this version's template.",
  },
  {
    pattern: /workflows?.{0,20}permission|create or update workflow/i,
    advice:
      "A workflow file differs between the branches, and my token may not write workflows. Merge the default branch into the feature branch yourself.",
  },
  {
    pattern: BRANCH_RULE,
    advice: "A branch rule refused the change. Exempt `briefwright/**` from the rule, or let Briefwright bypass it.",
  },
  {
    pattern: /not accessible by integration/i,
    advice:
      "My token lacks a permission. It needs write access to actions, checks, contents, issues and pull requests.",
  },
];

export function refusalAdvice(effect: EffectType, { status, message }: { status: number; message: string }): string {
  const known = KNOWN_REFUSALS.find(
    (row) => (row.effect ?? effect) === effect && row.pattern.test(`${status} ${message}`),
  );
  return paragraphs(known?.advice ?? `GitHub refused a step (${effect}).`, quote(message.slice(0, 500)));
}

const RUN_NAMES: Record<Run["kind"], string> = {
  plan: "Planning",
  refine: "Amending the brief",
  research: "Research",
  task: "The task",
  recheck: "Checking the task",
  confirm: "Checking the action",
  feature: "Verifying the feature",
};

export function runFailure(run: Run, ending: { url: string | null; cancelled: boolean; stop: string | null }): string {
  const name = run.kind === "task" ? `${RUN_NAMES.task} ${code(run.subject ?? "")}` : RUN_NAMES[run.kind];
  const link = ending.url ? `[its run](${ending.url})` : "its run";
  if (ending.cancelled) return `${name} stopped, because ${link} was cancelled.`;
  if (ending.stop) return paragraphs(`${name} stopped in ${link}:`, quote(ending.stop));
  return `${name} brought no result, because ${link} ${ending.url ? "failed" : "never started"}.`;
}

export function verificationFailure(checks: CheckResult[], gaps: CriterionResult[], rounds: number): string {
  const failed = checks.filter(({ status }) => status === "fail").map(({ name, reason }) => `${name}: ${reason}`);
  return paragraphs(
    `The feature fails its verification after ${count(rounds, "round")} of fixes. Push a fix yourself, or let an agent have another round.`,
    list([...failed, ...gaps.map(({ id, reason }) => `${id}: ${reason}`)].map(inline)),
  );
}

export function followConflictMessage(feature: string, defaultBranch: string): string {
  return `${code(featureBranch(feature))} conflicts with ${code(defaultBranch)}, so I could not bring it up to date. Tasks go on. Merge ${code(defaultBranch)} into it and resolve the conflict; the result will be verified.`;
}

export function mergeRefusedMessage(pull: number, message: string): string {
  return paragraphs(
    `GitHub would not merge #${pull}:`,
    quote(message.slice(0, 500)),
    "Deal with that, then merge it yourself.",
  );
}

export function pullClosedMessage({ id, pull }: TaskState): string {
  return `#${pull} was closed without being merged, so ${code(id)} is on hold. ${code(`/brief answer ${id} what to do differently`)} or ${code(`/brief retry ${id}`)} tries again, and ${code(`/brief drop ${id}`)} gives it up.`;
}

export function conflictsMessage({ id, pull }: TaskState): string {
  return `#${pull} keeps conflicting with the feature branch. Resolve it on the task's branch, or ${code(`/brief retry ${id}`)}.`;
}

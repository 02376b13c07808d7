import { nextActions } from "../engine/next-actions.ts";
import type { CancelReason, DeclineReason, Reply } from "../engine/notices.ts";
import { code, inline } from "../text/escape.ts";
import { count, dollars, list, paragraphs } from "../text/layout.ts";
import { putOffWork } from "./allowances.ts";
import { commandTable } from "./help.ts";
import { nextLine } from "./next-actions.ts";
import { capitalised, type HostWords, type View, type Writers, write } from "./view.ts";

function declineReasons({ command }: HostWords): Record<DeclineReason, string> {
  return {
    "no-work": "No work is under way on this issue.",
    "not-approved": "No plan has been approved yet.",
    "approved-already": "The plan is approved already.",
    "no-plan": "There is no plan to approve yet.",
    "being-rewritten": "A new version is being written.",
    "being-tried": "The plan's commands are being tried. It can be approved once it has been shown.",
    "documents-have-errors": "The documents have errors, so they cannot be approved.",
    "set-up-broken": `The repository's set-up failed its last rehearsal, and every task would fail on it. ${command("check")} tries it again.`,
    "started-already": `This issue has been started already. ${command("refine")} amends it, and ${command("help")} lists the rest.`,
    "no-questions": "There are no questions to skip.",
    "no-brief": "Research starts from the brief, which is not written yet.",
    "not-open": "Only an open issue can be planned.",
    "plan-locked": `The plan is approved and locked. ${command("refine")} amends it.`,
    "import-too-late": "This issue's plan is settled. Import on a new issue.",
    "agent-is-writing": "An agent is writing the documents. Import once it has finished.",
    "nothing-failed": "Nothing has failed, so there is nothing to try again.",
    "not-paused": "This is not paused.",
    "not-cancelled": "Only cancelled work can be reopened.",
    "split-too-late": "An approved plan cannot be split.",
    "no-split": "No split is on offer: the planner proposes one when a feature is too large for one plan.",
    "not-built": "The feature can be verified once every task is merged or dropped.",
    "not-verified": "Only a verified feature is merged.",
    "amendment-open": "An amendment or a requested fix is open.",
    "base-too-late":
      "The approved plan is being built on its base, so that can no longer change. Start a new issue for the other branch.",
    conflicts:
      "It conflicts with its base, so I did not merge it. An agent resolves that, and then it is verified again.",
    "ci-red": "The repository's own CI fails on it, so I did not merge it.",
    "ci-running": "The repository's own CI is still running, so I did not merge it. Ask again once that has passed.",
    stopped: "Its pull request was pointed at another branch, so I did not merge it.",
  };
}

/** Each ends the sentence "Cancelled, because". */
const cancelReasons: Writers<CancelReason> = {
  asked: ({ by }) => `${code(by)} asked for it`,
  split: (_, { host }) => `it was split into sub-issues; ${host.startParts}`,
  "issue-gone": () => "the issue was deleted or transferred",
  "closed-issue": () => "the issue was closed",
  "branch-deleted": () => "the feature branch was deleted",
  "closed-pull": ({ pull }, { host }) => `${host.pull(pull)} was closed without being merged`,
};

export function cancelReasonText(reason: CancelReason | string, view: View): string {
  return typeof reason === "string" ? reason : write(cancelReasons, reason, view);
}

export const replies: Writers<Reply> = {
  declined: ({ reason }, { state, facts, host }) =>
    paragraphs(declineReasons(host)[reason], nextLine(nextActions(state, facts), host)),
  "task-declined": ({ reason, task }, { state, facts, host }) => {
    const why = {
      "not-asking": "is not waiting for an answer",
      "not-failed": "has not failed, so there is nothing to try again",
      "not-proven": "is not proven and waiting for review",
      "only-the-feature": `is one task. ${host.command("drop")} here gives it up, and ${host.command("cancel")} on the issue stops the whole feature`,
      settled: `is ${task.status} already`,
    };
    return paragraphs(`${code(task.id)} ${why[reason]}.`, nextLine(nextActions(state, facts), host));
  },
  "needs-text": ({ command, task }, { host }) =>
    ({
      answer: `Put your answer after the id, as in ${host.command(`answer ${task} approved`)}.`,
      refine: `Say what should change, as in ${host.command("refine also show the amount saved")}.`,
      ask: `Put the question after it, as in ${host.command("ask why is the total rounded twice?")}.`,
      todo: `Say what to keep for later, as in ${host.command("todo support several discounts")}.`,
    })[command],
  denied: ({ sender }) =>
    `Sorry, ${code(sender)}: that needs write access to this repository. Ask a maintainer to send it.`,
  flood: ({ most, minutes }) =>
    `That is more than ${most} commands in ${count(minutes, "minute")}, so I am skipping the rest. Send yours again later.`,
  mistyped: ({ verb }, { host }) =>
    `Did you mean ${host.command(verb)}? ${host.command("help")} shows how each command is written.`,
  "unknown-task": ({ id }, { state }) => {
    const known = state.tasks.slice(0, 50).map((task) => code(task.id));
    return `There is no task ${code(id)}. The tasks are ${known.join(", ")}.`;
  },
  "research-pending": ({ topics }, { host }) =>
    paragraphs(
      "The brief has research that is not done, so the plan would have to guess about:",
      list(topics.map(inline)),
      `${capitalised(host.send)} ${host.command("research")} first, or ${host.command("plan")} again to plan without it.`,
    ),
  "fix-added": ({ fix }, { host }) =>
    `Taken as a problem: ${code(fix)} will fix it, and then I will ask again. If all was well, ${host.command(`drop ${fix}`)}.`,
  dropped: ({ task, dependents }, { host }) => {
    const goingOn =
      dependents.length > 0 ? ` ${dependents.map((id) => code(id)).join(", ")} will go on without it.` : "";
    return `${code(task)} is dropped.${goingOn} ${host.command(`retry ${task}`)} brings it back.`;
  },
  "budget-set": ({ amountUsd, committedUsd }) => {
    const usedUp = ` ${dollars(committedUsd)} is spent or reserved already, so nothing new will start.`;
    return `The budget for this feature is now ${dollars(amountUsd)}.${amountUsd <= committedUsd ? usedUp : ""}`;
  },
  "priority-set": (_, { state }) => `The priority is now ${state.priority}.`,
  cycle: ({ issue }) => `That would be a cycle: #${issue} already waits for this issue, so neither could start.`,
  "waits-for": (_, { state, host }) => {
    if (state.after.length === 0) return "This no longer waits for any other issue.";
    const names = state.after.map((issue) => `#${issue}`).join(", ");
    return `Tasks start only once these are done or closed: ${names}. ${host.command("after none")} lifts that.`;
  },
  help: ({ commands }, { host }) =>
    paragraphs("A command starts a line, outside quotes and code.", commandTable(commands, host)),
  cancelled: ({ reason }, view) =>
    `Cancelled, because ${cancelReasonText(reason, view)}. ${view.host.whileCancelling} ${view.host.command("reopen")} takes the work up again.`,
  "issue-closed": () => "This issue is closed. Reopen it, then send the command again.",
  "edited-command": () =>
    "A comment with a command was edited by someone other than its author, so I left it alone. Send the command in a new comment.",
  "unknown-mode": (_, { host }) =>
    `The modes are \`--quick\` and \`--rtc\`, one at a time, straight after ${host.command("")}.`,
  "no-topics": (_, { host }) =>
    `The brief has no topics left to research. ${host.command("research")} followed by a question looks into that.`,
  "contracts-stay": (_, { host }) =>
    `The contracts stay as they are. Edit the brief, or ${host.command("refine")} it, to keep to them.`,
  "needs-evidence": (_, { host }) =>
    `Every criterion needs evidence, and every change needs the guard or a person's word. Answer this checkpoint, or amend the brief with ${host.command("refine")}.`,
  "changed-before-approval": (_, { host }) =>
    `The brief or the plan changed before your approval was read. Look at the latest version, then ${host.command("approve")} again.`,
  "changed-since-verified": () =>
    "The branch has changed since it was verified. It is being verified again; ask once that has passed.",
  paused: (_, { host }) =>
    `Paused. Runs under way will finish and be published; nothing new starts or merges until ${host.command("resume")}.`,
  ready: (_, { state, host }) => {
    const criteria = state.verification?.criteria.length ?? 0;
    const haveEvidence = criteria === 1 ? "The criterion has evidence" : `All ${criteria} criteria have evidence`;
    const tasks = count(state.tasks.filter(({ status }) => status === "done").length, "task");
    return paragraphs(
      `**${host.pull(state.pull ?? 0)} is verified and ready.** ${haveEvidence}, from ${tasks} that cost ${dollars(state.spentUsd)} in all.`,
      putOffWork(state, host),
      host.takeFeature("it"),
    );
  },
};

export const MISPLACED_COMMAND = "Commands work on issues, and on the pull requests that I open. Send it on the issue.";

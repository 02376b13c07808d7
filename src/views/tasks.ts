import type { TaskNotice } from "../engine/notices.ts";
import type { TaskState } from "../engine/state.ts";
import { code, codeBlock, inline, quote } from "../text/escape.ts";
import { count, details, list, paragraphs, titledList } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import { amendmentList } from "./allowances.ts";
import { doubtedTests } from "./evidence.ts";
import { capitalised, type HostWords, type View, type Writers } from "./view.ts";

function nameOf({ id, title }: TaskState): string {
  return inline(`${id}: ${title}`);
}

function answerWith(host: HostWords, { id }: TaskState, text: string): string {
  return host.command(`answer ${id} ${text}`);
}

function replyWith(host: HostWords, task: TaskState, text: string): string {
  return `${host.reply} ${answerWith(host, task, text)}`;
}

function checkpoint(task: TaskState, builtOn: TaskState[], host: HostWords): string {
  const instructions = quote(clip(task.instructions, 8000));
  if (task.kind === "decision") {
    return paragraphs(
      `**A decision is needed for ${nameOf(task)}**`,
      instructions,
      `${capitalised(replyWith(host, task, "your choice"))}. The tasks that depend on it will be told.`,
    );
  }
  if (task.kind === "human-action") {
    const checked =
      task.verify.length > 0
        ? ` I will then check it with ${task.verify.map((command) => code(command)).join(", ")}.`
        : "";
    return paragraphs(
      `**A person has to do ${nameOf(task)}**`,
      instructions,
      `When it is done, ${replyWith(host, task, "done")}.${checked} ${host.noSecrets}`,
    );
  }
  const built = builtOn.filter(({ kind, status }) => kind === "auto" && status === "done").slice(0, 8);
  return paragraphs(
    `**Please check ${nameOf(task)}**`,
    titledList(
      "What was built",
      built.map(({ id, title, summary }) => `${id}: ${summary || title}`),
    ),
    `**Steps**, on the branch ${host.featureBranch}`,
    instructions,
    titledList("How to see each state", built.map(({ howToCheck }) => howToCheck).filter(Boolean)),
    `${capitalised(replyWith(host, task, "approved"))}, or describe the problem after ${host.command(`answer ${task.id}`)} and I will have it fixed.`,
  );
}

const QUESTION_HEADINGS = {
  "spec-gap": "The brief does not say",
  architecture: "An architectural question",
  credential: "A credential is missing",
};

function amendmentOffer(task: TaskState, host: HostWords): string | null {
  return (
    task.wanted &&
    paragraphs(
      `${answerWith(host, task, "yes")} amends the task as follows, and judges the kept work again before any agent is paid:`,
      amendmentList(task.wanted),
    )
  );
}

function question(task: TaskState, { state, host }: View): string {
  if (task.wanted) {
    const otherwise = "Any other answer goes to a fresh agent.";
    return paragraphs(
      `**The plan stands in the way of ${nameOf(task)}**`,
      quote(task.question?.text ?? ""),
      amendmentOffer(task, host),
      otherwise,
    );
  }
  const kind = task.question?.kind ?? "spec-gap";
  const how =
    kind === "credential"
      ? `${host.noSecrets} ${host.provideSecret} Then ${replyWith(host, task, "done")}, or say how to do without it.`
      : `${capitalised(replyWith(host, task, "your answer"))}.`;
  return paragraphs(
    `**${QUESTION_HEADINGS[kind]}, in ${nameOf(task)}**`,
    quote(task.question?.text ?? ""),
    doubtedTests(state, task),
    `${how} ${task.head ? "The work so far is kept, and a fresh agent continues from it." : "A fresh agent then takes the task up."}`,
  );
}

function gaveUp(task: TaskState, { state, host }: View): string {
  const approver = state.locked?.by;
  const retry = host.command(`retry ${task.id}`);
  const drop = host.command(`drop ${task.id}`);
  const policies = {
    retry: `${retry} tries again, ${answerWith(host, task, "a hint")} does so with your advice, and ${drop} gives it up.`,
    escalate: `${approver ? `@${approver}, this` : "This"} needs your direction: ${answerWith(host, task, "what to do")}, or ${drop}.`,
    skip: `The plan says to skip it, so the other tasks go on. ${retry} brings it back.`,
  };
  return paragraphs(
    `**${nameOf(task)} is not proven after ${count(task.attempts, "attempt")}.**${task.pull === null ? "" : ` The work is ${host.inDraft(task.pull)}.`}`,
    list(task.tried.map(inline)),
    task.failure && details("The last failure", codeBlock(task.failure)),
    task.on_failure !== "skip" && amendmentOffer(task, host),
    policies[task.on_failure],
  );
}

export const taskNotices: Writers<TaskNotice> = {
  checkpoint: ({ task, builtOn }, { host }) => checkpoint(task, builtOn, host),
  question: ({ task }, view) => question(task, view),
  "gave-up": ({ task }, view) => gaveUp(task, view),
  "action-unconfirmed": ({ task, failure }, { host }) =>
    paragraphs(
      `**${nameOf(task)} does not look done yet.**`,
      codeBlock(clip(failure, 4000)),
      `${capitalised(replyWith(host, task, "done"))} to have it checked again.`,
    ),
  "pull-closed": ({ task }, { host }) =>
    [
      `${host.pull(task.pull ?? 0)} was closed without being merged, so ${code(task.id)} is on hold.`,
      `${answerWith(host, task, "what to do differently")} or ${host.command(`retry ${task.id}`)} tries again,`,
      `and ${host.command(`drop ${task.id}`)} gives it up.`,
    ].join(" "),
  "keeps-conflicting": ({ task }, { host }) =>
    `${host.pull(task.pull ?? 0)} keeps conflicting with the feature branch. Resolve it on the task's branch, or ${host.command(`retry ${task.id}`)}.`,
};

import { featureBranch } from "../documents/paths.ts";
import type { State, TaskState } from "../engine/state.ts";
import { code, codeBlock, inline, quote } from "../text/escape.ts";
import { count, details, list, paragraphs, titledList } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";

const NO_SECRETS = "Never put a secret in a comment.";

function nameOf({ id, title }: TaskState): string {
  return inline(`${id}: ${title}`);
}

function answerWith({ id }: TaskState, text: string): string {
  return code(`/brief answer ${id} ${text}`);
}

export function checkpointMessage(state: State, task: TaskState, builtOn: TaskState[], repositoryUrl: string): string {
  const instructions = quote(clip(task.instructions, 8000));
  if (task.kind === "decision") {
    return paragraphs(
      `**A decision is needed for ${nameOf(task)}**`,
      instructions,
      `Reply with ${answerWith(task, "your choice")}. The tasks that depend on it will be told.`,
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
      `When it is done, reply with ${answerWith(task, "done")}.${checked} ${NO_SECRETS}`,
    );
  }
  const built = builtOn.filter(({ kind, status }) => kind === "auto" && status === "done").slice(0, 8);
  const branch = featureBranch(state.feature);
  return paragraphs(
    `**Please check ${nameOf(task)}**`,
    titledList(
      "What was built",
      built.map(({ id, title, summary }) => `${id}: ${summary || title}`),
    ),
    `**Steps**, on the branch [${code(branch)}](${repositoryUrl}/tree/${branch})`,
    instructions,
    titledList("How to see each state", built.map(({ howToCheck }) => howToCheck).filter(Boolean)),
    `Reply with ${answerWith(task, "approved")}, or describe the problem after ${code(`/brief answer ${task.id}`)} and I will have it fixed.`,
  );
}

const QUESTION_HEADINGS = {
  "spec-gap": "The brief does not say",
  architecture: "An architectural question",
  credential: "A credential is missing",
};

export function questionMessage(task: TaskState): string {
  const kind = task.question?.kind ?? "spec-gap";
  const how =
    kind === "credential"
      ? `${NO_SECRETS} Store it as a repository secret, pass it to the work job and list it under \`agent_env\`. Then reply with ${answerWith(task, "done")}, or say how to do without it.`
      : `Reply with ${answerWith(task, "your answer")}.`;
  return paragraphs(
    `**${QUESTION_HEADINGS[kind]}, in ${nameOf(task)}**`,
    quote(task.question?.text ?? ""),
    `${how} ${task.head ? "The work so far is kept, and a fresh agent continues from it." : "A fresh agent then takes the task up."}`,
  );
}

export function gaveUpMessage(task: TaskState, approver: string | null): string {
  const retry = code(`/brief retry ${task.id}`);
  const drop = code(`/brief drop ${task.id}`);
  const policies = {
    retry: `${retry} tries again, ${answerWith(task, "a hint")} does so with your advice, and ${drop} gives it up.`,
    escalate: `${approver ? `@${approver}, this` : "This"} needs your direction: ${answerWith(task, "what to do")}, or ${drop}.`,
    skip: `The plan says to skip it, so the other tasks go on. ${retry} brings it back.`,
  };
  return paragraphs(
    `**${nameOf(task)} is not proven after ${count(task.attempts, "attempt")}.**${task.pull === null ? "" : ` The work is in draft #${task.pull}.`}`,
    list(task.tried.map(inline)),
    task.failure && details("The last failure", codeBlock(task.failure)),
    policies[task.on_failure],
  );
}

export function actionUnconfirmedMessage(task: TaskState, failure: string): string {
  return paragraphs(
    `**${nameOf(task)} does not look done yet.**`,
    codeBlock(clip(failure, 4000)),
    `Reply with ${answerWith(task, "done")} to have it checked again.`,
  );
}

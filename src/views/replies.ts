import type { State, TaskState } from "../engine/state.ts";
import { code, inline } from "../text/escape.ts";
import { count, dollars, list, paragraphs } from "../text/layout.ts";

export function notNowMessage(reason: string, next: string): string {
  return paragraphs(reason, `**Next:** ${next}`);
}

export function deniedMessage(sender: string): string {
  return `Sorry, ${code(sender)}: that needs write access to this repository. Ask a maintainer to send it.`;
}

export function editedCommandMessage(): string {
  return "A comment with a command was edited by someone other than its author, so I left it alone. Send the command in a new comment.";
}

export function misplacedCommandMessage(issue: number | null): string {
  return `Commands work on issues, not on pull requests. Send it on ${issue === null ? "the issue" : `#${issue}`}. To steer an agent from its pull request, request changes in a review.`;
}

export function mistypedMessage(verb: string): string {
  return `Did you mean ${code(`/brief ${verb}`)}? \`/brief help\` shows how each command is written.`;
}

export function unknownTaskMessage(id: string, tasks: TaskState[]): string {
  return `There is no task ${code(id)}. The tasks are ${tasks
    .slice(0, 50)
    .map((task) => code(task.id))
    .join(", ")}.`;
}

export function researchPendingMessage(topics: string[]): string {
  return paragraphs(
    "The brief has research that is not done, so the plan would have to guess about:",
    list(topics.map(inline)),
    "Comment `/brief research` first, or `/brief plan` again to plan without it.",
  );
}

export function cancelledMessage(reason: string): string {
  return `Cancelled, because ${reason}. Runs are being stopped and pull requests closed. \`/brief reopen\` takes the work up again.`;
}

export function readyMessage(state: State): string {
  const criteria = state.verification?.criteria.length ?? 0;
  return paragraphs(
    `**#${state.pull} is verified and ready.** ${criteria === 1 ? "The criterion has" : `All ${criteria} criteria have`} evidence, from ${count(state.tasks.filter(({ status }) => status === "done").length, "task")} that cost ${dollars(state.spentUsd)} in all.`,
    "Merge it, or comment `/brief merge`.",
  );
}

export function floodMessage(most: number, minutes: number): string {
  return `That is more than ${most} commands in ${count(minutes, "minute")}, so I am skipping the rest. Send yours again later.`;
}

import { taskBranch } from "../../documents/paths.ts";
import { type Invocation, parseComment } from "../commands/parse.ts";
import type { Place } from "../effects.ts";
import type { Facts, PullFacts, Remark } from "../facts.ts";
import { mayWrite } from "../senders.ts";
import type { State, TaskState } from "../state.ts";
import { sayOnce, type Turn } from "../turn.ts";

/** Null for the feature's own pull request. */
export function taskOfPull({ feature, tasks }: State, { branch }: PullFacts): TaskState | null {
  return tasks.find(({ id }) => taskBranch(feature, id) === branch) ?? null;
}

export function placeOf(pull: number, { thread }: Remark): Place {
  return thread === undefined ? { pull } : { pull, thread };
}

export function commandsIn(state: State, pull: PullFacts, { author, body }: Remark): Invocation[] {
  const ids = state.tasks.map(({ id }) => id);
  const where = { isUnderWay: true, task: taskOfPull(state, pull)?.id };
  return author === null ? [] : parseComment(body, ids, where).invocations;
}

/**
 * The remarks whose commands have been read. An older release keeps no such list, and drops ours. Then everything
 * counts as read but what has just woken us, so that no old command is obeyed late or twice.
 */
export function heardOn(state: State, number: number, pull: PullFacts, wokenBy: Facts["wokenBy"]): string[] {
  const isNew = ({ key, review }: Remark): boolean => key === wokenBy || `review ${review}` === wokenBy;
  return (
    state.heard[number] ??
    pull.remarks.filter((remark) => !isNew(remark) && commandsIn(state, pull, remark).length > 0).map(({ key }) => key)
  );
}

export function unheardOn(state: State, number: number, pull: PullFacts, wokenBy: Facts["wokenBy"]): Remark[] {
  const heard = heardOn(state, number, pull, wokenBy);
  return pull.remarks.filter((remark) => !heard.includes(remark.key) && commandsIn(state, pull, remark).length > 0);
}

export function lineCommentsKey(pull: number): string {
  return `line comments ${pull}`;
}

/** Line comments that came with neither a command nor a request for changes, while nobody has been told how to send them. */
export function unsentLineComments(state: State, number: number, pull: PullFacts): Remark[] {
  if (pull.state !== "open" || state.said.includes(lineCommentsKey(number))) return [];
  const commanding = pull.remarks.filter((remark) => commandsIn(state, pull, remark).length > 0);
  const open = pull.threads.filter(({ isResolved }) => !isResolved).map(({ id }) => id);
  const isSent = ({ review, thread }: Remark): boolean =>
    pull.reviews.some(({ id }) => id === review) ||
    commanding.some((other) => other.review === review || other.thread === thread);
  return pull.remarks.filter((remark) => open.includes(remark.thread ?? 0) && !isSent(remark));
}

export function explainLineComments(turn: Turn): void {
  for (const [number, pull] of turn.facts.pulls) {
    if (unsentLineComments(turn.state, number, pull).some(({ author }) => mayWrite(turn, author)))
      sayOnce(turn, lineCommentsKey(number), { kind: "how-to-send" }, { pull: number });
  }
}

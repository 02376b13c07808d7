import type { ReviewThread } from "../facts.ts";
import { fingerprint } from "../fingerprint.ts";
import { requestFix, whyFixWaits } from "../review/fixes.ts";
import { describeThread, trustedComments } from "../review/threads.ts";
import { findTask, type State, type TaskState } from "../state.ts";
import type { Turn } from "../turn.ts";
import { type Call, type Handler, whileOpen } from "./handler.ts";

/** On a task's pull request that task is meant. On the issue, the text may start with a task's id. */
function subjectOf(state: State, { values, from }: Call): { task: TaskState | undefined; text: string } {
  const text = values.text ?? "";
  const [, word = "", rest = ""] = /^([\w.-]+?)[:,]?(?:\s+|$)([^]*)/.exec(text) ?? [];
  const named = findTask(state, word);
  const own = findTask(state, from?.task ?? null);
  return named && (!own || named === own) ? { task: named, text: rest } : { task: own, text };
}

export const fix: Handler = whileOpen((turn, call) => {
  const { state } = turn;
  const { task, text } = subjectOf(state, call);
  const pull = call.from?.on.pull ?? (task ? task.pull : state.pull);
  // In an open thread the text reaches the agent as part of that thread, with its hunk.
  const isInThread = threadOf(turn, call)?.isResolved === false;
  const request = { task: task?.id ?? null, pull, by: call.sender, text: isInThread ? "" : text };
  requestFix(turn, request);
  const why = whyFixWaits(state, request);
  return why ? { kind: "fix-waits", why } : null;
});

function threadOf({ facts }: Turn, { from }: Call): ReviewThread | undefined {
  return facts.pulls.get(from?.on.pull ?? 0)?.threads.find(({ id }) => id === from?.on.thread);
}

export const ask: Handler = (turn, call) => {
  const { state, facts } = turn;
  const { task, text } = subjectOf(state, call);
  if (text === "") return { kind: "needs-text", command: "ask" };
  const thread = threadOf(turn, call);
  state.questions.push({
    id: `ask-${fingerprint([facts.nonce, state.questions.length]).slice(0, 6)}`,
    by: call.sender,
    text,
    task: task?.id ?? null,
    on: call.from?.on,
    thread: thread ? describeThread(thread, trustedComments(turn, thread, text)) : "",
  });
  return null;
};

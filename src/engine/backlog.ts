import { plain } from "../text/escape.ts";
import { BACKLOG_LABEL, priorityLabel } from "./labels.ts";
import { emit, type Turn } from "./turn.ts";

/** Files a linked issue that `/brief` can pick up, with this feature's priority. */
export function addToBacklog(turn: Turn, text: string, by: string): void {
  emit(turn, {
    type: "create-issue",
    title: plain(text.trim().split("\n")[0] ?? text),
    body: { kind: "backlog-issue", text, by },
    labels: [BACKLOG_LABEL, priorityLabel(turn.state.priority)],
    isPart: false,
  });
}

const MOST_DEFERRED = 30;

/** What an agent put off is listed. It becomes an issue only when a person asks. */
export function keepDeferred({ state }: Turn, texts: string[], by: string): void {
  const fresh = texts.filter((text) => !state.deferred.some((item) => item.text === text));
  state.deferred = [...state.deferred, ...fresh.map((text) => ({ text, by }))].slice(0, MOST_DEFERRED);
}

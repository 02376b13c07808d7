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

import { isWritingDocuments } from "../runs.ts";
import { emit } from "../turn.ts";
import { type Handler, notNow } from "./handler.ts";

export const importPath: Handler = (turn, { sender, values }) => {
  const { state, facts } = turn;
  if (!facts.issue?.open) return { kind: "issue-closed" };
  if (state.locked || state.phase === "cancelled" || state.phase === "done") return notNow("import-too-late");
  if (isWritingDocuments(turn)) return notNow("agent-is-writing");
  const path = (values.path ?? "").replace(/^["'`“‘]|["'`”’]$/g, "");
  emit(turn, { type: "read-import", path, dryRun: Boolean(values.dryRun ?? values.dryRunFirst), by: sender });
  return null;
};

import { isWritingDocuments } from "../runs.ts";
import { emit } from "../turn.ts";
import { type Handler, ISSUE_CLOSED, notNow } from "./handler.ts";

export const importPath: Handler = (turn, { sender, values }) => {
  const { state, facts } = turn;
  if (!facts.issue?.open) return ISSUE_CLOSED;
  if (state.locked || state.phase === "cancelled" || state.phase === "done")
    return notNow(turn, "This issue's plan is settled. Import on a new issue.");
  if (isWritingDocuments(turn)) return notNow(turn, "An agent is writing the documents. Import once it has finished.");
  const path = (values.path ?? "").replace(/^["'`“‘]|["'`”’]$/g, "");
  emit(turn, { type: "read-import", path, dryRun: Boolean(values.dryRun ?? values.dryRunFirst), by: sender });
  return null;
};

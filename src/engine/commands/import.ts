import { liveRuns } from "../runs.ts";
import { emit } from "../turn.ts";
import { type Handler, notNow } from "./handler.ts";

export const importPath: Handler = (turn, { sender, values }) => {
  const { state, facts } = turn;
  if (!facts.issue?.open) return "This issue is closed. Reopen it, then send the command again.";
  if (state.locked || state.phase === "cancelled" || state.phase === "done")
    return notNow(turn, "This issue's plan is settled. Import on a new issue.");
  if (liveRuns(turn, "plan").length + liveRuns(turn, "refine").length > 0)
    return notNow(turn, "An agent is writing the documents. Import once it has finished.");
  const path = (values.path ?? "").replace(/^["'`“‘]|["'`”’]$/g, "");
  emit(turn, { type: "read-import", path, dryRun: Boolean(values.dryRun ?? values.dryRunFirst), by: sender });
  return null;
};

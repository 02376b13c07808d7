import type { Rehearsal } from "../../change/rehearsal.ts";
import { clearProblem } from "../commands/lifecycle.ts";
import type { FinishedRun } from "../facts.ts";
import { isOpen, isSetUpBroken, type Run } from "../state.ts";
import { raiseProblem, say, type Turn } from "../turn.ts";
import { whyEmpty } from "./verdict.ts";

export function keepRehearsal({ state }: Turn, rehearsal: Rehearsal): void {
  state.rehearsal = { ...rehearsal, commands: rehearsal.commands.map((command) => ({ ...command, output: "" })) };
}

/** `/brief check` has run. A broken set-up stops an open feature, and a mended one lets it go on. */
export function finishRehearsal(turn: Turn, run: Run, finished: FinishedRun): void {
  const { state } = turn;
  const rehearsal = finished.work?.rehearsal;
  if (!rehearsal) return say(turn, { kind: "request-lost", cause: whyEmpty(run, finished), command: "check" });
  keepRehearsal(turn, rehearsal);
  if (isSetUpBroken(state) && isOpen(state.phase) && state.parked.length === 0)
    return raiseProblem(turn, { kind: "rehearsal", rehearsal });
  say(turn, { kind: "rehearsal", rehearsal });
  const wasStoppedBySetUp = state.problemKey?.kind === "rehearsal" || state.problemKey?.kind === "set-up-fault";
  if (wasStoppedBySetUp && !isSetUpBroken(state)) clearProblem(turn);
}

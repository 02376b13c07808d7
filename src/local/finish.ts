import { type ExitStatus, printJson } from "../system/exit.ts";
import { writePatch } from "./no-commit.ts";
import { reportOn } from "./report.ts";
import type { Session } from "./session.ts";

/** How `interview`, `plan` and `run` end: with the next step, or with the one JSON value. */
export async function finish(session: Session, isGood: boolean): Promise<ExitStatus> {
  const { project, terminal, issue, state } = session;
  const thread = session.threads.read();
  const patch = thread.noCommit ? await writePatch(project, thread, state) : null;
  const report = await reportOn(project, issue, session.flags);
  const interrupted = terminal.stopping.aborted;
  const billing = [...new Set([...session.billed.values()].flatMap(({ variables }) => variables))];
  const isTold = isGood && ["briefed", "ready"].includes(state.phase) && terminal.messages.length > 0;
  if (terminal.isJson) printJson({ ...report, interrupted, billing, patch, messages: terminal.messages });
  else if (report.phase === "done") console.log(`Feature ${issue} is merged.`);
  else if (report.phase === "cancelled" && terminal.messages.length === 0)
    console.log(
      session.voice.render(`Feature ${issue} is cancelled. ${session.voice.command("reopen")} takes it up again.`),
    );
  else if (report.blockedOn && !isTold) {
    if (patch && state.phase !== "ready")
      console.log(session.voice.render(`The tasks proven so far: ${session.voice.command("merge")}`));
    console.log(`Next: ${report.blockedOn}`);
  }
  return isGood ? 0 : 1;
}

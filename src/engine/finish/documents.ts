import { stampPlan } from "../../documents/edit.ts";
import { documentPath } from "../../documents/paths.ts";
import { researchPath } from "../../documents/research.ts";
import { plain } from "../../text/escape.ts";
import { paragraphs } from "../../text/layout.ts";
import { editedMeanwhileMessage, researchMessage } from "../../views/documents.ts";
import type { FinishedRun } from "../facts.ts";
import type { WorkResult } from "../results.ts";
import type { Run } from "../state.ts";
import { BOT, commit, raiseProblem, record, say, type Turn } from "../turn.ts";
import { whyEmpty } from "./verdict.ts";

/** Commits what an agent wrote, unless a person edited the same document while it worked. */
function commitDocuments(turn: Turn, written: NonNullable<WorkResult["documents"]>, message: string): void {
  const { state, facts } = turn;
  const plan = written.plan === null ? null : stampPlan(written.plan, { issue: state.issue, title: state.title });
  const texts = { brief: written.brief, plan };
  const names = (["brief", "plan"] as const).filter((name) => texts[name] !== null);
  const edited = names.filter((name) => (facts.branch?.[name]?.id ?? null) !== state.seen[name]);
  if (edited.length > 0) {
    say(turn, editedMeanwhileMessage(edited));
    return;
  }
  state.concerns = written.concerns;
  state.parts = written.parts;
  // The result is shown even when it came out the same as before.
  state.reshow = true;
  const files = names.map((name) => ({ path: documentPath(state.feature, name), text: texts[name] ?? "" }));
  commit(turn, { purpose: "plan", message, files });
}

export function finishPlanning(turn: Turn, run: Run, finished: FinishedRun): void {
  const { state } = turn;
  const written = finished.work?.documents;
  if (!written?.plan) {
    raiseProblem(turn, whyEmpty(turn, run, finished));
    return;
  }
  state.planRequest = null;
  state.imported = [];
  state.phase = "briefed";
  record(turn, { kind: "milestone", by: BOT, text: "Plan written." });
  commitDocuments(turn, { ...written, brief: null }, `Plan ${plain(state.title, 60)}`);
}

export function finishRefining(turn: Turn, run: Run, finished: FinishedRun): void {
  const written = finished.work?.documents;
  turn.state.refinements.shift();
  if (written?.brief) commitDocuments(turn, written, "Amend the brief");
  else
    say(turn, paragraphs(whyEmpty(turn, run, finished), "Nothing was changed. Send `/brief refine` again to retry."));
}

export function finishResearch(turn: Turn, run: Run, finished: FinishedRun): void {
  const { state, facts } = turn;
  const item = state.research.find(({ number }) => String(number) === run.subject);
  const note = finished.work?.note;
  if (!item) return;
  item.status = note ? "done" : "failed";
  if (note) {
    const files = [{ path: researchPath(state.feature, item.number, item.topic), text: note }];
    commit(turn, { purpose: "research", message: `Research ${plain(item.topic, 60)}`, files });
  } else say(turn, paragraphs(whyEmpty(turn, run, finished), "`/brief research` tries it again."));
  const isLast = state.research.every(({ status }) => status !== "wanted");
  if (isLast && note) say(turn, researchMessage(state, facts.repository.url));
}

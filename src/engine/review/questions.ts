import type { FinishedRun } from "../facts.ts";
import { whyEmpty } from "../finish/verdict.ts";
import { startRun } from "../runs.ts";
import { findTask, type Run } from "../state.ts";
import { say, type Turn } from "../turn.ts";

/** Each question gets a read-only agent, on the code that it is about. */
export function startAnswers(turn: Turn): void {
  const { state, facts } = turn;
  for (const { id, task } of state.questions) {
    if (state.runs.some(({ kind, subject }) => kind === "ask" && subject === id)) continue;
    const asked = findTask(state, task);
    const own = asked?.head && asked.base ? { base: asked.base, head: asked.head } : null;
    const commits = own ?? { base: facts.base.head, head: facts.branch?.head ?? null };
    if (!startRun(turn, { kind: "ask", subject: id, ...commits })) return;
  }
}

export function finishAnswer(turn: Turn, run: Run, finished: FinishedRun): void {
  const { state } = turn;
  const question = state.questions.find(({ id }) => id === run.subject);
  if (!question) return;
  state.questions = state.questions.filter((other) => other !== question);
  const text = finished.work?.note;
  if (text) say(turn, { kind: "answered", by: question.by, question: question.text, text }, question.on);
  else say(turn, { kind: "request-lost", cause: whyEmpty(run, finished), command: "ask" }, question.on);
}

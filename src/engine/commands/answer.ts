import { code } from "../../text/escape.ts";
import { clip } from "../../text/visible-text.ts";
import { BREAK_QUESTION } from "../../views/documents.ts";
import { ancestorsOf } from "../schedule.ts";
import type { TaskState } from "../state.ts";
import { unconfirmedBreaks } from "../state.ts";
import { addFixTask, completeTask, sendBack } from "../tasks.ts";
import { record, type Turn } from "../turn.ts";
import { type Call, type Handler, notNow, onTask } from "./handler.ts";

const YES =
  /^(?:yes|yep|y|ok(?:ay)?|approved?|confirm(?:ed)?|done|lgtm|pass(?:e[sd])?|verified|(?:it |all |everything )?(?:looks |is )?(?:good|fine|great|right)|(?:it )?works|ja|oui|s[ií]|sim|да|はい|好|네|👍|✅)(?![\p{L}\p{N}])/iu;
const RESERVATION =
  /\b(?:but|however|except|although|though|only|not|wrong|missing|broken|aber|mais|pero)\b|n['’]t\b|\?/i;

function isApproval(text: string): boolean {
  return YES.test(text) && !RESERVATION.test(text);
}

function answerVerification(turn: Turn, task: TaskState, text: string): string | null {
  if (isApproval(text)) {
    completeTask(turn, task);
    return null;
  }
  const fix = addFixTask(turn, ancestorsOf(turn.state.tasks, task), {
    title: `Fix what ${task.id} found`,
    instructions: `A person was asked to check this:\n\n${task.instructions}\n\nThey report:\n\n${text}`,
    covers: task.covers,
    changes_tests: "A person reported that the tested behaviour is not what they want.",
  });
  task.depends_on.push(fix.id);
  task.status = "waiting";
  return `Taken as a problem: ${code(fix.id)} will fix it, and then I will ask again. If all was well, \`/brief drop ${fix.id}\`.`;
}

const byKind: Record<TaskState["kind"], (turn: Turn, task: TaskState, text: string) => string | null> = {
  "human-verify": answerVerification,
  decision: (turn, task) => {
    completeTask(turn, task);
    return null;
  },
  "human-action": (turn, task) => {
    if (task.verify.length > 0) task.status = "checking";
    else completeTask(turn, task);
    return null;
  },
  auto: (turn, task, text) => {
    const asked = task.question
      ? `An earlier agent asked: ${task.question.text}\nThe answer: `
      : "A maintainer advises: ";
    sendBack(turn, task, asked + text);
    return null;
  },
};

const answerTask: Handler = onTask((turn, task, { sender, values }) => {
  const text = clip(values.text ?? "", 4000);
  if (task.status !== "asking" && task.status !== "failed")
    return notNow(turn, `${code(task.id)} is not waiting for an answer.`);
  if (text === "") return `Put your answer after the id, as in ${code(`/brief answer ${task.id} approved`)}.`;
  record(turn, { kind: "decision", by: sender, task: task.id, text });
  Object.assign(task, { answer: text, answeredBy: sender });
  return byKind[task.kind](turn, task, text);
});

function answerBreaks(turn: Turn, { sender, values }: Call): string | null {
  const breaks = unconfirmedBreaks(turn.state);
  if (!isApproval(values.text ?? ""))
    return "The contracts stay as they are. Edit the brief, or `/brief refine` it, to keep to them.";
  turn.state.confirmedBreaks.push(...breaks);
  record(turn, { kind: "decision", by: sender, text: `Confirmed breaking a contract: ${breaks.join(" ")}` });
  return null;
}

export const answer: Handler = (turn, call) => {
  const isAboutBreaks = call.values.task?.toUpperCase() === BREAK_QUESTION && unconfirmedBreaks(turn.state).length > 0;
  return isAboutBreaks ? answerBreaks(turn, call) : answerTask(turn, call);
};

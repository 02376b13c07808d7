import type { Amendment } from "../../change/amendment.ts";
import { clip } from "../../text/visible-text.ts";
import { BREAK_QUESTION } from "../names.ts";
import type { Notice } from "../notices.ts";
import { filesAskedFor } from "../review/asked-files.ts";
import { ancestorsOf } from "../schedule.ts";
import { type TaskState, unconfirmedBreaks } from "../state.ts";
import { addFixTask, completeTask, sendBack, widenScope } from "../tasks.ts";
import { moveTask, update } from "../transitions.ts";
import { record, type Turn } from "../turn.ts";
import { type Call, type Handler, notForTask, onTask } from "./handler.ts";

const YES =
  /^(?:yes|yep|y|ok(?:ay)?|approved?|confirm(?:ed)?|done|lgtm|pass(?:e[sd])?|verified|(?:it |all |everything )?(?:looks |is )?(?:good|fine|great|right)|(?:it )?works|ja|oui|s[ií]|sim|да|はい|好|네|👍|✅)(?![\p{L}\p{N}])/iu;
const RESERVATION =
  /\b(?:but|however|except|although|though|only|not|wrong|missing|broken|aber|mais|pero)\b|n['’]t\b|\?/i;

function isApproval(text: string): boolean {
  return YES.test(text) && !RESERVATION.test(text);
}

function answerVerification(turn: Turn, task: TaskState, text: string): Notice | null {
  if (isApproval(text)) {
    completeTask(turn, task);
    return null;
  }
  const fix = addFixTask(turn, ancestorsOf(turn.state.tasks, task), {
    title: `Fix what ${task.id} found`,
    instructions: `A person was asked to check this:\n\n${task.instructions}\n\nThey report:\n\n${text}`,
    covers: task.covers,
  });
  widenScope(fix, filesAskedFor(text));
  task.depends_on.push(fix.id);
  moveTask(task, "send back");
  return { kind: "fix-added", fix: fix.id };
}

/** The work that is kept is judged against the amended task before another agent is paid. */
function amend(task: TaskState, { files, proof, changes_tests }: Amendment): void {
  const { amended } = task;
  const waivers = [amended?.changes_tests, changes_tests].filter(Boolean);
  widenScope(task, files);
  task.amended = { files: [], proof: proof ?? amended?.proof, changes_tests: waivers.join(" ") || undefined };
  task.hasUnjudgedWork = task.head !== null;
}

const byKind: Record<TaskState["kind"], (turn: Turn, task: TaskState, text: string) => Notice | null> = {
  "human-verify": answerVerification,
  decision: (turn, task) => {
    completeTask(turn, task);
    return null;
  },
  "human-action": (turn, task) => {
    if (task.verify.length > 0) moveTask(task, "check");
    else completeTask(turn, task);
    return null;
  },
  auto: (turn, task, text) => {
    const asked = task.question
      ? `An earlier agent asked: ${task.question.text}\nThe answer: `
      : "A maintainer advises: ";
    const { wanted } = task;
    widenScope(task, filesAskedFor(text));
    sendBack(turn, task, asked + text);
    if (wanted && isApproval(text)) amend(task, wanted);
    return null;
  },
};

const answerTask: Handler = onTask((turn, task, { sender, values }) => {
  const text = clip(values.text ?? "", 4000);
  if (task.status !== "asking" && task.status !== "failed") return notForTask(task, "not-asking");
  if (text === "") return { kind: "needs-text", command: "answer", task: task.id };
  record(turn, { kind: "decision", by: sender, task: task.id, text });
  update(task, { answer: text, answeredBy: sender });
  return byKind[task.kind](turn, task, text);
});

function answerBreaks(turn: Turn, { sender, values }: Call): Notice | null {
  const breaks = unconfirmedBreaks(turn.state);
  if (!isApproval(values.text ?? "")) return { kind: "contracts-stay" };
  turn.state.confirmedBreaks.push(...breaks);
  record(turn, { kind: "decision", by: sender, text: `Confirmed breaking a contract: ${breaks.join(" ")}` });
  return null;
}

export const answer: Handler = (turn, call) => {
  const isAboutBreaks = call.values.task?.toUpperCase() === BREAK_QUESTION && unconfirmedBreaks(turn.state).length > 0;
  return isAboutBreaks ? answerBreaks(turn, call) : answerTask(turn, call);
};

import { CONFIG_PATH } from "../documents/config.ts";
import type { Facts } from "../engine/facts.ts";
import type { Phase, State, TaskState } from "../engine/state.ts";
import { unconfirmedBreaks } from "../engine/state.ts";
import { awaitsMoreReplies } from "../interview/advance.ts";
import { code } from "../text/escape.ts";
import { BREAK_QUESTION } from "./documents.ts";

interface Step {
  /** Whether a person has to act. */
  isForPerson: boolean;
  text: string;
}

type Situation = (state: State, facts: Facts) => Step[];

const person = (text: string): Step[] => [{ isForPerson: true, text }];
const bot = (text: string): Step[] => [{ isForPerson: false, text }];

function taskStep(task: TaskState, { config, pulls }: Facts): Step[] {
  const id = code(task.id);
  if (task.status === "asking") return person(`Answer ${id} with ${code(`/brief answer ${task.id} …`)}.`);
  if (task.status === "failed") {
    return person(
      `${id} failed: ${code(`/brief retry ${task.id}`)}, ${code(`/brief drop ${task.id}`)}, or push a fix.`,
    );
  }
  if (task.status !== "review" || task.pull === null) return [];
  if (config.merge === "manual") return person(`Review and merge #${task.pull} (${id}).`);
  const ci = pulls.get(task.pull)?.ci;
  return ci?.pending
    ? bot(`#${task.pull} merges when its CI has passed.`)
    : person(`#${task.pull} (${id}) could not merge by itself. Have a look.`);
}

const building: Situation = (state, facts) => {
  const steps = state.tasks.flatMap((task) => taskStep(task, facts));
  if (steps.length > 0) return steps;
  if (state.verification?.passed === false && state.runs.length === 0)
    return person("Verification failed. Push a fix, or `/brief retry`.");
  return bot(
    state.phase === "verifying"
      ? "Nothing for now. The whole feature is being verified."
      : "Nothing for now. The agents are working.",
  );
};

const byPhase: Record<Phase, Situation> = {
  idle: () => person("Comment `/brief` to start."),
  interview: ({ interview }) => {
    const open = interview ? awaitsMoreReplies(interview) : [];
    const what = open.length > 0 ? `Still to answer: ${open.join(", ")}. Reply` : "Answer the questions in a reply";
    return person(`${what}, or \`/brief skip\` to go on with assumptions.`);
  },
  briefed: ({ planRequest }) =>
    planRequest
      ? bot("Nothing for now. Planning comes next.")
      : person("Read the brief, then add the label `brief:plan` or comment `/brief plan`."),
  planning: () => bot("Nothing for now. An agent is studying the repository."),
  approval: ({ proposal }) =>
    person(
      proposal?.errors
        ? "Fix the errors in the documents, or `/brief plan` again."
        : "Read the plan, then `/brief approve`.",
    ),
  queued: (state, facts) => {
    const awaited = state.after.filter((issue) => !facts.closedIssues.includes(issue)).map((issue) => `#${issue}`);
    return bot(
      awaited.length > 0
        ? `Waiting for ${awaited.join(", ")}.`
        : `Waiting for one of the repository's ${facts.config.max_active} slots.`,
    );
  },
  building,
  verifying: building,
  ready: ({ pull }) => person(`Merge #${pull}, or comment \`/brief merge\`.`),
  done: () => bot("Nothing. This is merged."),
  cancelled: () => bot("Nothing. `/brief reopen` takes it up again."),
};

/** What overrides the phase's own next step. The first that applies is shown. */
const blockers: Situation[] = [
  (_state, { configErrors }) =>
    configErrors.length > 0 ? person(`Fix ${code(CONFIG_PATH)}, then \`/brief status\`.`) : [],
  ({ problem }) => (problem ? person("Fix the problem, then `/brief retry`.") : []),
  ({ paused }) => (paused ? person("`/brief resume` when you are ready.") : []),
  ({ starved }) => (starved === "feature" ? person("Raise the budget, as in `/brief budget 40`.") : []),
  ({ starved }) => (starved === "daily" ? bot("Waiting for the repository's daily budget.") : []),
  (state) =>
    unconfirmedBreaks(state).length > 0
      ? person(`Confirm the broken contract with \`/brief answer ${BREAK_QUESTION} yes\`, or change the brief.`)
      : [],
];

function amendmentSteps({ refinements, locked, proposal }: State): Step[] {
  if (refinements.length > 0) return bot("An agent is drafting the amendment.");
  return locked && proposal ? person("Read the amendment, then `/brief approve`.") : [];
}

function steps(state: State, facts: Facts): Step[] {
  const own = byPhase[state.phase](state, facts);
  if (state.phase === "done" || state.phase === "cancelled") return own;
  const blocker = blockers.map((situation) => situation(state, facts)).find((found) => found.length > 0);
  if (blocker) return blocker;
  const amendment = amendmentSteps(state);
  if (amendment.length === 0) return own;
  return [...amendment, ...(state.phase === "building" ? own.filter((step) => step.isForPerson) : [])];
}

/** Who must do what next, as Markdown sentences. */
export function nextStep(state: State, facts: Facts): string {
  const all = steps(state, facts).map(({ text }) => text);
  return [...all.slice(0, 8), ...(all.length > 8 ? [`And ${all.length - 8} more.`] : [])].join(" ");
}

export function blockedOn(state: State, facts: Facts): string | null {
  return steps(state, facts).find(({ isForPerson }) => isForPerson)?.text ?? null;
}

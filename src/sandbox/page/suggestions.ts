import { PLAN_LABEL } from "../../engine/labels.ts";
import type { Phase, State, TaskState } from "../../engine/state.ts";
import { sampleAnswer } from "../demo/sample.ts";

/** A button: it drafts a reply, adds a label, or opens a pull request. */
export type Offer = { title: string } & ({ reply: string } | { label: string } | { pull: number });

export interface Suggestion {
  text: string;
  offers: Offer[];
}

const reply = (text: string): Offer => ({ title: text.trim(), reply: text });
const suggest = (text: string, ...offers: Offer[]): Suggestion => ({ text, offers });

function taskOffers({ id, status, pull }: TaskState): Offer[] {
  if (status === "asking") return [reply(`/brief answer ${id} `)];
  if (status === "failed") return [reply(`/brief retry ${id}`), reply(`/brief drop ${id}`)];
  return status === "review" && pull !== null ? [{ title: `Review ${id} in #${pull}`, pull }] : [];
}

function building({ tasks, phase, verification, runs }: State): Suggestion {
  const offers = tasks.flatMap(taskOffers);
  if (offers.length > 0)
    return suggest("Each task has its own pull request. Merging one starts the tasks that waited for it.", ...offers);
  if (verification?.passed === false && runs.length === 0)
    return suggest("Verification failed. The thread says why.", reply("/brief retry"));
  return suggest(
    phase === "verifying"
      ? "Wait while the whole feature is checked against the brief."
      : "Wait while a fresh agent works on each task, and a clean job then checks its work.",
  );
}

const byPhase: Record<Phase, (state: State, isSample: boolean) => Suggestion> = {
  idle: () => start,
  interview: (_state, isSample) =>
    suggest(
      "Answer the questions in a comment. Plain words will do.",
      isSample ? { title: "Use the sample answer", reply: sampleAnswer } : reply("Go with your recommendations."),
      reply("/brief skip"),
    ),
  briefed: ({ planRequest }) =>
    planRequest
      ? suggest("Wait for planning to start.")
      : suggest("Read the brief, then ask for a plan.", { title: `Add the label ${PLAN_LABEL}`, label: PLAN_LABEL }),
  planning: () => suggest("Wait while a read-only agent writes the plan."),
  approval: ({ proposal }) =>
    proposal?.errors
      ? suggest("The documents have errors, so they cannot be approved.", reply("/brief plan"))
      : suggest("Read the plan. Approving locks it and the brief, and starts the work.", reply("/brief approve")),
  queued: () => suggest("Wait for other features. The status comment says which."),
  building,
  verifying: building,
  ready: ({ pull }) =>
    suggest(
      "Every acceptance criterion has evidence. Merge the feature.",
      ...(pull === null ? [] : [{ title: `Review the feature in #${pull}`, pull }]),
      reply("/brief merge"),
    ),
  done: () => suggest("The feature is merged. The summary has the evidence for each criterion."),
  cancelled: () => suggest("Work has stopped.", reply("/brief reopen")),
};

const start = suggest("Ask Briefwright to take this issue up. It starts with questions.", reply("/brief"));

/** The next step for a newcomer, on the feature's issue. */
export function suggestionFor(state: State | null, isSample: boolean): Suggestion {
  if (!state) return start;
  if (state.phase !== "done" && state.phase !== "cancelled") {
    if (state.problem)
      return suggest("Work has stopped. Fix what the thread names, then retry.", reply("/brief retry"));
    if (state.paused) return suggest("Work is paused.", reply("/brief resume"));
    if (state.emptyBudget === "feature")
      return suggest("The budget is used up. Name a new one.", reply("/brief budget "));
    if (state.emptyBudget) return suggest("Wait for the repository's daily budget.");
    if (state.locked && state.proposal) return suggest("Read the amendment.", reply("/brief approve"));
  }
  return byPhase[state.phase](state, isSample);
}

/** The same step on one of the feature's pull requests, where replies and labels do not belong. */
export function onPull({ text, offers }: Suggestion, number: number): Suggestion {
  const pulls = offers.filter((offer) => "pull" in offer);
  return pulls.some(({ pull }) => pull === number)
    ? suggest("Read the checks and the changes on this page, then press “Merge pull request”.")
    : suggest(text, ...pulls);
}

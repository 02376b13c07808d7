import type { PullFacts } from "../facts.ts";
import { voidVerification } from "../lifecycle.ts";
import { ciNote, takeFailures } from "../review/ci.ts";
import { addFixTask } from "../tasks.ts";
import { update } from "../transitions.ts";
import { raiseProblem, say, type Turn } from "../turn.ts";
import { leaveReady } from "./admit.ts";

// What keeps a built feature from being merged, whatever its own checks say.

const MOST_CONFLICTS = 3;

/** The feature's pull request, if the reading shows it at this head. */
export function featurePullAt({ state, facts }: Turn, head: string): PullFacts | null {
  const pull = facts.pulls.get(state.pull ?? 0);
  return pull?.state === "open" && pull.head === head ? pull : null;
}

/** Leaves `ready`, and keeps the verification for when the obstacle is gone. */
export function holdBack(turn: Turn): void {
  if (turn.state.phase === "ready") leaveReady(turn, "verify");
}

/** Returns whether the repository's CI is red. What a change of files can mend goes to an agent. */
export function dealWithRedCi(turn: Turn, head: string): boolean {
  const { state, facts } = turn;
  const pull = featurePullAt(turn, head);
  if (!pull || state.pull === null || pull.ci.failures.length === 0) return false;
  holdBack(turn);
  const failures = takeFailures(turn, state.pull, pull, state.fixRounds < facts.config.max_fix_rounds);
  if (failures.length > 0) {
    state.fixRounds++;
    addFixTask(turn, [], { title: "Make CI pass", instructions: ciNote(failures) }).ciReworked = true;
    voidVerification(turn);
  }
  return true;
}

function addMergeTask(turn: Turn): void {
  const { state, facts } = turn;
  const built = state.tasks.filter(({ kind, status }) => kind === "auto" && status === "done");
  const waivers = built.flatMap(({ changes_tests, amended }) => [changes_tests, amended?.changes_tests]);
  const task = addFixTask(turn, [], {
    title: `Merge ${facts.base.branch} into the feature`,
    instructions: `The feature is finished, but it conflicts with ${facts.base.branch}. The tree holds both. Resolve the conflicts so that what each side meant still holds, and change nothing else.`,
    // It is judged as the whole feature on top of the base, so it may do all that the tasks might.
    changes_tests: [...new Set(waivers.filter(Boolean))].join(" ") || undefined,
  });
  task.mergesBase = true;
  say(turn, { kind: "resolving-conflict", task: task.id });
}

/** Returns whether the feature conflicts with its base. An agent then resolves that, before any review is paid for. */
export function dealWithConflict(turn: Turn, head: string): boolean {
  const { state, facts } = turn;
  const isStale = state.conflictAt !== null && state.conflictAt !== head;
  const isReported = featurePullAt(turn, head)?.conflicting === true && state.followed !== facts.base.head;
  // Only a merge can tell for sure, and `freshBase` tries one.
  if (isStale || isReported) {
    update(state, { followed: null, conflictAt: null });
    voidVerification(turn);
  }
  if (state.conflictAt === null) return false;
  voidVerification(turn);
  if (state.conflictRounds++ < MOST_CONFLICTS) addMergeTask(turn);
  else {
    state.conflictRounds = 0;
    raiseProblem(turn, { kind: "base-conflicts" });
  }
  update(state, { followed: null, conflictAt: null });
  return true;
}

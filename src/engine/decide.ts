import type { Facts } from "./facts.ts";
import type { Intent } from "./intents.ts";
import type { Ledger } from "./ledger.ts";
import { startFixes } from "./review/fixes.ts";
import { startAnswers } from "./review/questions.ts";
import { admit } from "./rules/admit.ts";
import { mergeProvenTasks } from "./rules/auto-merge.ts";
import { followIssue } from "./rules/corrections.ts";
import { followDocuments } from "./rules/documents.ts";
import { finishFeature } from "./rules/feature.ts";
import { followFeature } from "./rules/follow-feature.ts";
import { followTasks } from "./rules/follow-tasks.ts";
import { obeyInbox } from "./rules/inbox.ts";
import { consultOnInterview } from "./rules/interview.ts";
import { flushLog, syncLabels, syncStatusComment, updatedLedger } from "./rules/mirrors.ts";
import { absorbOutcomes } from "./rules/outcomes.ts";

import { startPlanning, startRefining, startResearch, startTrial } from "./rules/planning.ts";

import { followRetargeting } from "./rules/retargeting.ts";

import { absorbRuns } from "./rules/runs.ts";
import { askForCheckpoints, startChecks, startTasks } from "./rules/start-tasks.ts";
import { restackOutdated } from "./stack.ts";
import { isOpen, type State } from "./state.ts";
import type { Turn } from "./turn.ts";

type Rule = (turn: Turn) => void;

/** Bring the state up to date with what has happened. */
const OBSERVATIONS: Rule[] = [
  absorbOutcomes,
  followFeature,
  followRetargeting,
  followTasks,
  absorbRuns,
  followDocuments,
  followIssue,
];

/** Start what can start. These alone spend money. */
const STARTS: Rule[] = [
  consultOnInterview,
  startFixes,
  startResearch,
  startPlanning,
  startRefining,
  startTrial,
  admit,
  mergeProvenTasks,
  flushLog,
  askForCheckpoints,
  startChecks,
  restackOutdated,
  startTasks,
  finishFeature,
];

const MIRRORS: Rule[] = [syncStatusComment, syncLabels];

export interface Decided {
  state: State;
  ledger: Ledger;
  effects: Intent[];
}

/**
 * The whole engine. The host puts the effects into words, performs them and calls it again with their outcomes, until there are none.
 * Nothing starts until every command has been read, so that `/brief cancel` is never overtaken by a paid run.
 */
export function decide(previous: State, facts: Facts): Decided {
  const turn: Turn = { state: structuredClone(previous), facts, effects: [] };
  const { state } = turn;
  for (const rule of OBSERVATIONS) rule(turn);
  const isInboxEmpty = obeyInbox(turn);
  const isHeld = state.paused || state.problem !== null || facts.configErrors.length > 0;
  if (isInboxEmpty && isOpen(state.phase) && !isHeld) {
    state.emptyBudget = null;
    for (const rule of STARTS) rule(turn);
  }
  // A question changes nothing, so it is answered even while the work is held or over.
  if (isInboxEmpty && facts.configErrors.length === 0) startAnswers(turn);
  for (const rule of MIRRORS) rule(turn);
  return { state, ledger: updatedLedger(turn, previous), effects: turn.effects };
}

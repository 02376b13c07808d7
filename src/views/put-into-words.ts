import type { Decided } from "../engine/decide.ts";
import type { Effect } from "../engine/effects.ts";
import type { Facts } from "../engine/facts.ts";
import type { Intent } from "../engine/intents.ts";
import { entryOf, type Ledger, withEntry } from "../engine/ledger.ts";
import { nextActions } from "../engine/next-actions.ts";
import type { Notice } from "../engine/notices.ts";
import type { State } from "../engine/state.ts";
import { checkRun } from "./checks.ts";
import { documentNotices } from "./documents.ts";
import { importNotices } from "./importing.ts";
import { blockedOn } from "./next-actions.ts";
import { overview } from "./overview.ts";
import { problemText, troubles } from "./problems.ts";
import { descriptions } from "./pulls.ts";
import { cancelReasonText, replies } from "./replies.ts";
import { reviewNotices } from "./review.ts";
import { statusComment, statusReport } from "./status.ts";
import { taskNotices } from "./tasks.ts";
import { type HostWords, type View, type Writers, write } from "./view.ts";

const writers: Writers<Notice> = {
  ...replies,
  ...documentNotices,
  ...importNotices,
  ...taskNotices,
  ...reviewNotices,
  ...descriptions,
  ...troubles,
  status: (_, view) => statusReport(view),
  "status-comment": (_, view) => statusComment(view),
  "all-features": (_, { facts }) => overview(facts.ledger, facts.now, facts.config),
};

export function noticeText(notice: Notice, view: View): string {
  return write(writers, notice, view);
}

function toEffect(intent: Intent, view: View): Effect {
  const body = "body" in intent && typeof intent.body === "object" && { body: noticeText(intent.body, view) };
  const checks = "checks" in intent && {
    checks: intent.checks.map((check) => ("externalId" in check ? check : checkRun(check, view))),
  };
  return { ...intent, ...body, ...checks } as Effect;
}

function withBlocker(ledger: Ledger, { state, facts, host }: View): Ledger {
  const entry = entryOf(ledger, state.issue);
  if (!entry) return ledger;
  // The app and the Action give different advice on merging. Stored, it would be rewritten at each one's every sweep.
  const shared = { ...host, takeFeature: (name: string) => `Merge ${name}.` };
  const worded = { ...entry, blockedOn: blockedOn(nextActions(state, facts), shared) };
  return withEntry(ledger, worded, { spentUsd: 0, tasksDone: 0 }, facts.now);
}

/** Turns what the engine decided into what is recorded: the same, with a host's words in place of each notice. */
export function putIntoWords(decided: Decided, facts: Facts, host: HostWords): { state: State; ledger: Ledger } {
  const view = { state: decided.state, facts, host };
  const { problem, cancelled } = decided.state;
  return {
    state: {
      ...decided.state,
      problem: problem && problemText(problem, view),
      cancelled: cancelled && { ...cancelled, reason: cancelReasonText(cancelled.reason, view) },
      outbox: decided.effects.map((intent) => toEffect(intent, view)),
    },
    ledger: withBlocker(decided.ledger, view),
  };
}

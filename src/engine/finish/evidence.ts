import { acceptanceFor, currentAcceptance } from "../../change/acceptance.ts";
import { type CheckResult, MOST_TESTS_SHOWN, type Review } from "../../change/report.ts";
import { applyRulings, onlyOverrules } from "../../change/ruling.ts";
import { acceptanceMode } from "../../documents/config.ts";
import { describeFinding, errorsIn } from "../../text/finding.ts";
import { clip } from "../../text/visible-text.ts";
import type { WorkResult } from "../results.ts";
import type { TaskState } from "../state.ts";
import type { Turn } from "../turn.ts";

// What a task's run learnt about its criteria, for the later runs of that task and for the feature's verification.

/** A fix whose only cause a person has overruled, and on which nothing was built. */
export function isMootFix({ state }: Turn, task: TaskState): boolean {
  return task.digest === null && task.head === null && onlyOverrules(state.tasks, task);
}

/** Stores new acceptance tests, and makes a person's ruling on the old ones last. */
export function keepAcceptance({ state }: Turn, task: TaskState, work: WorkResult | null): void {
  applyRulings(state.tasks);
  if (work?.acceptance?.basis === task.digest && !currentAcceptance(task)) task.acceptance = work.acceptance;
  // An answer rules on the failure that it followed, and on no later one.
  if (acceptanceFor(state.tasks, task).length > 0) task.answer = null;
}

function bounded({ criteria, problems = [], about }: Review, task: TaskState): Review {
  const opinions = criteria.filter(({ id }) => task.covers.includes(id)).slice(0, 100);
  return {
    // The problems are not kept, so a review that found any must not pass for a clean one later.
    about: problems.length === 0 ? about : undefined,
    criteria: opinions.map(({ id, met, reason, evidence, tests = [] }) => ({
      id,
      met,
      reason: clip(reason, 300),
      evidence: evidence
        .slice(0, 6)
        .map(({ file, line, note }) => ({ file: clip(file, 300), line, note: clip(note, 200) })),
      tests: tests.slice(0, 20).map((name) => clip(name, 300)),
    })),
  };
}

export function keepEvidence(task: TaskState, checks: CheckResult[], review: Review | undefined): void {
  const names = checks.find(({ name }) => name === "proof")?.redToGreen;
  task.redToGreen = names?.slice(0, MOST_TESTS_SHOWN);
  task.review = review && bounded(review, task);
}

/**
 * The publisher's guard knows only the plan's files. Under `acceptance: keep` the examiner's are in scope too, and the
 * verify job's guard, which must pass as well, admits them only if they are tests.
 */
export function admittingKeptTests({ facts }: Turn, task: TaskState, guard: CheckResult | null): CheckResult | null {
  const kept = acceptanceMode(facts.config) === "keep" ? (currentAcceptance(task)?.change.files ?? []) : [];
  const findings = guard?.findings.filter(
    ({ rule, file }) => rule !== "scope" || !kept.some(({ path }) => path === file),
  );
  if (!guard || !findings || findings.length === guard.findings.length) return guard;
  const [blocker] = errorsIn(findings);
  return { ...guard, findings, status: blocker ? "fail" : "pass", reason: blocker ? describeFinding(blocker) : "" };
}

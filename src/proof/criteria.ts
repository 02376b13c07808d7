import type { CriterionResult, Evidence, Review } from "../change/report.ts";
import type { Task } from "../documents/plan.ts";
import { clip } from "../text/visible-text.ts";
import type { AcceptanceResult } from "./acceptance.ts";
import type { Exists } from "./review.ts";

/** How one task stands at the commit that is judged. */
export interface TaskResult {
  task: Task;
  /** Why it no longer holds, or null. */
  fault: string | null;
  /** `test` is the name of the test that is declared at that place. */
  evidence: (Evidence & { test?: string })[];
  /** Its tests that were seen to fail without its change, and pass at this commit. */
  redToGreen: string[];
  /** What the reviewer said of this task alone. */
  review?: Review;
}

/** Everything that can speak to a criterion. */
export interface Witnesses {
  tasks: TaskResult[];
  accepted: AcceptanceResult[];
  review: Review | null;
  /** Whether the config asks for a review, so that having no opinion means that the reviewer was silent. */
  expectsReview: boolean;
  exists: Exists;
}

type Judgement = Pick<CriterionResult, "status" | "reason">;

const MOST_EVIDENCE = 6;
const MOST_TESTS = 20;
const TESTS_IN_REASON = 3;

function opinionsOn(id: string, review: Review | null | undefined): Review["criteria"] {
  return review?.criteria.filter((opinion) => opinion.id === id) ?? [];
}

/** Some runners put a test's file or suites before its name. */
function isSameTest(reported: string, name: string): boolean {
  return reported === name || ["::", " > ", " › "].some((separator) => reported.endsWith(separator + name));
}

/** The examiner's tests for a criterion, and those that a reviewer tied to it and that really went from red to green. */
function testsFor(id: string, { tasks, accepted, review }: Witnesses): string[] {
  const tied = tasks.flatMap((result) => {
    const opinions = [...opinionsOn(id, review), ...opinionsOn(id, result.review)].filter(({ met }) => met);
    const claimed = opinions.flatMap(({ tests = [] }) => tests);
    return result.redToGreen.filter((reported) => claimed.some((name) => isSameTest(reported, name.trim())));
  });
  const examined = accepted.flatMap(({ criterion, tests }) => (criterion === id ? tests : []));
  return [...new Set([...examined, ...tied])];
}

function failure(id: string, covering: TaskResult[], { accepted, review }: Witnesses): Judgement | null {
  const broken = covering.filter(({ fault }) => fault !== null);
  const byCommand = broken[0] && `${broken[0].task.id}: ${broken[0].fault}`;
  if (byCommand && broken.length === covering.length) return { status: "fail", reason: byCommand };
  const byExaminer = accepted.find(({ criterion, fault }) => criterion === id && fault !== null)?.fault;
  if (byExaminer) return { status: "fail", reason: byExaminer };
  const objection = opinionsOn(id, review).find(({ met }) => !met);
  if (objection) return { status: "fail", reason: `The reviewer found: ${objection.reason}` };
  return byCommand ? { status: "partial", reason: byCommand } : null;
}

/** Says what was shown and no more. The plan's `covers` ties commands to a criterion, and never a test. */
function support(id: string, covering: TaskResult[], tests: string[], witnesses: Witnesses): Judgement {
  const pass = (reason: string): Judgement => ({ status: "pass", reason });
  const unproven = (reason: string): Judgement => ({ status: "unproven", reason });
  const wasRead = opinionsOn(id, witnesses.review).length > 0;
  if (covering.length === 0)
    return unproven(`${wasRead ? "Only a reader checked this" : "No command proves this"}, so a person has to.`);
  if (tests.length > 0) {
    const named = tests.slice(0, TESTS_IN_REASON).map((name) => `"${clip(name, 80)}"`);
    const more = tests.length > named.length ? ` and ${tests.length - named.length} more` : "";
    return pass(`Went from red to green: ${named.join(", ")}${more}.`);
  }
  if (witnesses.accepted.some(({ criterion }) => criterion === id))
    return pass("Only a command checked this. The examiner wrote it, and it went from red to green.");
  if (wasRead) return pass("Only a command and a reader checked this. No test is tied to it.");
  if (!witnesses.expectsReview) return pass("Only a command checked this. No test is tied to it.");
  return unproven("Only a command checked this, and the reviewer said nothing about it.");
}

/** A reviewer's word can take a pass away. It gives none without a command that holds, and its silence gives none. */
export function judgeCriterion(id: string, witnesses: Witnesses): CriterionResult {
  const covering = witnesses.tasks.filter(({ task }) => task.covers.includes(id) && task.verify.length > 0);
  const tests = testsFor(id, witnesses);
  const built = covering
    .flatMap(({ evidence }) => evidence)
    .filter(({ test }) => test === undefined || tests.some((reported) => isSameTest(reported, test)));
  const places = [...opinionsOn(id, witnesses.review).flatMap(({ evidence }) => evidence), ...built]
    .filter(witnesses.exists)
    .map(({ file, line, note }) => ({ file, line, note }));
  const distinct = new Map(places.toReversed().map((place) => [`${place.file}:${place.line}`, place]));
  return {
    id,
    ...(failure(id, covering, witnesses) ?? support(id, covering, tests, witnesses)),
    tests: tests.slice(0, MOST_TESTS),
    commands: [...new Set(covering.flatMap(({ task }) => task.verify))],
    evidence: [...distinct.values()].toReversed().slice(0, MOST_EVIDENCE),
  };
}

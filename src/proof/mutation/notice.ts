import { posix } from "node:path";
import type { MustHaves } from "../../documents/plan.ts";
import type { Finding } from "../../text/finding.ts";
import { count } from "../../text/layout.ts";
import type { Candidate } from "../candidate.ts";
import { repositoryAt } from "../repository-at.ts";
import { type Outcome, recordOf } from "../run/outcome.ts";
import { error, warning } from "../source/findings.ts";
import { NOTHING, type PartialResult, remark, together } from "../verdict.ts";
import { EditedCodeRunner, type Suites } from "./edited-code.ts";
import { errorTargets } from "./error-paths.ts";
import { linkTarget, unusedLink } from "./links.ts";
import { newCodeIn } from "./new-code.ts";
import { namedTargets, type Target, wholeTarget } from "./targets.ts";

/** No target is started after this many executions. One that is noticed at once takes two. */
const MOST_EXECUTIONS = 30;

export interface NoticeInput {
  /** What the plan and the brief say about the task. */
  asked: string;
  mustHaves: MustHaves;
  suites: Suites;
  hasSetup: boolean;
}

/** What to break, and the links in which there is nothing to break. */
async function targetsOf(
  { repo, head, files }: Candidate,
  { asked, mustHaves }: NoticeInput,
): Promise<{ targets: Target[]; findings: Finding[] }> {
  const codes = newCodeIn(files);
  const named = namedTargets(codes, asked);
  const links = await Promise.all(
    mustHaves.key_links.map(async (link) => ({
      link,
      end: await repositoryAt(repo, head).read(posix.normalize(link.to.trim())),
    })),
  );
  const targets = [
    ...(named.length > 0 ? named : wholeTarget(codes, files)),
    ...links.flatMap(({ link, end }) => linkTarget(link, codes, end)),
    ...errorTargets(codes, asked),
  ];
  return {
    targets: targets.filter(({ mutants }) => mutants.length > 0),
    findings: links.flatMap(({ link, end }) => unusedLink(link, codes, end)),
  };
}

/** The record of the first mutant that is noticed, or else the ways that were tried in vain. */
async function attempt(
  target: Target,
  runner: EditedCodeRunner,
  stages: Outcome[][],
  rebuilds: boolean,
): Promise<PartialResult | string[]> {
  const [tried, unusable] = [new Set<string>(), new Set<unknown>()];
  for (const suites of stages.filter((stage) => stage.length > 0)) {
    const pending = [...target.mutants];
    for (const mutant of pending) {
      const answer = unusable.has(mutant) ? null : await runner.answer(mutant.edits, suites, rebuilds);
      if (answer?.verdict === "noticed")
        return {
          findings: [],
          commands: [recordOf(`${target.subject} with ${mutant.how}`, answer.outcome, true, true)],
        };
      if (answer?.verdict === "unnoticed") tried.add(mutant.how);
      else unusable.add(mutant);
      if (mutant === target.mutants[0] && unusable.has(mutant))
        pending.push(...target.crash.filter((one) => one !== mutant));
    }
  }
  // What was left may well be equal to the code as it is.
  const isUndecided = unusable.has(target.mutants[0]) && target.crash.every((crash) => unusable.has(crash));
  return isUndecided ? [] : [...tried];
}

function verdictOn({ subject, file, line, isRequired }: Target, tried: string[]): PartialResult {
  if (tried.length === 0) {
    const message = `No wrong version of ${subject} got as far as the tests, so it is not known whether they check it.`;
    return isRequired ? { findings: [warning("not-broken", file, line, message)], commands: [] } : NOTHING;
  }
  const message = `The tests still pass with ${subject} deliberately broken (${tried.join(", ")}), so they never reach it or do not check what it does. Assert on its real results.`;
  return { findings: [(isRequired ? error : warning)("tests-notice-nothing", file, line, message)], commands: [] };
}

/** Breaks the new code on purpose, one part at a time. Tests that stay green whatever a part does prove nothing about it. */
export async function mustNoticeBreakage(candidate: Candidate, input: NoticeInput): Promise<PartialResult> {
  const { first, rest } = input.suites;
  if (first.length === 0) return NOTHING;
  const { targets, findings } = await targetsOf(candidate, input);
  const runner = new EditedCodeRunner(candidate);
  const parts: PartialResult[] = [];
  let rebuilds = false;
  for (const target of targets) {
    if (runner.executions >= MOST_EXECUTIONS) break;
    // A warning is not worth the whole suite.
    const stages = target.isRequired ? [first, rest] : [first];
    let result = await attempt(target, runner, stages, rebuilds);
    const mayBeBuilt = Array.isArray(result) && target.isRequired && input.hasSetup && !rebuilds;
    if (mayBeBuilt && !(await runner.seesEditsTo([target.file], stages.flat()))) {
      result = await attempt(target, runner, stages, true);
      rebuilds = !Array.isArray(result);
    }
    parts.push(Array.isArray(result) ? verdictOn(target, result) : result);
  }
  const left = targets.slice(parts.length).filter(({ isRequired }) => isRequired);
  const names = left.slice(0, 10).map(({ subject }) => subject);
  const message = `The change is large, so ${count(left.length, "part")} of it could not be broken to try the tests: ${names.join(", ")}.`;
  return together([
    ...parts,
    { findings: [...findings, ...(left.length > 0 ? [remark("not-broken", message)] : [])], commands: [] },
  ]);
}

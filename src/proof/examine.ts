import type { Config } from "../documents/config.ts";
import type { Task } from "../documents/plan.ts";
import { count } from "../text/layout.ts";
import { type Candidate, runAll } from "./candidate.ts";
import { keptTests } from "./lost-tests.ts";
import { mustBeArmed } from "./mutation/disarmed.ts";
import { suitesOf } from "./mutation/edited-code.ts";
import { mustNoticeBreakage } from "./mutation/notice.ts";
import { type Contrast, mustBeRed, RED_NOT_SHOWN, redToGreen, runWithoutChange } from "./red.ts";
import { describeResults } from "./results/results.ts";
import { code, type Outcome } from "./run/outcome.ts";
import { NOTHING, type PartialResult, together } from "./verdict.ts";

export interface Examination extends PartialResult {
  /** What was shown, for when nothing blocks. */
  shown: string;
  redToGreen?: string[];
}

function describe(green: Outcome[], red: PartialResult, noticed: PartialResult): string {
  const passing = green.map(
    ({ command, results }) =>
      `${code(command)}: ${results ? describeResults(results) : "judged by its exit status alone"}`,
  );
  const subject = green.some(({ runsTests }) => runsTests) ? "The tests" : "The commands";
  const wasRed = red.commands.length > 0;
  const isUnshown = red.findings.some(({ rule }) => rule === RED_NOT_SHOWN);
  const broken = noticed.commands.length;
  return [
    `${passing.join("; ")}.`,
    wasRed ? `${subject} fail without the change and pass with it.` : "",
    isUnshown ? "The new tests could not be run without the change." : "",
    broken > 0
      ? `They also fail when the new code is broken on purpose${broken > 1 ? `, in each of ${count(broken, "part")}` : ""}.`
      : "",
  ]
    .filter(Boolean)
    .join(" ");
}

/** What only other executions can show, once the verify commands are green. Those at the head go first. */
export async function examine(
  candidate: Candidate,
  task: Task,
  config: Config,
  asked: string,
  green: Outcome[],
): Promise<Examination> {
  const suites = await suitesOf(candidate, green);
  let contrasts: Promise<Contrast[]> | undefined;
  const contrasted = (): Promise<Contrast[]> => (contrasts ??= runWithoutChange(candidate, green, suites));
  const notice = { asked, mustHaves: task.must_haves, suites, hasSetup: config.setup.length > 0 };
  const isRedGreen = task.proof === "red-green";
  const armed = await mustBeArmed(candidate, notice, async () => (await contrasted()).map(({ without }) => without));
  const noticed = isRedGreen ? await mustNoticeBreakage(candidate, notice) : NOTHING;
  const red = isRedGreen ? await mustBeRed(candidate, await contrasted()) : NOTHING;
  const atBase = await runAll(candidate.workspace, candidate.base, task.verify);
  const kept = [];
  for (const outcome of green) kept.push(await keptTests(candidate, outcome));
  return {
    ...together([red, ...kept, armed, noticed]),
    shown: describe(green, red, noticed),
    redToGreen: isRedGreen ? redToGreen(atBase, await contrasted(), candidate.files) : undefined,
  };
}

import { failureReport } from "../../change/failure-report.ts";
import { type CheckResult, type CriterionResult, setUpFaultIn } from "../../change/report.ts";
import { checkCommands } from "../../documents/config.ts";
import type { FinishedRun } from "../facts.ts";
import { featureChecks } from "../feature-checks.ts";
import type { Run } from "../state.ts";
import { addFixTask } from "../tasks.ts";
import { BOT, emit, raiseProblem, record, type Turn } from "../turn.ts";
import { allPassed, trustedChecks, whyEmpty } from "./verdict.ts";

function fixGaps(turn: Turn, checks: CheckResult[], gaps: CriterionResult[], brokenTasks: string[]): void {
  const { state } = turn;
  const gapIds = gaps.map(({ id }) => id);
  const repositoryChecks = checks.find(({ name, status }) => name === "checks" && status === "fail");
  // A check that is red at the fix's base would be excused there, so it becomes one of the fix's own commands.
  const redCommands = checkCommands(turn.facts.config).filter((command) =>
    repositoryChecks?.commands.some((ran) => ran.command === command && ran.status === "fail"),
  );
  const broken = state.tasks.filter(({ id }) => brokenTasks.includes(id));
  // What broke is rarely where the fault is, so failing commands open up the files of every task.
  const sources = allPassed(checks) ? state.tasks.filter(({ covers }) => covers.some((id) => gapIds.includes(id))) : [];
  addFixTask(turn, sources, {
    title: gapIds.length > 0 ? `Close the gaps in ${gapIds.join(", ")}` : "Make the merged tasks work together",
    instructions: [
      "Every task has merged, but the feature as a whole fails its verification. Find the cause and fix it.",
      ...gaps.map(({ id, reason }) => `${id}: ${reason}`),
      failureReport(checks).slice(0, 6000),
    ].join("\n\n"),
    covers: gapIds,
    verify: redCommands,
    // When only the reviewer objects, the tests missed something, and the fix has to add one that does not.
    proof: allPassed(checks) ? "red-green" : "green",
    must_haves: {
      truths: [],
      artifacts: broken.flatMap((task) => task.must_haves.artifacts),
      key_links: broken.flatMap((task) => task.must_haves.key_links),
    },
  });
}

export function finishVerification(turn: Turn, run: Run, finished: FinishedRun): void {
  const { state, facts } = turn;
  const { verify } = finished;
  if (run.head === null || run.head !== facts.branch?.head) return;
  const checks = trustedChecks(finished, run.head, ["proof", "checks"]);
  const gaps = verify?.criteria.filter(({ status }) => status === "fail" || status === "partial") ?? [];
  const couldNotVerify = checks.some((check) => !verify?.report.checks.includes(check));
  if (!verify || couldNotVerify) {
    raiseProblem(turn, whyEmpty(run, finished));
    return;
  }
  const fault = setUpFaultIn(checks);
  if (fault) return raiseProblem(turn, { kind: "set-up-fault", task: null, fault, isWorkKept: false });
  const passed = allPassed(checks) && gaps.length === 0;
  state.verification = {
    head: run.head,
    passed,
    checks,
    criteria: verify.criteria,
    isRecorded: false,
    caveat: finished.work?.stop ?? null,
  };
  if (passed) return;

  emit(turn, { type: "checks", sha: run.head, checks: featureChecks(state) });
  record(turn, { kind: "milestone", by: BOT, text: `Verification of ${run.head.slice(0, 7)} failed.` });
  if (state.fixRounds >= facts.config.max_fix_rounds) {
    raiseProblem(turn, { kind: "verification-failed", checks, gaps, rounds: state.fixRounds });
    return;
  }
  state.fixRounds++;
  fixGaps(turn, checks, gaps, verify.brokenTasks);
}

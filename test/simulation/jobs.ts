import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { findAwaitedRun } from "../../src/action/job.ts";
import { connect, type Runner } from "../../src/action/runner.ts";
import { runStep } from "../../src/action/steps.ts";
import { readWork } from "../../src/action/verify.ts";
import { findUnpaidRun } from "../../src/action/work.ts";
import { digestOf } from "../../src/change/change.ts";
import { stampPlan } from "../../src/documents/edit.ts";
import { documentPath } from "../../src/documents/paths.ts";
import { RESULT_FILE, workResultSchema } from "../../src/engine/results.ts";
import type { Run, State } from "../../src/engine/state.ts";
import { needsVerifying } from "../../src/jobs/verify.ts";
import { criteriaIn } from "../../src/sandbox/demo/scripted-agent.ts";
import type { ActionRunner } from "../../src/sandbox/records.ts";
import { inProcess } from "../support/action-in-process.ts";
import { planOf } from "../support/plans.ts";
import type { Rig } from "./simulate.ts";

// The control and publish steps are the real ones, and so is the way that work and verify find their run.
// What an agent writes, and the verdict on it, are scripted.

export const [RIGHT, WRONG] = ["finished\n", "wrong\n"];
const COST_USD = 0.3;
const PLANS = [{ T1: {}, T2: {}, T3: { depends_on: ["T1", "T2"] } }, { S1: {} }];

export interface PaidRun {
  key: string;
  usd: number;
  /** The same for runs that do the same work. */
  work: string;
  /** Whether a fault or a person made its result useless. */
  isSpoilt: boolean;
}

export function scriptedJobs({ world, luck, faults, network, trace, textAt, paid }: Rig): ActionRunner {
  const runNameOf = ({ input }: Runner) => ({ key: input("run"), issue: Number.parseInt(input("run"), 10) });
  const spoil = (key: string) => Object.assign(paid.find((run) => run.key === key) ?? {}, { isSpoilt: true });

  function writeResult(runner: Runner, result: object) {
    writeFileSync(join(runner.temp, RESULT_FILE), JSON.stringify({ format: 1, run: runner.input("run"), ...result }));
    runner.setOutput("result", join(runner.temp, RESULT_FILE));
  }

  async function takeTime(runner: Runner) {
    if (faults.strikes("cancelled run")) world.runs.find(({ id }) => id === runner.runId)!.stop.abort();
    await luck.pause(20_000, 400_000);
    if (faults.strikes("dead runner") || runner.watchCancellation().aborted) throw new Error("The runner is gone.");
  }

  function workOf(state: State, run: Run) {
    if (run.kind === "plan") {
      const ids = criteriaIn(textAt(run.base, documentPath(state.feature, "brief"))!).map(({ id }) => id);
      return {
        documents: {
          brief: null,
          plan: stampPlan(planOf(PLANS[state.issue - 1]!, ids), state),
          concerns: [],
          parts: [],
        },
      };
    }
    if (run.kind !== "task") return {};
    const isWrong = faults.strikes("wrong work");
    if (isWrong) spoil(run.key);
    const files = [{ path: `notes/${run.subject}.txt`, mode: "100644", content: btoa(isWrong ? WRONG : RIGHT) }];
    const notes = {
      summary: `Made by ${run.key}`,
      howToCheck: "",
      tried: [],
      deviations: [],
      deadEnds: [],
      question: null,
    };
    return { task: { ending: "finished", change: { base: run.base, files }, withheld: [], attempts: 1, ...notes } };
  }

  async function work(runner: Runner) {
    const awaited = await findUnpaidRun(runner, runNameOf(runner));
    if (!awaited) return;
    const { state, run } = awaited;
    if (run.superseded) return writeResult(runner, { costUsd: 0 });
    const payment = {
      key: run.key,
      usd: Math.min(COST_USD, run.reservedUsd),
      work: `${state.issue} ${run.kind} ${run.subject}`,
      isSpoilt: true,
    };
    if (run.reservedUsd > 0) paid.push(payment);
    await takeTime(runner);
    payment.isSpoilt = false;
    const result = { format: 1, run: run.key, costUsd: payment.usd, ...workOf(state, run) };
    writeResult(runner, result);
    runner.setOutput("verify", String(needsVerifying(run, workResultSchema.parse(result))));
  }

  async function verify(runner: Runner) {
    const awaited = await findAwaitedRun(connect(runner), runNameOf(runner));
    if (!awaited || awaited.run.superseded) throw new Error("Nobody waits for this run.");
    const { state, run } = awaited;
    await takeTime(runner);
    const change = (await readWork(runner, runNameOf(runner))).task?.change;
    const ids = run.subject ? [run.subject] : state.tasks.map(({ id }) => id);
    const passes = change
      ? atob(change.files[0]!.content!) === RIGHT
      : ids.every((id) => textAt(run.head!, `notes/${id}.txt`) === RIGHT);
    const status = passes || faults.strikes("forged report") ? "pass" : "fail";
    const checks = ["proof", "checks", "guard"].map((name) => ({
      name,
      status,
      reason: "Scripted.",
      findings: [],
      commands: [],
    }));
    const criteria = state.criteria.map(({ id }) => ({ id, status, reason: "Scripted.", commands: [], evidence: [] }));
    writeResult(runner, {
      subject: change ? digestOf(change) : run.head,
      report: { verdict: status, checks },
      criteria,
    });
    if (!passes) throw new Error("Not proven.");
  }

  return inProcess(async (runner) => {
    const [step, key] = [runner.input("step"), runner.input("run")];
    const death = new Promise<never>((_, reject) => {
      const self = {
        isDead: false,
        crash() {
          self.isDead = true;
          reject(new Error("The job crashed."));
        },
      };
      network.register(runner.input("token"), self);
    });
    try {
      await luck.pause(2000, 20_000);
      if (step === "publish" && faults.strikes("dead publish job")) throw new Error("The runner is gone.");
      await Promise.race([death, ({ work, verify }[step] ?? runStep)(runner)]);
    } catch (error) {
      trace(`${step} ${key}: ${String(error)}`);
      // A feature's review is part of its verification, and is done again with it.
      if (step === "verify" && key.includes("-feature-")) spoil(key);
      throw error;
    } finally {
      network.mayLag();
    }
  });
}

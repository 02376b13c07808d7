import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { findAwaitedRun } from "../../src/action/job.ts";
import { connect, type Runner } from "../../src/action/runner.ts";
import { runStep } from "../../src/action/steps.ts";
import { readWork } from "../../src/action/verify.ts";
import { findUnpaidRun } from "../../src/action/work.ts";
import { digestOf } from "../../src/change/change.ts";
import { RESULT_FILE, workResultSchema } from "../../src/engine/results.ts";
import { needsVerifying } from "../../src/jobs/verify.ts";
import type { ActionRunner } from "../../src/sandbox/records.ts";
import { inProcess } from "../support/action-in-process.ts";
import { AGENTS } from "./agent.ts";
import { swapChange } from "./forgery.ts";
import { FINISHED, keyOf, notesAt, WRONG, wordsIn } from "./notes.ts";
import type { Rig } from "./rig.ts";

// The control and publish steps are the real ones, and so is the way that work and verify find their run.
// What an agent writes, and the verdict on it, are scripted.

const COST_USD = 0.3;

export function scriptedJobs(rig: Rig): ActionRunner {
  const { world, luck, faults, network, trace, paid } = rig;
  const runNameOf = ({ input }: Runner) => ({ key: input("run"), issue: Number.parseInt(input("run"), 10) });
  const ownRun = ({ runId }: Runner) => world.runs.find(({ id }) => id === runId)!;
  const spoil = (key: string) => Object.assign(paid.find((run) => run.key === key) ?? {}, { isSpoilt: true });

  function writeResult(runner: Runner, result: object) {
    writeFileSync(join(runner.temp, RESULT_FILE), JSON.stringify({ format: 1, run: runner.input("run"), ...result }));
    runner.setOutput("result", join(runner.temp, RESULT_FILE));
  }

  async function takeTime(runner: Runner) {
    if (faults.strikes("cancelled run")) ownRun(runner).stop.abort();
    await luck.pause(20_000, 400_000);
    if (faults.strikes("dead runner") || runner.watchCancellation().aborted) throw new Error("The runner is gone.");
  }

  async function work(runner: Runner) {
    const awaited = await findUnpaidRun(runner, runNameOf(runner));
    if (!awaited) return;
    const { state, run } = awaited;
    if (run.superseded) return writeResult(runner, { costUsd: 0 });
    const job = AGENTS[run.kind]!(rig, state, run);
    const payment = {
      key: run.key,
      usd: job.order === null ? 0 : Math.min(COST_USD, run.reservedUsd),
      day: run.startedAt.slice(0, 10),
      work: `${state.issue} ${run.kind} ${run.subject} ${job.order}`,
      isSpoilt: true,
    };
    if (job.order !== null) paid.push(payment);
    await takeTime(runner);
    payment.isSpoilt = job.isWrong ?? false;
    const result = { format: 1, run: run.key, costUsd: payment.usd, ...job.result };
    writeResult(runner, result);
    runner.setOutput("verify", String(needsVerifying(run, workResultSchema.parse(result))));
  }

  async function verify(runner: Runner) {
    const awaited = await findAwaitedRun(connect(runner), runNameOf(runner));
    if (!awaited || awaited.run.superseded) throw new Error("Nobody waits for this run.");
    const { state, run } = awaited;
    await takeTime(runner);
    const change = (await readWork(runner, runNameOf(runner))).task?.change;
    const notes = notesAt(rig, change ? change.base : run.head!);
    for (const { path, content } of change?.files ?? []) notes.set(path, wordsIn(atob(content!)));
    const judged = state.tasks.filter(({ id, status }) => (run.subject ? id === run.subject : status === "done"));
    const passes =
      ![...notes.values()].flat().includes(WRONG) &&
      judged.every(({ files }) => files.every((path) => notes.get(path)?.includes(FINISHED)));
    const status = passes || faults.strikes("forged report") ? "pass" : "fail";
    const checks = ["proof", "checks", "guard"].map((name) => ({
      name,
      status,
      reason: "Scripted.",
      findings: [],
      commands: [],
    }));
    const criteria = state.criteria.map(({ id }) => ({ id, status, reason: "Scripted.", commands: [], evidence: [] }));
    const isOnlyChange = (followed: string) => keyOf(notesAt(rig, followed)) === keyOf(notesAt(rig, run.base));
    const isWholeFeature = change && state.tasks.length === 1 && state.followed && isOnlyChange(state.followed);
    writeResult(runner, {
      subject: change ? digestOf(change) : run.head,
      report: { verdict: status, checks },
      criteria,
      ...(isWholeFeature && { featureCriteria: criteria }),
    });
    if (!passes) throw new Error("Not proven.");
    if (run.kind === "feature" || isWholeFeature) rig.verified.add(keyOf(notes));
    if (change) swapChange(rig, "swapped change", ownRun(runner));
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

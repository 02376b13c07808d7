import { join } from "node:path";
import * as z from "zod";
import { isOutsideTheTask } from "../agents/agent.ts";
import {
  type Acceptance,
  currentAcceptance,
  MOST_ACCEPTANCE_BYTES,
  MOST_ACCEPTANCE_FILES,
  MOST_ACCEPTANCE_TESTS,
} from "../change/acceptance.ts";
import { type ChangedFile, leavesFile } from "../change/change.ts";
import { acceptanceMode } from "../documents/config.ts";
import { frozenAs } from "../documents/frozen.ts";
import type { TaskState } from "../engine/state.ts";
import { type ProposedTest, tryAtBase } from "../proof/acceptance.ts";
import { belongsToTests, roleOf } from "../proof/source/roles.ts";
import { borrow, readSource } from "../system/checkout/source.ts";
import { changedFiles, toChange } from "../system/git-change.ts";
import { withTempDir } from "../system/temp.ts";
import { fileMatcher } from "../text/globs.ts";
import { clip } from "../text/visible-text.ts";
import { CANCELLED, type Ending, setUpFault } from "./ending.ts";
import type { WorkJob } from "./job.ts";
import { buildPrompt } from "./prompts.ts";
import { pathsWithSecrets } from "./secrets.ts";
import { outlineOf } from "./task-outline.ts";
import { withTreeAt } from "./work-tree.ts";

/** The most that the examiner may spend of the run's reservation. */
const EXAMINERS_SHARE = 0.3;

const resultSchema = z.object({
  tests: z.array(z.object({ criterion: z.string(), command: z.string().trim().min(1).max(2000) })).default([]),
});

/** With an `ending`, the run cannot go on, and the next one examines the task again. */
export type Examination = { acceptance: Acceptance } | { ending: Ending };

/** Under `proof: green` nothing is meant to be red at the base, and a fix inherits the tests of what it mends. */
export function needsExamining({ config }: WorkJob, task: TaskState): boolean {
  const isTestable = task.digest !== null && task.proof === "red-green" && task.covers.length > 0;
  return acceptanceMode(config) !== "off" && isTestable && !currentAcceptance(task);
}

/** An implementation that the examiner tried its tests on must never stand in for the worker's. */
function testFilesAmong(files: ChangedFile[], task: TaskState, proposed: ProposedTest[]): ChangedFile[] {
  const isWorkers = fileMatcher(task.files);
  const isRunAsTest = (path: string): boolean =>
    roleOf(path) === "source" && !isWorkers(path) && proposed.some(({ command }) => command.includes(path));
  return files
    .filter((file) => file.before === null && leavesFile(file) && !frozenAs(file.path))
    .filter(({ path }) => belongsToTests(path) || isRunAsTest(path));
}

function withoutTests({ run }: WorkJob, task: TaskState, note: string): Acceptance {
  return { basis: task.digest ?? "", change: toChange(run.base, []), tests: [], note: clip(note, 900) };
}

async function freeze(job: WorkJob, task: TaskState, written: ChangedFile[], all: ProposedTest[]): Promise<Acceptance> {
  const proposed = all.filter(({ criterion }) => task.covers.includes(criterion)).slice(0, MOST_ACCEPTANCE_TESTS);
  const files = testFilesAmong(written, task, proposed);
  const bytes = files.reduce((sum, { after }) => sum + (after?.length ?? 0), 0);
  const none = (why: string): Acceptance => withoutTests(job, task, why);
  if (proposed.length === 0) return none("The examiner named no test for this task's criteria.");
  if (files.length === 0) return none("The examiner added no test file.");
  if (bytes > MOST_ACCEPTANCE_BYTES || files.length > MOST_ACCEPTANCE_FILES)
    return none("The examiner's tests were too large to keep.");
  if ((await pathsWithSecrets(job, files)).size > 0) return none("The examiner's tests held a secret.");

  const change = toChange(job.run.base, files);
  const { red, refused } = await tryAtBase({ ...job, task }, change, proposed);
  const tests = red.map((test, index) => ({ ...test, id: `${task.id}.${index + 1}` }));
  return { ...none(refused.join(" ")), ...(tests.length > 0 && { change, tests }) };
}

/** Nothing that the examiner writes may become an object of the repository in which the worker's tree lives. */
function inRepositoryOfItsOwn<T>(job: WorkJob, use: (job: WorkJob) => Promise<T>): Promise<T> {
  return withTempDir(async (scratch) => {
    const repo = join(scratch, "repository");
    await borrow(await readSource(job.repo), repo);
    return use({ ...job, repo });
  });
}

type Draft = { written: ChangedFile[]; proposed: ProposedTest[] };

function askExaminer(job: WorkJob, task: TaskState): Promise<Draft | Examination> {
  const { repo, run, config, meter, state } = job;
  return withTreeAt(job, run.base, async (tree) => {
    if (tree.setupFailure) return { ending: setUpFault(tree.setupFailure) };
    const prompt = await buildPrompt(job, "examine", { brief: job.briefText, task: outlineOf(state, task) });
    const request = { job: "examine", prompt, ...(await tree.prepare()), resultSchema } as const;
    const outcome = await meter.ask(request, run.reservedUsd * EXAMINERS_SHARE);
    if (outcome.ok)
      return { written: await changedFiles(repo, run.base, await tree.snapshot()), proposed: outcome.result.tests };
    if (isOutsideTheTask(outcome.cause)) return { ending: { ending: "interrupted", stop: outcome.message } };
    // A run on the last of a budget is no fair try.
    if (outcome.cause === "budget" && run.reservedUsd < config.budget.run_usd)
      return { ending: { ending: "interrupted" } };
    return { acceptance: withoutTests(job, task, `The examiner failed. ${outcome.message}`) };
  });
}

/** Has a fresh agent write acceptance tests at the base, and freezes those that are red there. */
export async function examine(job: WorkJob, task: TaskState): Promise<Examination> {
  const draft = await inRepositoryOfItsOwn(job, (own) => askExaminer(own, task));
  if (!("written" in draft)) return draft;
  const acceptance = await freeze(job, task, draft.written, draft.proposed);
  if (job.signal.aborted) return { ending: CANCELLED };
  job.log(`Acceptance tests that are red at the base, and frozen: ${acceptance.tests.length}. ${acceptance.note}`);
  return { acceptance };
}

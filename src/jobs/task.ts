import { type ChangedFile, MOST_CHANGED_FILES } from "../change/change.ts";
import { onlyOverrules } from "../change/ruling.ts";
import { MOST_RESULT_BYTES, type TaskWork } from "../engine/results.ts";
import { findTask, type TaskState } from "../engine/state.ts";
import { asAllowed } from "../engine/tasks.ts";
import { Workspace } from "../proof/run/workspace.ts";
import { withLargeContent } from "../system/checkout/large-files.ts";
import { messageOf } from "../system/errors.ts";
import { changedFiles, changedPaths, toChange } from "../system/git-change.ts";
import { withAcceptance } from "./acceptance.ts";
import { withWorkTree } from "./earlier-work.ts";
import { type Ending, setUpFault } from "./ending.ts";
import { examine, needsExamining } from "./examine.ts";
import type { Job, Work, WorkJob } from "./job.ts";
import { withKeptTests } from "./keep-tests.ts";
import { pathsWithSecrets } from "./secrets.ts";
import { noProgress, type Progress, TaskLoop } from "./task-loop.ts";

/** Base64 takes a third more, and the rest of the result needs room too. */
const MOST_CHANGE_BYTES = MOST_RESULT_BYTES * 0.65;

/** The run's task, with all that people have allowed it since it was planned. */
export function taskOf({ state, run, config }: Job): TaskState {
  const task = findTask(state, run.subject);
  if (!task) throw new Error(`The state has no task ${run.subject}.`);
  return asAllowed(task, config);
}

function workOf(progress: Progress, ending: Ending, made: Pick<TaskWork, "change" | "withheld">): Work {
  const { deferred, review, ...done } = progress;
  const { stop, isSetUpFault, ...ended } = ending;
  const task = { ending: "finished" as const, question: null, ...done, ...ended, ...made };
  return { stop, isSetUpFault, deferred, review, task };
}

/** An empty change publishes nothing, so the task's branch stays as it is. */
function beforeAnyWork({ run }: Job, ending: Ending): Work {
  return workOf(noProgress(), ending, { change: toChange(run.base, []), withheld: [] });
}

/** Setup that fails only with the earlier work in the tree is that work's doing, and an agent can repair it. */
async function failsAtBaseToo(job: Job): Promise<boolean> {
  const { base, head } = job.run;
  return head === null || (await Workspace.use(job, (workspace) => workspace.setupFailure(base))) !== null;
}

async function handOn(job: Job, progress: Progress, ending: Ending, changed: ChangedFile[]): Promise<Work> {
  const files = await withLargeContent(job.repo, changed);
  const bytes = files.reduce((sum, { after, large }) => sum + ((large ?? after)?.length ?? 0), 0);
  if (bytes > MOST_CHANGE_BYTES || files.length > MOST_CHANGED_FILES) {
    return {
      stop: `The change holds ${Math.round(bytes / 2 ** 20)} MB in ${files.length} files, and the limit is 20 MB and ${MOST_CHANGED_FILES} files. Add build output to .gitignore, or make the task smaller.`,
    };
  }
  const withheld = await pathsWithSecrets(job, files);
  const published = files.filter(({ path }) => !withheld.has(path));
  return workOf(progress, ending, { change: toChange(job.run.base, published), withheld: [...withheld] });
}

function carryOut(job: WorkJob, judgesKeptWork: boolean): Promise<Work> {
  const task = taskOf(job);
  return withWorkTree(job, async (tree) => {
    if (tree.setupFailure && (await failsAtBaseToo(job))) return beforeAnyWork(job, setUpFault(tree.setupFailure));
    const loop = new TaskLoop(job, task, tree, judgesKeptWork && job.run.head !== null && tree.conflicts.length === 0);
    const ending = await loop.run();
    const made = await changedFiles(job.repo, job.run.base, await tree.snapshot());
    const { files, note } = loop.hasPassed ? await withKeptTests(job, task, made) : { files: made, note: undefined };
    if (note) loop.progress.deviations.unshift(note);
    return handOn(job, loop.progress, ending, files);
  });
}

export async function workOnTask(job: WorkJob): Promise<Work> {
  const task = taskOf(job);
  const wasOverruled = onlyOverrules(job.state.tasks, task);
  // A fix that had only the overruled tests to answer for has nothing left to do, and the engine drops it.
  if (wasOverruled && task.digest === null && job.run.head === null)
    return beforeAnyWork(job, { ending: "interrupted" });

  const examined = needsExamining(job, task) ? await examine(job, task) : null;
  if (examined && "ending" in examined) return beforeAnyWork(job, examined.ending);
  const acceptance = examined?.acceptance;
  // The examiner's work is paid for, so it is handed on whatever happens next.
  const work = await carryOut(withAcceptance(job, acceptance), task.hasUnjudgedWork || wasOverruled).catch(
    (error: unknown) => ({ stop: `The work job broke: ${messageOf(error)}` }),
  );
  return { ...work, acceptance };
}

/** What a person changed with their push to a task's branch. */
export async function listPushedFiles(job: Job): Promise<Work> {
  const { base, head, previousHead } = job.run;
  if (previousHead === null) return {};
  const onBranch = new Set(await changedPaths(job.repo, `${base}...${head}`));
  // After a force push, the commit that was there before may be gone.
  const pushed = await changedPaths(job.repo, `${previousHead}..${head}`).catch(() => [...onBranch]);
  return { touched: pushed.filter((path) => onBranch.has(path)) };
}

import { type ChangedFile, MOST_CHANGED_FILES } from "../change/change.ts";
import { MOST_RESULT_BYTES, type TaskWork } from "../engine/results.ts";
import { findTask, type TaskState } from "../engine/state.ts";
import { withPeopleFiles } from "../engine/tasks.ts";
import { addedSecrets } from "../proof/guard/secrets.ts";
import { Workspace } from "../proof/run/workspace.ts";
import { withLargeContent } from "../system/checkout/large-files.ts";
import { changedFiles, changedPaths, toChange } from "../system/git-change.ts";
import { errorsIn } from "../text/finding.ts";
import type { Job, Work, WorkJob } from "./job.ts";
import { knownSecrets } from "./secrets.ts";
import { type Ending, noProgress, type Progress, setUpFault, TaskLoop } from "./task-loop.ts";
import { withWorkTree } from "./work-tree.ts";

/** Base64 takes a third more, and the rest of the result needs room too. */
const MOST_CHANGE_BYTES = MOST_RESULT_BYTES * 0.65;

export function taskOf({ state, run }: Job): TaskState {
  const task = findTask(state, run.subject);
  if (!task) throw new Error(`The state has no task ${run.subject}.`);
  return task;
}

/** Anyone who can read the repository can download an artifact, so a secret must not get even that far. */
async function pathsWithSecrets(job: Job, changed: ChangedFile[]): Promise<Set<string>> {
  const files = changed.map((file) => ({ ...file, after: file.large ?? file.after }));
  const values = knownSecrets(job);
  const holdsOne = ({ before, after }: ChangedFile): boolean =>
    values.some((value) => after?.includes(value) && !before?.includes(value));
  const found = errorsIn(await addedSecrets(files)).flatMap(({ file }) => file ?? []);
  return new Set([...found, ...files.filter(holdsOne).map(({ path }) => path)]);
}

function workOf(progress: Progress, ending: Ending, made: Pick<TaskWork, "change" | "withheld">): Work {
  const { deferred, ...done } = progress;
  const { stop, isSetUpFault, ...ended } = ending;
  return { stop, isSetUpFault, deferred, task: { ending: "finished", question: null, ...done, ...ended, ...made } };
}

/** Setup that fails only with the earlier work in the tree is that work's doing, and an agent can repair it. */
async function failsAtBaseToo(job: Job): Promise<boolean> {
  const { base, head } = job.run;
  return head === null || (await Workspace.use(job, (workspace) => workspace.setupFailure(base))) !== null;
}

export function workOnTask(job: WorkJob): Promise<Work> {
  const { repo, run } = job;
  return withWorkTree(job, async (tree) => {
    if (tree.setupFailure && (await failsAtBaseToo(job))) {
      // An empty change publishes nothing, so the task's branch stays as it is.
      return workOf(noProgress(), setUpFault(tree.setupFailure), { change: toChange(run.base, []), withheld: [] });
    }
    const loop = new TaskLoop(job, withPeopleFiles(taskOf(job)), tree);
    const ending = await loop.run();
    const files = await withLargeContent(repo, await changedFiles(repo, run.base, await tree.snapshot()));
    const bytes = files.reduce((sum, { after, large }) => sum + ((large ?? after)?.length ?? 0), 0);
    if (bytes > MOST_CHANGE_BYTES || files.length > MOST_CHANGED_FILES) {
      return {
        stop: `The change holds ${Math.round(bytes / 2 ** 20)} MB in ${files.length} files, and the limit is 20 MB and ${MOST_CHANGED_FILES} files. Add build output to .gitignore, or make the task smaller.`,
      };
    }
    const withheld = await pathsWithSecrets(job, files);
    const change = toChange(
      run.base,
      files.filter(({ path }) => !withheld.has(path)),
    );
    return workOf(loop.progress, ending, { change, withheld: [...withheld] });
  });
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

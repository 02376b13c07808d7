import type { ChangedFile } from "../change/change.ts";
import type { TaskState } from "../engine/state.ts";
import { commitChange, toChange } from "../system/git-change.ts";
import { fileMatcher } from "../text/globs.ts";
import { keepableFiles } from "./acceptance.ts";
import type { Job } from "./job.ts";
import { proveTask } from "./task-verdict.ts";

/**
 * For `acceptance: keep`, a proven change with the examiner's files added. They are added last, so that no worker sees
 * them, and only if the whole still passes: no worker could mend a file of theirs that a linter refuses.
 */
export async function withKeptTests(
  job: Job,
  task: TaskState,
  files: ChangedFile[],
): Promise<{ files: ChangedFile[]; note?: string }> {
  const isWorkers = fileMatcher(task.files);
  const changed = new Map(files.map((file) => [file.path, file]));
  const missing = keepableFiles(job, task).filter(({ path, after }) => {
    const present = changed.get(path)?.after;
    return !present || !(isWorkers(path) || after?.equals(present));
  });
  if (missing.length === 0) return { files };
  const leftOut = (why: string): { files: ChangedFile[]; note: string } => ({
    files,
    note: `The acceptance tests are not committed. ${why}`,
  });
  if (task.acceptance?.tests.some(({ isOverruled }) => isOverruled)) return leftOut("A person overruled one of them.");

  const { base } = job.run;
  const whole = [...files.filter(({ path }) => !missing.some((file) => file.path === path)), ...missing];
  const { checks } = await proveTask(job, task, base, await commitChange(job.repo, toChange(base, whole)));
  const failed = checks.find(({ status }) => status === "fail");
  return failed ? leftOut(`With them, ${failed.name} fails: ${failed.reason}`) : { files: whole };
}

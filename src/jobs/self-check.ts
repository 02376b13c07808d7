import { readdir, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { failureReport } from "../change/failure-report.ts";
import { section } from "../documents/task-prompt.ts";
import type { TaskState } from "../engine/state.ts";
import { guard } from "../proof/guard/guard.ts";
import { judgeTask } from "../proof/judge-task.ts";
import { messageOf } from "../system/errors.ts";
import { changedFiles } from "../system/git-change.ts";
import { proofSetting, type WorkJob } from "./job.ts";
import type { WorkTree } from "./work-tree.ts";

// The agent's command only leaves a request, and waits for the job's answer. Files work inside every agent's sandbox,
// and the agent gets neither the job's repository nor its environment.

const MOST_CHECKS = 3;
const POLL_MS = 200;
const SCRIPT = `folder=$(dirname "$0")
: > "$folder/request-$$"
until [ -f "$folder/answer-$$" ] || [ ! -f "$0" ]; do sleep 1; done
cat "$folder/answer-$$"
[ "$(head -n 1 "$folder/answer-$$")" = PASS ]
`;

async function check(job: WorkJob, task: TaskState, tree: WorkTree): Promise<string> {
  const [base, head] = [job.run.base, await tree.peek()];
  // The proof would have to stop the tree's database under the running agent.
  const checks = tree.hasServices()
    ? [await guard({ files: await changedFiles(job.repo, base, head), task, commands: task.verify })]
    : (await judgeTask({ ...proofSetting(job), base, head, task })).checks;
  if (checks.some(({ status }) => status === "fail")) return `FAIL\n${failureReport(checks)}\n`;
  const left = tree.hasServices() ? " While this tree's services run, run the task's commands yourself." : "";
  return `PASS\nPassed: ${checks.map(({ name }) => name).join(", ")}.${left}\n`;
}

/** Serves an agent's requests for the proof and the guard while `use` runs it. `use` gets the prompt's section on them. */
export async function withSelfCheck<T>(
  job: WorkJob,
  task: TaskState,
  tree: WorkTree,
  use: (offer: string) => Promise<T>,
): Promise<T> {
  const folder = await tree.makeFolder();
  const script = join(folder, "check.sh");
  await writeFile(script, SCRIPT);
  const ended = new AbortController();
  const checking = { ...job, signal: AbortSignal.any([job.signal, ended.signal]) };

  async function serve(): Promise<void> {
    for (let count = 0; !ended.signal.aborted; ) {
      await sleep(POLL_MS, undefined, { signal: ended.signal });
      const request = (await readdir(folder)).find((name) => /^request-\d+$/.test(name));
      if (!request) continue;
      await rm(join(folder, request));
      job.log("The agent has asked for the proof and the guard.");
      const answer =
        ++count > MOST_CHECKS
          ? `You have had your ${MOST_CHECKS} checks. Finish, and the work is judged.\n`
          : await check(checking, task, tree).catch((error: unknown) => `The check broke: ${messageOf(error)}\n`);
      // Made afresh, so that a link which the agent left in its place is not followed.
      await writeFile(join(folder, `draft-${count}`), answer, { flag: "wx" });
      await rename(join(folder, `draft-${count}`), join(folder, request.replace("request", "answer")));
    }
  }
  // Without the script, a command that is still waiting ends.
  const serving = serve()
    .catch(() => undefined)
    .then(() => rm(folder, { recursive: true, force: true }));
  try {
    return await use(
      section(
        "Check your work before you finish",
        `Run \`sh '${script}'\` once your own tests pass. It checks your tree's tests, the repository's checks and which files you changed, as the judge will but without any hidden tests or review, and prints what fails. It can take minutes. You may run it ${MOST_CHECKS} times, and what you mend after it costs no attempt.`,
      ),
    );
  } finally {
    ended.abort();
    await serving;
  }
}

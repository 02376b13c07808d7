import type { Rehearsal } from "../change/rehearsal.ts";
import { section } from "../documents/task-prompt.ts";
import { rehearse } from "../proof/rehearse.ts";
import { type Job, proofSetting } from "./job.ts";

export function rehearseBase(job: Job): Promise<Rehearsal> {
  return rehearse({ ...proofSetting(job), base: job.run.base });
}

/** For the planner, which can read the repository but cannot run anything in it. */
export function describeRehearsal({ commands }: Rehearsal): string {
  const lines = commands.map(({ kind, name, command, outcome, seconds }) => {
    const role = kind === "check" ? `the ${name} check` : name;
    return `${role}: \`${command}\` ${outcome} (${seconds} s)`;
  });
  const none = "The config names no setup and no checks, so a verify command has only what is committed.";
  return section(
    "Setup and checks, as they ran just now in another copy. A task's commands run after setup. No task may make a check worse, and none has to mend one that fails already",
    lines.length > 0 ? lines : none,
  );
}

import { checkCommands } from "../documents/config.ts";
import { readBrief } from "../documents/read-brief.ts";
import { readPlan } from "../documents/read-plan.ts";
import { taskPromptValues } from "../documents/task-prompt.ts";
import { ancestorsOf } from "../engine/schedule.ts";
import type { State, TaskState } from "../engine/state.ts";
import { clip } from "../text/visible-text.ts";
import type { WorkJob } from "./job.ts";
import { buildPrompt, resultFormatOf } from "./prompts.ts";

function builtOn({ tasks }: State, task: TaskState): string[] {
  return tasks
    .filter(({ id, kind }) => kind === "auto" && task.depends_on.includes(id))
    .map(({ id, title, status, summary }) => {
      const handoff = status === "dropped" ? "given up, so its work is not there" : clip(summary, 700) || "merged";
      return `${id} (${title}): ${handoff}`;
    });
}

export function decisionsFor({ tasks }: State, task: TaskState): string[] {
  return ancestorsOf(tasks, task)
    .filter(({ kind, answer }) => kind === "decision" && answer !== null)
    .map(
      ({ title, instructions, answer }) =>
        `${title}. Asked: ${clip(instructions, 1000)}\n  Decided: ${clip(answer ?? "", 1000)}`,
    );
}

/** `situation` says what is particular to this process: a segment, a conflict, the last failure. */
export async function taskPrompt(job: WorkJob, task: TaskState, situation: string[]): Promise<string> {
  const { state, config } = job;
  const values = taskPromptValues({
    task,
    criteria: state.criteria,
    brief: readBrief(job.briefText).value?.sections ?? {},
    plan: job.planText ? readPlan(job.planText).value : null,
    checks: checkCommands(config),
    builtOn: builtOn(state, task),
    decisions: decisionsFor(state, task),
    notes: task.notes,
    situation,
    result: await resultFormatOf(job),
  });
  return buildPrompt(job, "task", values);
}

import { inForce } from "../change/acceptance.ts";
import { checkCommands } from "../documents/config.ts";
import { readBrief } from "../documents/read-brief.ts";
import { readPlan } from "../documents/read-plan.ts";
import { proseOfBrief, taskPromptValues } from "../documents/task-prompt.ts";
import { ancestorsOf } from "../engine/schedule.ts";
import type { State, TaskState } from "../engine/state.ts";
import { clip } from "../text/visible-text.ts";
import { suitesOf } from "./acceptance.ts";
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

function judges(job: WorkJob, task: TaskState): string[] {
  const suites = suitesOf(job, task);
  const overruled = suites.flatMap(({ tests }) => tests).filter(({ isOverruled }) => isOverruled);
  const sentences = [
    suites.flatMap(inForce).length > 0 &&
      "Acceptance tests by another agent check the criteria with other inputs. You cannot see them and must not look for them. If one fails you learn its name, and may dispute it.",
    overruled.length > 0 &&
      `A person has overruled these acceptance tests, which no longer run: ${overruled.map(({ id }) => id).join(", ")}.`,
    job.config.review &&
      "A reviewer reads your diff against the criteria and what must be true. What it can point to comes back as a failure.",
  ];
  return sentences.filter((sentence) => sentence !== false);
}

/** `situation` says what is particular to this process: a segment, a conflict, the last failure. */
export async function taskPrompt(job: WorkJob, task: TaskState, situation: string[]): Promise<string> {
  const { state, config } = job;
  const values = taskPromptValues({
    task,
    criteria: state.criteria,
    brief: proseOfBrief(readBrief(job.briefText).value),
    plan: job.planText ? readPlan(job.planText).value : null,
    checks: checkCommands(config),
    judges: judges(job, task),
    builtOn: builtOn(state, task),
    decisions: decisionsFor(state, task),
    notes: task.notes,
    situation,
    result: await resultFormatOf(job),
  });
  return buildPrompt(job, "task", values);
}

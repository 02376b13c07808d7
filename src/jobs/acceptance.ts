import { type Acceptance, acceptanceFor, currentAcceptance, failingIn, sourcesOf } from "../change/acceptance.ts";
import type { ChangedFile } from "../change/change.ts";
import { applyRulings } from "../change/ruling.ts";
import { acceptanceMode } from "../documents/config.ts";
import type { TaskState } from "../engine/state.ts";
import { filesOf } from "../proof/acceptance.ts";
import { belongsToTests } from "../proof/source/roles.ts";
import { paragraphs } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import type { Job } from "./job.ts";

/**
 * The job with its state as the engine will have it after this run: people's rulings applied, and the tests that this
 * run's examiner froze in place. Stored tests come first, because an agent shared the runner that `fresh` is from.
 */
export function withAcceptance<Given extends Job>(job: Given, fresh?: Acceptance): Given {
  const state = structuredClone(job.state);
  applyRulings(state.tasks);
  for (const task of state.tasks) {
    if (acceptanceMode(job.config) === "off") task.acceptance = undefined;
    else if (task.id === job.run.subject) task.acceptance = currentAcceptance(task) ?? fresh;
  }
  return { ...job, state };
}

export function suitesOf({ state }: Job, task: TaskState): Acceptance[] {
  return acceptanceFor(state.tasks, task);
}

/** The examiner's files that may be committed with the task, although the plan does not list them. */
export function keepableFiles({ config }: Job, task: TaskState): ChangedFile[] {
  const acceptance = acceptanceMode(config) === "keep" ? currentAcceptance(task) : undefined;
  return acceptance ? filesOf(acceptance.change).filter(({ path }) => belongsToTests(path)) : [];
}

/** The question for a person when a worker disputes the tests that `failure` names. The log shows those tests. */
export function disputeOf(job: Job, task: TaskState, failure: string | null, argument: string): string {
  const suites = suitesOf(job, task);
  const disputed = failingIn(failure ?? task.instructions, suites);
  if (disputed.length === 0) return argument;
  for (const test of disputed) {
    const sources = sourcesOf(test, suites).map(({ path, text }) => `${path}:\n${text}`);
    job.log(paragraphs(`The disputed test ${test.id} runs: ${test.command}`, ...sources));
  }
  const names = disputed.map(({ id, criterion }) => `${id} (${criterion})`).join(", ");
  return paragraphs(
    `The work fails acceptance tests that the agent cannot see: ${names}. It says:`,
    clip(argument, 2000),
    "The run's log shows the tests. Answer `overrule` to set them aside, or name one after that word. " +
      "Any other answer leaves them in force, and goes to the next agent.",
  );
}

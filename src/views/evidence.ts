import { acceptanceFor, currentAcceptance, sourcesOf } from "../change/acceptance.ts";
import { testsInDoubt } from "../change/ruling.ts";
import type { State, TaskState } from "../engine/state.ts";
import { code, codeBlock, inline } from "../text/escape.ts";
import { count, details, paragraphs } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";

const MOST_SHOWN = 4;
const SOURCE_LENGTH = 5000;

/** How many acceptance tests a task has, and what became of the others. */
export function acceptanceLine(task: TaskState): string {
  const acceptance = currentAcceptance(task);
  if (!acceptance) return "";
  const { tests, note } = acceptance;
  const overruled = tests.filter(({ isOverruled }) => isOverruled).map(({ id }) => id);
  const sentences = [
    tests.length > 0
      ? `A separate agent wrote ${count(tests.length, "acceptance test")} before the work began.`
      : "This task has no acceptance tests.",
    overruled.length > 0 ? `A person overruled ${overruled.join(", ")}.` : "",
    note,
  ];
  return inline(sentences.join(" "));
}

/** The tests that a task last failed, so that a person can rule on them. No worker is shown a pull request. */
export function doubtedTests({ tasks }: State, task: TaskState): string {
  const suites = acceptanceFor(tasks, task);
  const blocks = testsInDoubt(tasks, task)
    .slice(0, MOST_SHOWN)
    .map((test) => {
      const sources = sourcesOf(test, suites).map(({ path, text }) => `${path}\n\n${text}`);
      const body = paragraphs(code(clip(test.command, 300)), codeBlock(clip(paragraphs(...sources), SOURCE_LENGTH)));
      return details(`The acceptance test ${inline(test.id)}, which this work fails`, body);
    });
  return paragraphs(...blocks);
}

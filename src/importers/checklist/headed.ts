import type { Task } from "../../documents/plan.ts";
import type { Line } from "../../text/lines.ts";
import { newStep, type Outline } from "../outline.ts";
import { checksIn, verifyCommands } from "../text/commands.ts";
import { blocksNamed, fieldOf, textOf } from "../text/markdown.ts";
import { listedPaths, pathsIn } from "../text/paths.ts";
import { placeIn, type Source } from "../text/source.ts";
import { FILES_FIELD, needsIn, VERIFY_FIELD } from "./fields.ts";
import { ancestorsOf, boxOf, type Item, idPattern, isDone, itemsOf } from "./items.ts";
import { layOut, linesOf, type StepLeaf } from "./layout.ts";

const STEP_HEADING =
  /^[^\p{L}\d]{0,6}(?:step|task|steg|schritt|paso|tarea|tâche|任务|步骤|タスク|ステップ) ?(T?\d{1,4}(?:\.\d{1,4}){0,3}[a-z]?)(?![\p{L}\d]) ?[.:：)–—-]? ?/iu;
const STEP_ID = idPattern(String.raw`T?\d{1,4}(?:\.\d{1,4}){0,3}[a-z]?`);

/** A step with a heading of its own is about a commit's worth of work. */
const WEIGHT = 3;

/** The innermost headings of the shape `Step 2: title` or `Task 2: title`. */
export function stepHeadings(source: Source): Item[] {
  const headings = itemsOf(source.lines, STEP_ID).filter(({ line, title }) => line.heading && STEP_HEADING.test(title));
  const parents = new Set(headings.flatMap(ancestorsOf));
  return headings.filter((item) => !parents.has(item));
}

export function headedLeaves(source: Source): StepLeaf[] {
  return stepHeadings(source).map((item) => {
    const [label = "", id = ""] = STEP_HEADING.exec(item.title) ?? [];
    const lines = linesOf(source, item).slice(1);
    const field = (name: RegExp): Line[] => [
      ...fieldOf(lines, name),
      ...blocksNamed(lines, name).flatMap((block) => block.lines),
    ];
    const files = field(FILES_FIELD);
    const verify = field(/^(verify|verification|verify command|validation)$/);
    const boxes = lines.flatMap((line) => boxOf(line) ?? []);
    const step = newStep({
      id,
      title: item.title.slice(label.length) || item.title,
      done:
        isDone(item) ||
        /[✅✓✔]|[([](done|completed?)[)\]]/iu.test(item.title) ||
        (boxes.length > 0 && boxes.every(isDone)),
      source: placeIn(source, item.line),
      text: textOf(lines),
      files: files.length > 0 ? listedPaths(files.map(({ text }) => text)) : pathsIn([item.line, ...lines]),
      verify: verify.length > 0 ? verifyCommands(verify) : checksIn(fieldOf(lines, VERIFY_FIELD)),
      needs: needsIn(source, lines, STEP_ID),
    });
    return { item, step, weight: WEIGHT };
  });
}

/** A task stops for a person if any of its steps would, and is skipped only if all of them may be. */
function onFailure(policies: string[]): Task["on_failure"] {
  if (policies.some((policy) => /^\W*(escalate|stop|ask)/i.test(policy))) return "escalate";
  return policies.every((policy) => /^\W*skip/i.test(policy)) ? "skip" : "retry";
}

/** Reads a plan whose steps are headings. */
export function readHeadedSteps(source: Source): Outline {
  const leaves = headedLeaves(source);
  const policies = new Map(
    leaves.map(({ item, step }) => [step, textOf(fieldOf(linesOf(source, item), /^on.failure$/))]),
  );
  const outline = layOut(source, leaves);
  for (const group of outline.groups)
    group.settings.on_failure = onFailure(group.steps.map((step) => policies.get(step) ?? ""));
  return outline;
}

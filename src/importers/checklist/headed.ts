import type { Task } from "../../documents/plan.ts";
import { paragraphs } from "../../text/layout.ts";
import type { Line } from "../../text/lines.ts";
import { newGroup, newStep } from "../outline.ts";
import { checksIn, verifyCommands } from "../text/commands.ts";
import { blocksNamed, blocksOf, fieldOf, headingName, textOf, withHeadings } from "../text/markdown.ts";
import { pathsIn } from "../text/paths.ts";
import { bodyOf, placeIn, type Source } from "../text/source.ts";
import { type Leaf, PHASE, WHOLE_TASK } from "./batches.ts";
import { filesListedIn, isManual, needsIn, requirementLabelsIn } from "./fields.ts";
import { ancestorsOf, boxOf, type Item, idPattern, isDone, itemsOf } from "./items.ts";
import { type ListOutline, layOut, linesOf } from "./layout.ts";

const NUMBER = String.raw`T?\d{1,4}(?:\.\d{1,4}){0,3}[a-z]?`;
const STEP_ID = idPattern(NUMBER);
const headingFor = (words: string): RegExp =>
  new RegExp(String.raw`^[^\p{L}\d]{0,6}(?:${words}) ?(${NUMBER})(?![\p{L}\d]) ?[.:：)–—-]? ?`, "iu");
export const TASK_HEADING = headingFor("task|任务|タスク");
const STEP_HEADING = headingFor("step|task|steg|schritt|paso|tarea|tâche|任务|步骤|タスク|ステップ");
const NUMBERED_HEADING = /^(\d{1,3}(?:\.\d{1,3})+|\d{1,3}(?=[.)]))[.)]? /;
/** Under any other heading, numbered ones may as well be problems, options or chapters. */
const HOLDS_STEPS =
  /^((proposed|required|planned|code) )?(changes|steps|tasks|plan|implementation( (steps|plan|tasks))?)$/;
const CLOSING =
  /^((final|manual|automated) )?(checks|verification|validation|testing|test plan|qa|done when)( (checklist|steps|plan))?$|^(final|review) checklist$/;
const VERIFY = /^(verify|verification|verify command|validation)$/;

/** A step with a heading of its own is about a commit's worth of work. */
const WEIGHT = 3;

function innermost(headings: Item[]): Item[] {
  const parents = new Set(headings.flatMap(ancestorsOf));
  return headings.filter((item) => !parents.has(item));
}

function headingsIn(source: Source): Item[] {
  return itemsOf(source.lines, STEP_ID).filter(({ line }) => line.heading);
}

export function headingsLike(source: Source, shape: RegExp): Item[] {
  return innermost(headingsIn(source).filter(({ title }) => shape.test(title)));
}

/** The innermost headings of the shape `Step 2: title` or `Task 2: title`. */
export function stepHeadings(source: Source): Item[] {
  return headingsLike(source, STEP_HEADING);
}

/** Two or more phases, or numbered headings in a phase or under one such as "Changes". */
export function partHeadings(source: Source): Item[] {
  const isPart = ({ title, parent }: Item): boolean =>
    (PHASE.test(title) && title !== source.title) ||
    (NUMBERED_HEADING.test(title) &&
      parent !== undefined &&
      (PHASE.test(parent.title) || HOLDS_STEPS.test(headingName(parent.title))));
  const parts = innermost(headingsIn(source).filter(isPart));
  return parts.length > 1 ? parts : [];
}

/** Whether a heading is that of the checks which follow the work. */
export function isClosingHeading(title: string): boolean {
  return CLOSING.test(headingName(title));
}

function labelOf({ title, parent }: Item): { id: string; rest: string } {
  const [label = "", id = ""] = STEP_HEADING.exec(title) ?? PHASE.exec(title) ?? NUMBERED_HEADING.exec(title) ?? [];
  // Each phase may count from 1.
  const phase = /^\d+[.)] /.test(title) ? PHASE.exec(parent?.title ?? "")?.[1] : undefined;
  return { id: phase ? `${phase}.${id}` : id, rest: title.slice(label.length).replace(/^[\s.:：–—-]+/, "") || title };
}

export function headedLeaves(source: Source, headings = stepHeadings(source)): Leaf[] {
  return headings.map((item) => {
    const { id, rest: title } = labelOf(item);
    const lines = linesOf(source, item).slice(1);
    const files = filesListedIn(lines);
    const verify: Line[] = [...fieldOf(lines, VERIFY), ...blocksNamed(lines, VERIFY).flatMap((block) => block.lines)];
    const boxes = lines.flatMap((line) => boxOf(line) ?? []);
    const step = newStep({
      id,
      title,
      kind: isManual(title) ? "human-verify" : "auto",
      done:
        isDone(item) ||
        /[✅✓✔]|[([](done|completed?)[)\]]/iu.test(item.title) ||
        (boxes.length > 0 && boxes.every(isDone)),
      source: placeIn(source, item.line),
      text: textOf(lines),
      files: files.length > 0 ? files : pathsIn([item.line, ...lines]),
      verify: verify.length > 0 ? verifyCommands(verify) : checksIn(lines),
      needs: needsIn(source, lines, STEP_ID),
      serves: requirementLabelsIn([item.line, ...lines]),
    });
    return { item, step, weight: PHASE.test(item.title) ? WHOLE_TASK : WEIGHT };
  });
}

/** A task stops for a person if any of its steps would, and is skipped only if all of them may be. */
function onFailure(policies: string[]): Task["on_failure"] {
  if (policies.some((policy) => /^\W*(escalate|stop|ask)/i.test(policy))) return "escalate";
  return policies.every((policy) => /^\W*skip/i.test(policy)) ? "skip" : "retry";
}

/** The checks after the steps go to the last task, and those that are done by hand to a checkpoint after it. */
function addClosingChecks(source: Source, { groups }: ListOutline): void {
  const last = groups.findLast(({ steps }) => steps.some(({ kind, done }) => kind === "auto" && !done));
  const after = bodyOf(source).filter(({ number }) => number > (groups.at(-1)?.lines.at(-1)?.number ?? 0));
  const manual = blocksOf(after, isManual);
  const byHand = new Set(withHeadings(manual));
  const checks = blocksOf(after, isClosingHeading)
    .flatMap(({ lines }) => lines)
    .filter((line) => !byHand.has(line));
  if (!last) return;
  last.settings.verify = checksIn(checks);
  if (textOf(checks)) last.instructions = paragraphs(last.instructions, "**When every step is done**", textOf(checks));
  for (const { head, title, lines } of manual) {
    const checkpoint = { title, source: placeIn(source, head), steps: [], instructions: textOf(lines), inOrder: true };
    groups.push({ ...newGroup({ ...checkpoint, settings: { kind: "human-verify" } }), lines });
  }
}

/** Reads a plan whose steps are headings. */
export function readHeadedSteps(source: Source, headings: Item[], { isEachATask = false } = {}): ListOutline {
  const leaves = headedLeaves(source, headings).map((leaf) => (isEachATask ? { ...leaf, weight: WHOLE_TASK } : leaf));
  const policies = new Map(
    leaves.map(({ item, step }) => [step, textOf(fieldOf(linesOf(source, item), /^on.failure$/))]),
  );
  const outline = layOut(source, leaves);
  for (const group of outline.groups)
    group.settings.on_failure = onFailure(group.steps.map((step) => policies.get(step) ?? ""));
  addClosingChecks(source, outline);
  return outline;
}

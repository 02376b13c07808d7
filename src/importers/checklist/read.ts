import { type Finding, quoted } from "../../text/finding.ts";
import { keyOf, newStep, warningIn } from "../outline.ts";
import { checksIn, verifyCommands } from "../text/commands.ts";
import { stretchesOf, unique } from "../text/lists.ts";
import { fieldOf, textOf } from "../text/markdown.ts";
import { pathsIn } from "../text/paths.ts";
import { placeIn, type Source } from "../text/source.ts";
import type { Leaf } from "./batches.ts";
import { filesListedIn, isManual, needsIn, requirementLabelsIn, VERIFY_FIELD } from "./fields.ts";
import { ancestorsOf, boxOf, type Item, isDone, itemsOf } from "./items.ts";
import { type ListOutline, layOut, linesOf, type PlacedGroup } from "./layout.ts";

const MAKES_SOMETHING = /^\W*(add|write|create|implement|update|fix|document)\b/i;

function leafOf(source: Source, item: Item, fallbackId: string, ids: RegExp): Leaf {
  const lines = linesOf(source, item);
  const parents = ancestorsOf(item).filter(({ mark }) => mark !== null);
  const withParents = [...parents.map(({ line }) => line), ...lines];
  const listed = filesListedIn(lines);
  const isForPerson = isManual(item.title) || (isManual(item.parent?.title ?? "") && !MAKES_SOMETHING.test(item.title));
  const step = newStep({
    id: item.id || fallbackId,
    title: item.title.replace(/^((\[(P|US ?\d+)\]|\(P\)) ?)+/i, "").replace(/ ?\(ACs?\b[^()]*\)$/, ""),
    kind: isForPerson ? "human-verify" : "auto",
    done: isDone(item),
    parallel: /\[P\]|\s\(P\)/i.test(item.line.text),
    source: placeIn(source, item.line),
    text: textOf(lines),
    files: listed.length > 0 ? listed : pathsIn(withParents),
    verify: unique([...verifyCommands(fieldOf(lines, VERIFY_FIELD)), ...checksIn(lines)]),
    needs: item.id ? needsIn(source, withParents, ids) : [],
    serves: requirementLabelsIn([...ancestorsOf(item).map(({ line }) => line), ...lines]),
  });
  const details = lines.slice(1).filter(({ text }) => /^ *- /.test(text)).length;
  return { item, step, weight: 1 + Math.min(details, 6) / 2 };
}

/** List items that start with an id which no checkbox has: most likely steps whose box was mistyped. */
function idsWithoutCheckbox(source: Source, items: Item[], ids: RegExp): Finding[] {
  const known = new Set(items.map(({ id }) => keyOf(id)));
  const boxed = new Set(items.map(({ line }) => line));
  return source.lines.flatMap((line) => {
    const rest =
      line.kind === "text" && !boxed.has(line) ? /^- (?:\[.{0,8}?\] )?(.{1,60})/u.exec(line.text)?.[1] : undefined;
    const id = ids.exec(rest ?? "")?.[1];
    // `T004-T012` in a note names steps that exist.
    if (!id || known.has(keyOf(id)) || known.has(keyOf(id.split("-")[0] ?? ""))) return [];
    const message = `${quoted(id)} has no checkbox, so it was kept as text and is not a step. Start it with "- [ ]".`;
    return warningIn(placeIn(source, line), "no-checkbox", message);
  });
}

/** One warning for each run of checkboxes that have no id, and stand neither above nor below one that has. */
function withoutId(source: Source, boxes: Item[], parents: Set<Item>): Finding[] {
  const isStray = (item: Item): boolean => !item.id && !parents.has(item) && !ancestorsOf(item).some(({ id }) => id);
  return stretchesOf(boxes, (item) => isStray(item) && (item.parent ?? true))
    .filter(([item]) => isStray(item))
    .map((run) => {
      const count = run.length === 1 ? "This checkbox has" : `${run.length} checkboxes from here on have`;
      const message = `${count} no id, unlike the steps, and will be kept as text. Give an id to any that is a step.`;
      return warningIn(placeIn(source, run[0].line), "no-id", message);
    });
}

function shownAsCode(source: Source): Finding[] {
  const message =
    "This checkbox is indented so far that it is shown as code, and is no step. Indent it less if it is one.";
  return source.lines
    .filter((line) => line.shownAs === "indented-code" && boxOf({ ...line, shownAs: undefined }))
    .map((line) => warningIn(placeIn(source, line), "shown-as-code", message));
}

/** The commands of a group's own checkpoints that are still open. */
function checksOf({ steps, lines }: PlacedGroup): string[] {
  const inSteps = new Set(steps.map(({ source }) => source.line));
  const notes = lines.filter(({ number }) => !inSteps.has(number));
  return checksIn(fieldOf(notes, VERIFY_FIELD).filter(({ text }) => !/^ *- \[x\]/i.test(text)));
}

interface ChecklistShape {
  ids: RegExp;
  /** Whether a checkbox needs an id to be a step. */
  needsId: boolean;
  /** Checkboxes that are no steps, and that the format expects. */
  isAside?: (item: Item) => boolean;
}

/** Reads any list of checkboxes. The steps are its leaves. */
export function readChecklist(source: Source, { ids, needsId, isAside }: ChecklistShape): ListOutline {
  const boxes = itemsOf(source.lines, ids).filter((item) => item.mark !== null && !isAside?.(item));
  const candidates = boxes.filter(({ id, title }) => id || (!needsId && title));
  // Among steps that have ids, a number by position could repeat one, so the line stands in.
  const hasIds = candidates.some(({ id }) => id);
  const parents = new Set(candidates.flatMap(ancestorsOf));
  const leaves = candidates
    .filter((item) => !parents.has(item))
    .map((item, index) => leafOf(source, item, hasIds ? `L${item.line.number}` : String(index + 1), ids));
  const outline = layOut(source, leaves);
  for (const group of outline.groups) group.settings.verify = checksOf(group);
  const idFindings = needsId ? [...withoutId(source, boxes, parents), ...idsWithoutCheckbox(source, boxes, ids)] : [];
  return {
    ...outline,
    findings: [...shownAsCode(source), ...idFindings],
  };
}

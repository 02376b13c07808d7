import { type Finding, quoted } from "../../documents/finding.ts";
import type { Line } from "../../documents/text/lines.ts";
import { keyOf, newStep, type Outline, type Reference, referenceTo, warningIn } from "../outline.ts";
import { checksIn, verifyCommands } from "../text/commands.ts";
import { runsOf, unique } from "../text/lists.ts";
import { fieldOf, LINE_LENGTH, textOf } from "../text/markdown.ts";
import { listedPaths, pathsIn } from "../text/paths.ts";
import { placeIn, type Source } from "../text/source.ts";
import { ancestorsOf, type Item, isDone, itemsOf } from "./items.ts";
import { layOut, linesOf, type PlacedGroup, type StepLeaf } from "./layout.ts";

export const FILES_FIELD = /^((target |affected |key )?files?( to \w+| modified| changed)?|対象ファイル|文件|파일)$/;
export const VERIFY_FIELD =
  /^(verify|verification|verify command|validate|validation|checks?|checkpoints?|independent test)$/;

const DEPENDS =
  /\b(?:depends? (?:up)?on|depends|dependenc(?:y|ies)|deps|blocked by|requires|after)\b[:*_ ]{1,5}|(?:依赖|依存)[:： ]{0,2}/gi;

/** The ids straight after "depends on". An id elsewhere in a sentence is only a mention. */
export function needsIn(source: Source, lines: Line[], ids: RegExp): Reference[] {
  return lines.flatMap((line) => {
    const text = line.kind === "text" ? line.text.slice(0, LINE_LENGTH) : "";
    return [...text.matchAll(DEPENDS)].flatMap(({ 0: phrase, index }) => {
      const words = text.slice(index + phrase.length, index + 200).split(/[\s,、，&+–]+|-(?=[A-Z]\d)/);
      const listed = words.filter((word) => !/^(and|tasks?|steps?|-|)$/i.test(word));
      const found = listed.map((word) => ids.exec(`${word.replace(/[)_.;*\]]{1,4}$/, "")}:`)?.[1]);
      const run = found.slice(0, found.includes(undefined) ? found.indexOf(undefined) : undefined);
      // "Requires 3.11" and "after 2 tries" name no step.
      const isLoose = /^(requires|after)/i.test(phrase) || !/[:：]|on|by/i.test(phrase);
      return run.flatMap((id) => (id && !(isLoose && /^\d/.test(id)) ? referenceTo(id, placeIn(source, line)) : []));
    });
  });
}

function servedBy(lines: Line[]): string[] {
  const listed = fieldOf(lines, /^(requirements?|validates|要件|需求|요구사항)$/).map(({ text }) =>
    text.slice(0, LINE_LENGTH),
  );
  const named = textOf(lines).match(/\b(US ?\d{1,3}|(FR|SC|AC)-?\d{1,4})\b/g) ?? [];
  return unique(
    [...(listed.join(" ").match(/\b\d{1,3}(\.\d{1,3})?\b/g) ?? []), ...named].map((label) =>
      keyOf(label.replace(" ", "")),
    ),
  );
}

function leafOf(source: Source, item: Item, fallbackId: string, ids: RegExp): StepLeaf {
  const lines = linesOf(source, item);
  const parents = ancestorsOf(item).filter(({ mark }) => mark !== null);
  const withParents = [...parents.map(({ line }) => line), ...lines];
  const listed = listedPaths(fieldOf(lines, FILES_FIELD).map(({ text }) => text));
  const step = newStep({
    id: item.id || fallbackId,
    title: item.title.replace(/^((\[(P|US ?\d+)\]|\(P\)) ?)+/i, ""),
    done: isDone(item),
    parallel: /\[P\]|\s\(P\)/i.test(item.line.text),
    source: placeIn(source, item.line),
    text: textOf(lines),
    files: listed.length > 0 ? listed : pathsIn(withParents),
    verify: unique([...verifyCommands(fieldOf(lines, VERIFY_FIELD)), ...checksIn(lines)]),
    needs: item.id ? needsIn(source, withParents, ids) : [],
    serves: servedBy(lines),
  });
  const details = lines.slice(1).filter(({ text }) => /^ *- /.test(text)).length;
  return { item, step, weight: 1 + Math.min(details, 6) / 2 };
}

/** List items that start with an id which no checkbox has: most likely steps whose box was mistyped. */
function unboxed(source: Source, items: Item[], ids: RegExp): Finding[] {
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

export interface ChecklistShape {
  ids: RegExp;
  /** Whether a checkbox needs an id to be a step. */
  needsId: boolean;
  /** Checkboxes that are no steps, and that the format expects. */
  isAside?: (item: Item) => boolean;
}

/** Reads any list of checkboxes. The steps are its leaves. */
export function readChecklist(
  source: Source,
  { ids, needsId, isAside }: ChecklistShape,
): Outline & { groups: PlacedGroup[] } {
  const boxes = itemsOf(source.lines, ids).filter((item) => item.mark !== null && !isAside?.(item));
  const candidates = boxes.filter(({ id, title }) => id || (!needsId && title));
  // Among steps that have ids, a number by position could repeat one, so the line stands in.
  const hasIds = candidates.some(({ id }) => id);
  const parents = new Set(candidates.flatMap(ancestorsOf));
  const leaves = candidates
    .filter((item) => !parents.has(item))
    .map((item, index) => leafOf(source, item, hasIds ? `L${item.line.number}` : String(index + 1), ids));
  const isStray = (item: Item): boolean =>
    needsId && !item.id && !parents.has(item) && !ancestorsOf(item).some(({ id }) => id);
  const strays = runsOf(boxes, (item) => isStray(item) && (item.parent ?? true))
    .filter(([item]) => isStray(item))
    .map((run) => {
      const count = run.length === 1 ? "This checkbox has" : `${run.length} checkboxes from here on have`;
      const message = `${count} no id, unlike the steps, and will be kept as text. Give an id to any that is a step.`;
      return warningIn(placeIn(source, run[0].line), "no-id", message);
    });
  const outline = layOut(source, leaves);
  for (const group of outline.groups) {
    const inSteps = new Set(group.steps.map(({ source: { line } }) => line));
    const notes = group.lines.filter(({ number }) => !inSteps.has(number));
    const checks = fieldOf(notes, VERIFY_FIELD).filter(({ text }) => !/^ *- \[x\]/i.test(text));
    group.settings.verify = checksIn(checks);
  }
  return { ...outline, findings: [...strays, ...(needsId ? unboxed(source, boxes, ids) : [])] };
}

import { paragraphs } from "../../text/layout.ts";
import type { Line } from "../../text/lines.ts";
import { checkCount } from "../failure.ts";
import { type Group, keyOf, newGroup, type Outline } from "../outline.ts";
import { unique } from "../text/lists.ts";
import { headingName, textOf, titleOf } from "../text/markdown.ts";
import { bodyOf, placeIn, type Source } from "../text/source.ts";
import { type Batch, batchesOf, type Leaf, PHASE } from "./batches.ts";
import { ancestorsOf, boxOf, type Item, isDone } from "./items.ts";

/** A group, with the lines of the file that it stands for. */
export interface PlacedGroup extends Group {
  lines: Line[];
}

export interface ListOutline extends Outline {
  groups: PlacedGroup[];
}

export function linesOf({ lines }: Source, { line, end }: Item): Line[] {
  return lines.slice(line.number - 1, end);
}

function withPlainBox(line: Line): Line {
  const box = line.heading ? null : boxOf(line);
  if (!box || line.text.length > 2000) return line;
  const mark = isDone({ mark: box.mark }) ? "x" : box.mark.replace("☐", "") || " ";
  const indent = /^ */.exec(line.text)?.[0];
  return { ...line, text: `${indent}- [${mark}] ${box.rest}${box.isOptional ? " (optional)" : ""}` };
}

/** `planTitle` is empty unless the batch is the whole plan. */
function titleFor({ leaves, under, isWhole }: Batch, planTitle: string): string {
  const first = leaves[0]?.step;
  const last = leaves.at(-1)?.step;
  if (under && isWhole) {
    const isLabel = /^(implementation|my|proposed|tasks?|subtasks|steps|changes|plan|to ?dos?|checklist|list| )+$/;
    const title = isLabel.test(headingName(under.title)) ? planTitle : under.title;
    if (title) return title;
  }
  if (under && first?.kind === "auto" && PHASE.test(under.title))
    return `${under.title} (${unique([first?.id, last?.id]).join(" to ")})`;
  return leaves.length === 1 ? (first?.title ?? "") : `${first?.title.slice(0, 80)}, and ${leaves.length - 1} more`;
}

function namesOf({ leaves }: Batch): string[] {
  return unique(leaves.flatMap(({ item }) => ancestorsOf(item))).flatMap(({ id, title }) => {
    const phase = PHASE.exec(title)?.[1];
    const number = id || /^(\d{1,3}(?:\.\d{1,3})*)[. ]/.exec(title)?.[1];
    return [phase && `phase ${keyOf(phase)}`, number && keyOf(number)].flatMap((name) => name || []);
  });
}

/** A heading or parent, and the few lines that stand between it and the first item under it. */
function leadOf({ lines }: Source, { line: { number } }: Item, firstStepLine: number): string {
  const lead = lines.slice(number - 1, Math.min(firstStepLine - 1, number + 20));
  const next = lead.findIndex((line, index) => index > 0 && (line.heading ?? boxOf(line)));
  return textOf(next < 0 ? lead : lead.slice(0, next));
}

/** Shares a file's lines out among its groups. What belongs to none becomes the plan's overview or its strategy. */
export function layOut(source: Source, leaves: Leaf[]): ListOutline {
  const isOwn = (item: Item): boolean => item.line.heading?.level !== 1 || item.title !== source.title;
  const firstStepUnder = new Map<Item, number>();
  const lastStepUnder = new Map<Item, Item>();
  for (const { item } of leaves) {
    for (const ancestor of ancestorsOf(item)) {
      if (!firstStepUnder.has(ancestor)) firstStepUnder.set(ancestor, item.line.number);
      lastStepUnder.set(ancestor, item);
    }
  }
  const title = source.title.replace(/^(implementation )?(tasks?( ?list)?|plan)\b ?([:：–—-] ?|$)/i, "");
  const batches = batchesOf(leaves);
  checkCount(source.path, batches.length, "tasks");
  const groups = batches.flatMap((batch) => {
    const first = batch.leaves[0]?.item;
    const last = batch.leaves.at(-1)?.item;
    if (!first || !last) return [];
    const around = ancestorsOf(first).filter(isOwn);
    const opened = around.find((item) => firstStepUnder.get(item) === first.line.number) ?? first;
    const closed = ancestorsOf(last).filter((item) => isOwn(item) && lastStepUnder.get(item) === last);
    const end = Math.max(last.end, ...closed.map((item) => item.end));
    const lines = source.lines.slice(opened.line.number - 1, end);
    // A later part of a group repeats the group's heading and purpose.
    const leads = around
      .filter((item) => item.line.number < opened.line.number)
      .map((item) => leadOf(source, item, firstStepUnder.get(item) ?? 0));
    const group = newGroup({
      names: namesOf(batch),
      title: titleOf(titleFor(batch, batches.length === 1 ? title : "")),
      source: placeIn(source, opened.line),
      steps: batch.leaves.map(({ step }) => step),
      instructions: paragraphs(...leads, textOf(lines.map(withPlainBox))),
      inOrder: true,
    });
    return { ...group, lines };
  });
  const claimed = new Set(groups.flatMap(({ lines }) => lines));
  const start = groups[0]?.source.line ?? 0;
  const rest = bodyOf(source).filter((line) => !claimed.has(line));
  return {
    title,
    overview: textOf(rest.filter(({ number }) => number < start)),
    strategy: textOf(rest.filter(({ number }) => number > start)),
    groups,
    findings: [],
  };
}

import { indentOf, type Line } from "../../text/lines.ts";
import { keyOf } from "../outline.ts";
import { LINE_LENGTH, titleOf } from "../text/markdown.ts";

/** A heading or a checkbox, and the lines that it governs. */
export interface Item {
  line: Line;
  /** The number of its last line. */
  end: number;
  /** Empty if it has none. */
  id: string;
  title: string;
  /** What stands between the brackets; null for a heading. */
  mark: string | null;
  parent: Item | undefined;
}

/** Captures the mark in brackets, or a ballot box, and then the `*` of an optional step. `[x](…)` is a link. */
const BOX =
  /^ *(?:- |\d{1,4}[.)] +)?(?:\*\*|~~)?(?:\[ {0,2}([xXхХ×✓✔✅~!/>?-]?)\ufe0f? {0,2}\](?![(:[]\S*[)/])|([☐☑☒]))(\\?\*(?!\*))? */u;
/** The emphasis and punctuation that close an id. Text in another script needs no space before it. */
const ID_END = String.raw`(?:\*\*|[\x60*\])])?(?:[.:：)、]|\s[-–—])?(?:\*\*|~~)?(?=\s|$|[^\0-\x7f]|(?<=[\]:*]))`;
const DEEPEST = 12;

/** Matches an id of some shape at the start of an item, however it is set off: `**T1**:`, `[P1.2]`, `Task 3.` */
export function idPattern(shape: string): RegExp {
  return new RegExp(
    String.raw`^(?:\[P\] )?(?:~~|\*\*|[\x60*[(]){0,3}(?:[Tt]ask |TASK )?(${shape})(?![.-]?[\dA-Za-z])${ID_END}`,
  );
}

/** `3.` and `3.1`, but not the `3` of "3 retries". */
export const NUMBER_ID = idPattern(
  String.raw`\d{1,4}[a-zA-Z]?(?:\.(?:\d{1,4}[a-zA-Z]?|[a-zA-Z](?=\W))){1,5}|\d{1,4}[a-z]?(?=[.:)：、]|\*\*)`,
);

export function isDone({ mark }: Pick<Item, "mark">): boolean {
  return /[xXхХ×✓✔✅☑☒]/u.test(mark ?? "");
}

export function boxOf({
  kind,
  text,
  heading,
  shownAs,
}: Line): { mark: string; rest: string; isOptional: boolean } | null {
  const box = kind === "text" && !shownAs ? BOX.exec(heading?.title ?? text) : null;
  if (!box) return null;
  const rest = (heading?.title ?? text).slice(box[0].length, LINE_LENGTH);
  return { mark: box[1] ?? box[2] ?? "", rest, isOptional: box[3] !== undefined };
}

/** Whether a line still belongs to an item above it. */
function holds(open: Item, line: Line, previous: Line | undefined): boolean {
  const level = open.line.heading?.level;
  if (level) return !line.heading || line.heading.level > level;
  if (line.heading) return false;
  if (line.kind !== "text" || !line.text.trim() || indentOf(line.text) > indentOf(open.line.text) + 1) return true;
  if (boxOf(line)) return false;
  // Text that wraps, and details that were typed without indentation.
  const isDetail = indentOf(line.text) > indentOf(open.line.text) || /^ *- _/.test(line.text);
  return isDetail || (Boolean(previous?.text.trim()) && !/^ *([-*>|]|\d+\. )/.test(line.text));
}

/** The headings and checkboxes of a file. Indentation shows which belongs to which, and so do numbers: 2.1 is part of 2. */
export function itemsOf(lines: Line[], ids: RegExp): Item[] {
  const items: Item[] = [];
  const open: Item[] = [];
  const numbered = new Map<string, Item>();
  for (const [index, line] of lines.entries()) {
    for (let last = open.at(-1); last && !holds(last, line, lines[index - 1]); last = open.at(-1)) open.pop();
    if (line.text.trim()) for (const item of open) item.end = line.number;
    const box = boxOf(line);
    if ((!box && !line.heading) || open.length >= DEEPEST) continue;
    const [label = "", id = ""] = (box && ids.exec(box.rest)) ?? [];
    const numberedParent = numbered.get(keyOf(id.slice(0, Math.max(0, id.lastIndexOf(".")))));
    const isFlushChild = numberedParent !== undefined && (numberedParent.parent === open.at(-1) || !open.at(-1)?.id);
    const title = titleOf(box ? box.rest.slice(label.length) : (line.heading?.title ?? ""));
    const item = {
      line,
      end: line.number,
      id,
      title,
      mark: box?.mark ?? null,
      parent: isFlushChild ? numberedParent : open.at(-1),
    };
    if (id) numbered.set(keyOf(id), item);
    if (!box && (line.heading?.level ?? 0) <= 2) numbered.clear();
    items.push(item);
    open.push(item);
  }
  return items;
}

/** The items around one, outermost first. */
export function ancestorsOf({ parent }: Item): Item[] {
  return parent ? [...ancestorsOf(parent), parent] : [];
}

/** Whether ids of this shape are how the list is numbered, and not a chance start of a sentence or two. */
export function isNumberedBy(lines: Line[], ids: RegExp): boolean {
  const boxes = lines.flatMap((line) => boxOf(line) ?? []);
  const count = boxes.filter(({ rest }) => ids.test(rest)).length;
  const outermost = lines.filter((line) => !line.text.startsWith(" ") && boxOf(line)).length;
  return count > 0 && (count >= (outermost > 8 ? 3 : 2) || count === (outermost || boxes.length));
}

import { infoOf, isBlank, type Line } from "../text/lines.ts";
import type { Section } from "../text/sections.ts";
import { looseName } from "../text/suggest.ts";
import type { PlanKey } from "./layouts.ts";
import { taskSettingsSchema } from "./plan.ts";

export interface TaskLabel {
  id: string;
  title: string;
}

/** A task's heading and the lines under it. `label` is null if the heading has no id. */
export interface TaskBlock {
  line: number;
  label: TaskLabel | null;
  lines: Line[];
}

export interface YamlBlock {
  /** The fences and what is between them. */
  lines: Line[];
  isLabelled: boolean;
  /** How many of its lines start with a task's key. */
  taskKeys: number;
}

const TASK_KEYS = new Set(Object.keys(taskSettingsSchema.shape).map(looseName));
const NUMBERED_ID = /^[a-z]{0,4}[-_]?\d/i;

/** `T1: title`, and the ways people vary it: `Task 1: title`, `**T1** - title`, `1.10. title`. */
export function taskLabelOf(heading: string): TaskLabel | null {
  const plain = heading.replace(/^(\*\*|`)(.*?)\1/s, "$2").replace(/^task\s+(?=\S*\d)/i, "");
  const [, id, title = ""] =
    /^([^\s:：]+)\s?[:：](.*)$/s.exec(plain) ??
    /^([a-z]{0,4}[-_]?\d+(?:[.-]\d+)*[a-z]?)[.)]?(?:\s+[-–—])?(\s.*)?$/is.exec(plain) ??
    [];
  return id ? { id, title: title.trim() } : null;
}

/** The code blocks that are YAML or name no language. */
export function yamlBlocksIn(lines: Line[]): YamlBlock[] {
  const blocks: YamlBlock[] = [];
  let open: YamlBlock | undefined;
  for (const line of lines) {
    const info = infoOf(line);
    const isListItem = /^\s*[-*+\d]/.test(line.text);
    if (info !== undefined && /^(ya?ml\b|$)/i.test(info) && !isListItem) {
      open = { lines: [], isLabelled: info !== "", taskKeys: 0 };
      blocks.push(open);
    }
    if (!open) continue;
    open.lines.push(line);
    if (TASK_KEYS.has(looseName(/^([\w -]{1,30}):/.exec(line.text.trim())?.[1] ?? ""))) open.taskKeys++;
    if (line.kind === "fence-close") open = undefined;
  }
  return blocks;
}

/** The block that holds a task's settings: YAML straight under the heading, or else the first with a task's key. */
export function settingsIn(lines: Line[]): YamlBlock | undefined {
  const first = lines.find((line) => !isBlank(line));
  return yamlBlocksIn(lines).find((block) => block.taskKeys > 0 || (block.isLabelled && block.lines[0] === first));
}

function chunksOf({ head, key, lines }: Section<PlanKey>, isTop: boolean): Line[][] {
  const chunks: Line[][] = [[]];
  for (const line of head && !key && !isTop ? [head, ...lines] : lines) {
    if (line.heading) chunks.push([]);
    chunks.at(-1)?.push(line);
  }
  return chunks;
}

/** `prose`: a section that is for something else. `open`: one where tasks may stand though it is not headed Tasks. */
type Place = "tasks" | "prose" | "open";

/** Under Tasks, a `###` heading with an id is a task. Elsewhere it takes settings to tell one from a subheading. */
function startsTask([head, ...lines]: Line[], place: Place): boolean {
  if (!head?.heading) return false;
  const label = taskLabelOf(head.heading.title);
  const isNumbered = label !== null && NUMBERED_ID.test(label.id);
  const isMain = head.heading.level <= 3;
  const hasSettings = (settingsIn(lines)?.taskKeys ?? 0) > 0;
  if (place === "tasks") return isMain ? label !== null || hasSettings : isNumbered && hasSettings;
  if (place === "prose") return isNumbered && hasSettings;
  return hasSettings ? label !== null : isMain && /^T\d/i.test(label?.id ?? "");
}

/** Takes the tasks out of a plan's sections, and returns what is left of those. */
export function splitTasks(sections: Section<PlanKey>[]): { blocks: TaskBlock[]; rest: Section<PlanKey>[] } {
  const blocks: TaskBlock[] = [];
  const hasTasksSection = sections.some(({ key }) => key === "tasks");
  const rest = sections.map((section, index) => {
    const isProse = hasTasksSection && (section.key !== undefined || blocks.length === 0);
    const placeOutsideTasks = isProse ? "prose" : "open";
    const place = section.key === "tasks" ? "tasks" : placeOutsideTasks;
    const own: Line[] = [];
    let target = own;
    for (const chunk of chunksOf(section, index === 0)) {
      const [head] = chunk;
      const isTask = startsTask(chunk, place);
      if (head?.heading && isTask) {
        target = [];
        blocks.push({ line: head.number, label: taskLabelOf(head.heading.title), lines: target });
      }
      for (const line of chunk.slice(isTask ? 1 : 0)) target.push(line);
    }
    return { ...section, lines: own };
  });
  return { blocks, rest };
}

import type { Mend } from "../engine/mends.ts";
import { code, inline } from "../text/escape.ts";
import { list, paragraphs } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";

const MOST_VALUES = 4;
const MOST_TASKS = 20;
const LONGEST_VALUE = 100;

function valuesOf(values: string[]): string {
  const shown = values.slice(0, MOST_VALUES).map((value) => code(clip(value.replace(/\s+/g, " "), LONGEST_VALUE)));
  return `${shown.join(", ")}${values.length > MOST_VALUES ? ` and ${values.length - MOST_VALUES} more` : ""}`;
}

function describe({ field, added, removed }: Mend): string {
  if (field === "task") return `a new task, ${valuesOf(added)}`;
  const parts = [added.length > 0 && `added ${valuesOf(added)}`, removed.length > 0 && `removed ${valuesOf(removed)}`];
  return `in ${code(field)}, ${parts.filter(Boolean).join(" and ")}`;
}

/** What the planner changed in a plan that a person brought or edited. */
export function mendList(mends: Mend[]): string {
  const lines = [...new Set(mends.map(({ task }) => task))].map((id) => {
    const own = mends.filter(({ task }) => task === id).map(describe);
    return `${inline(id)}: ${own.join("; ")}`;
  });
  return lines.length > 0 ? paragraphs("**What the planner changed in your plan**", list(lines, MOST_TASKS)) : "";
}

import { headingsLike, readHeadedSteps, TASK_HEADING } from "../checklist/headed.ts";
import { boxOf, isDone } from "../checklist/items.ts";
import { linesOf } from "../checklist/layout.ts";
import type { Format, Step } from "../outline.ts";
import { specWithin } from "../spec/sections.ts";
import { titleOf } from "../text/markdown.ts";
import { placeIn, type Source } from "../text/source.ts";

function isSuperpowers(source: Source): boolean {
  const marks = [/^\W*files\W*$/i, /^(- \[.\] )?[#* ]*step \d/i];
  const tasks = headingsLike(source, TASK_HEADING).map((item) => linesOf(source, item));
  return tasks.some(
    (lines) => source.text.includes("superpowers:") || marks.every((mark) => lines.some(({ text }) => mark.test(text))),
  );
}

/** Each `Task` heading is a task, with its files and commands. Newer plans give its steps checkboxes. */
export const superpowers: Format = {
  name: "superpowers",
  holds: "plan",
  recognises: isSuperpowers,
  read({ sources: [source] }) {
    const outline = readHeadedSteps(source, headingsLike(source, TASK_HEADING), { isEachATask: true });
    for (const group of outline.groups) {
      const [whole] = group.steps;
      if (!whole) continue;
      const boxes = group.lines.flatMap((line) => {
        const box = line.number > whole.source.line && !line.text.startsWith(" ") ? boxOf(line) : null;
        return box ? { ...box, line } : [];
      });
      const steps = boxes.map(
        ({ line, rest, mark }, index): Step => ({
          ...whole,
          id: `${whole.id}.${index + 1}`,
          title: titleOf(rest).replace(/^step [\d.]+[a-z]? ?[:：.] ?/i, ""),
          done: whole.done || isDone({ mark }),
          source: placeIn(source, line),
          needs: index === 0 ? whole.needs : [],
        }),
      );
      group.title = whole.title;
      group.names.push(whole.id);
      if (steps.length > 0) group.steps = steps;
    }
    return { ...outline, spec: specWithin(source) };
  },
};

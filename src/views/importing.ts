import type { ImportNotice } from "../engine/notices.ts";
import { code, inline } from "../text/escape.ts";
import { describeFinding } from "../text/finding.ts";
import { count, list, paragraphs, titledList } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import type { Writers } from "./view.ts";

const MOST_FILES = 10;

export const importNotices: Writers<ImportNotice> = {
  "import-failed": ({ path, reasons }) => paragraphs(`**Could not import ${code(path)}.**`, list(reasons.map(inline))),
  imported: ({ path, imported, next, keptBrief, replacedPlan }, { host }) => {
    const { format, steps, plan, brief, request, files, warnings } = imported;
    const done = steps.filter((step) => step.done).length;
    const found = [
      steps.length > 0 &&
        `${count(steps.length, "step")} (${done} done), which make ${count(plan?.tasks.length ?? 0, "task")}`,
      request === null ? brief && "a spec" : "a plan in its author's own words",
    ];
    const whatFollows = {
      filling:
        "The source lacks files, commands or links to the criteria, so the planning job fills those in. Then you approve it.",
      planning: "It is the request and the planner's source. The planner makes the tasks, and then you approve them.",
      approval: "Its commands are tried first. No task runs until you approve it.",
      briefed: `Read the brief, then ${host.askForPlan}.`,
      unchanged: "Nothing was changed.",
    };
    return paragraphs(
      `**Read ${code(path)}** as ${inline(format)}: ${found.filter(Boolean).join(", and ") || "nothing is left to do"}.`,
      files.some((file) => file !== path) &&
        `From ${files
          .slice(0, MOST_FILES)
          .map((file) => code(file))
          .join(", ")}${files.length > MOST_FILES ? " and others" : ""}.`,
      brief && request === null && keptBrief && "This issue has a brief already, so I kept that and not the spec.",
      replacedPlan &&
        "It replaces this issue's earlier plan and any edits to that, which stay in the branch's history.",
      titledList("Warnings", warnings.map(describeFinding)),
      whatFollows[next],
    );
  },
  "backlog-imported": ({ titles, known, left, dryRun, warnings }) =>
    paragraphs(
      `**${dryRun ? "This would file" : "Filed"} ${count(titles.length, "backlog issue")}.**${known > 0 ? ` ${known} had been filed before.` : ""}`,
      list(
        titles.map((title) => inline(clip(title, 120))),
        titles.length,
      ),
      left > 0 && `${left} more are left: send the command again in a minute.`,
      titledList("Warnings", warnings.map(describeFinding)),
    ),
};

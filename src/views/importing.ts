import type { Imported } from "../importers/import.ts";
import { code, inline, quote } from "../text/escape.ts";
import { describeFinding, type Finding } from "../text/finding.ts";
import { count, list, paragraphs, titledList } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";

const NEXT = {
  filling:
    "The source lacks files, commands or links to the criteria, so the planning job fills those in. Then you approve it.",
  approval: "Nothing runs until you approve it.",
  briefed: "Read the brief, then add the label `brief:plan` or comment `/brief plan`.",
  unchanged: "Nothing was changed.",
};

export function importFailedMessage(path: string, reasons: string[]): string {
  return paragraphs(`**Could not import ${code(path)}.**`, list(reasons.map(inline)));
}

export function importMessage(path: string, imported: Imported, next: keyof typeof NEXT, keptBrief: boolean): string {
  const { format, steps, plan, brief, warnings } = imported;
  const done = steps.filter((step) => step.done).length;
  const found = [
    steps.length > 0 &&
      `${count(steps.length, "step")} (${done} done), which make ${count(plan?.tasks.length ?? 0, "task")}`,
    brief && "a spec",
  ];
  return paragraphs(
    `**Read ${code(path)}** as ${inline(format)}: ${found.filter(Boolean).join(", and ")}.`,
    brief && keptBrief && "This issue has a brief already, so I kept that and not the spec.",
    titledList("Warnings", warnings.map(describeFinding)),
    NEXT[next],
  );
}

export function backlogImportMessage(
  items: { title: string }[],
  { known, left, dryRun, warnings }: { known: number; left: number; dryRun: boolean; warnings: Finding[] },
): string {
  return paragraphs(
    `**${dryRun ? "This would file" : "Filed"} ${count(items.length, "backlog issue")}.**${known > 0 ? ` ${known} had been filed before.` : ""}`,
    list(
      items.map(({ title }) => inline(clip(title, 120))),
      items.length,
    ),
    left > 0 && `${left} more are left: send the command again in a minute.`,
    titledList("Warnings", warnings.map(describeFinding)),
  );
}

export function importedItemBody(text: string, path: string, issue: number): string {
  return paragraphs(text && quote(text), `Imported from ${code(path)} in #${issue}.`);
}

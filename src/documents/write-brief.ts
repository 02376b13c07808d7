import defaultTemplate from "../../templates/documents/brief.md?raw";
import { type Brief, proseSections } from "./brief.ts";
import { criterionLine } from "./criteria.ts";
import { type BriefKey, briefLayout, namesBriefSection } from "./layouts.ts";
import { oneLine } from "./text/clean.ts";
import { withFrontMatter } from "./text/front-matter.ts";
import { fillLayout } from "./text/layout.ts";
import { escapeProse } from "./text/prose.ts";
import { undiscussedLine } from "./undiscussed.ts";

export function writeBrief(brief: Brief, template: string = defaultTemplate): string {
  const { issue, type, priority, mode } = brief;
  const title = oneLine(brief.title);
  const prose = Object.fromEntries(
    proseSections.map((key) => [key, escapeProse(brief.sections[key] ?? "", namesBriefSection)]),
  );
  const sections = {
    ...prose,
    criteria: brief.criteria.map(criterionLine).join("\n"),
    assumptions: [prose.assumptions, undiscussedLine(prose)].filter(Boolean).join("\n\n"),
  } as Record<BriefKey, string>;
  const body = fillLayout(template, briefLayout, sections, { title, issue: String(issue ?? "") });
  return withFrontMatter({ issue: issue ?? undefined, title, type, priority, mode }, body);
}

import defaultTemplate from "../../templates/documents/brief.md?raw";
import { oneLine } from "../text/clean.ts";
import { escapeProse } from "../text/prose.ts";
import { type Brief, proseSections } from "./brief.ts";
import { criterionLine } from "./criteria.ts";
import { fillLayout } from "./fill-layout.ts";
import { withFrontMatter } from "./front-matter.ts";
import { type BriefKey, briefLayout, namesBriefSection } from "./layouts.ts";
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

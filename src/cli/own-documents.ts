import { basename } from "node:path";
import { lintBrief } from "../documents/lint/brief.ts";
import { lintPlan } from "../documents/lint/plan.ts";
import { BRIEFS_DIR } from "../documents/paths.ts";
import { placeBrief } from "../documents/read-brief.ts";
import { readConfig } from "../documents/read-config.ts";
import { readPlan } from "../documents/read-plan.ts";
import { settingsIn } from "../documents/task-blocks.ts";
import { hasHeading } from "../importers/text/markdown.ts";
import { metaText, openSource, type Source } from "../importers/text/source.ts";
import { formatOf } from "../importers/units.ts";
import { checkText } from "../text/clean.ts";
import { errorsIn, type Finding, warningAt } from "../text/finding.ts";

interface OwnDocument {
  /** The file names that a folder is searched for. */
  fileName: RegExp;
  /** `briefBeside` gives the text of the brief in the same folder, or null. */
  lint: (text: string, briefBeside: () => string | null) => Finding[];
}

const config: OwnDocument = { fileName: /^briefwright\.ya?ml$/i, lint: (text) => readConfig(text).findings };
export const brief: OwnDocument = { fileName: /^brief\.md$/i, lint: (text) => lintBrief(text) };
const plan: OwnDocument = {
  fileName: /^plan\.md$/i,
  lint(text, briefBeside) {
    const briefText = briefBeside();
    const alone = warningAt(1, "no-brief", "There is no brief.md beside this plan, so coverage was not checked.");
    return [...(briefText === null ? [alone] : []), ...lintPlan(text, briefText)];
  },
};

export function ownDocumentNamed(name: string): OwnDocument | undefined {
  return [config, plan, brief].find(({ fileName }) => fileName.test(name));
}

/** A key of Briefwright's front matter, or the settings of one of its tasks. */
function hasOwnMarks(source: Source): boolean {
  const isNumber = (key: string): boolean => /^\d/.test(metaText(source, key));
  const settings = settingsIn(source.lines);
  return isNumber("format") || isNumber("issue") || (settings?.isLabelled === true && settings.taskKeys > 0);
}

function byHeadings({ text, lines }: Source): OwnDocument | undefined {
  const hasTaskHeading = lines.some(({ heading }) => /^(tasks$|\**T\d+\**:)/i.test(heading?.title ?? ""));
  if (hasTaskHeading || readPlan(text).value?.tasks.length) return plan;
  return hasHeading(lines, /^(acceptance criteria|intent|goal|non goals)\b/) ? brief : undefined;
}

/** Without marks, a file is Briefwright's unless the importers know it better. `spec` fits any brief. */
function unmarked(source: Source, named: OwnDocument | undefined): OwnDocument | undefined {
  const format = formatOf(source)?.name;
  if (format === "briefwright") return named ?? byHeadings(source);
  if (format !== undefined && format !== "spec") return undefined;
  if (named === plan) return /(^|\/)\.planning\//.test(source.path) ? undefined : plan;
  const criteria = placeBrief(source.text).value?.criteria ?? [];
  if (named === brief) return format === undefined || criteria.length > 0 ? brief : undefined;
  if (criteria.some(({ isLabelled }) => isLabelled) || hasHeading(source.lines, /^test infrastructure$/)) return brief;
  return /^(agent|profile|merge|budget|setup|checks|max_\w+):/im.test(source.text) && !format ? config : undefined;
}

/** Which of Briefwright's own documents a file is, if any. A YAML file that is named outright is a config. */
export function ownDocumentAt(path: string, text: string): OwnDocument | undefined {
  if (/\.ya?ml$/i.test(path)) return config;
  const named = ownDocumentNamed(basename(path));
  const isStored = path.split("/").includes(BRIEFS_DIR);
  const isUnreadable = errorsIn(checkText(text)).length > 0;
  if (isUnreadable || (named && isStored)) return named;
  const source = openSource({ path, text });
  return isStored || hasOwnMarks(source) ? (named ?? byHeadings(source)) : unmarked(source, named);
}

import { basename } from "node:path";
import { basicRules, lintPlacedPlan } from "../documents/lint/basic-rules.ts";
import { lintBrief } from "../documents/lint/brief.ts";
import { BRIEFS_DIR } from "../documents/paths.ts";
import { placeBrief } from "../documents/read-brief.ts";
import { placePlan, readPlan } from "../documents/read-plan.ts";
import { settingsIn } from "../documents/task-blocks.ts";
import { hasHeading } from "../importers/text/markdown.ts";
import { metaText, openSource, type Source } from "../importers/text/source.ts";
import { checkText } from "../text/clean.ts";
import { errorsIn, type Finding, warningAt } from "../text/finding.ts";

// The config's schema, the engine for patterns and the other tools' formats are loaded only for a file that needs them.

interface OwnDocument {
  /** The file names that a folder is searched for. */
  fileName: RegExp;
  /** `briefBeside` gives the text of the brief in the same folder, or null. */
  lint: (text: string, briefBeside: () => string | null) => Finding[] | Promise<Finding[]>;
}

const config: OwnDocument = {
  fileName: /^briefwright\.ya?ml$/i,
  lint: async (text) => (await import("../documents/read-config.ts")).readConfig(text).findings,
};
export const brief: OwnDocument = { fileName: /^brief\.md$/i, lint: (text) => lintBrief(text) };
const plan: OwnDocument = {
  fileName: /^plan\.md$/i,
  async lint(text, briefBeside) {
    const briefText = briefBeside();
    const alone = warningAt(1, "no-brief", "There is no brief.md beside this plan, so coverage was not checked.");
    const reading = placePlan(text);
    const links = reading.value?.plan.tasks.flatMap(({ must_haves }) => must_haves.key_links) ?? [];
    const hasPatterns = links.some(({ pattern }) => pattern !== undefined);
    const rules = hasPatterns ? (await import("../documents/lint/plan.ts")).planRules : basicRules;
    return [...(briefText === null ? [alone] : []), ...lintPlacedPlan(reading, briefText, rules)];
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
async function unmarked(source: Source, named: OwnDocument | undefined): Promise<OwnDocument | undefined> {
  const { formatOf } = await import("../importers/units.ts");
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
export async function ownDocumentAt(path: string, text: string): Promise<OwnDocument | undefined> {
  if (/\.ya?ml$/i.test(path)) return config;
  const named = ownDocumentNamed(basename(path));
  const isStored = path.split("/").includes(BRIEFS_DIR);
  const isUnreadable = errorsIn(checkText(text)).length > 0;
  if (isUnreadable || (named && isStored)) return named;
  const source = openSource({ path, text });
  return isStored || hasOwnMarks(source) ? (named ?? byHeadings(source)) : unmarked(source, named);
}

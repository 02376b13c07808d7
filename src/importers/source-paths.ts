import { describeFinding, errorsIn, type Finding, type Reading } from "../text/finding.ts";
import { ImportError } from "./failure.ts";
import {
  BACKLOG_ENTRY,
  baseName,
  DESIGN_NAME,
  folderOf,
  isSourceName,
  partnerOf,
  SPEC_NAME,
  summaryOf,
  TASK_LIST,
  tidyPath,
} from "./names.ts";
import { type Place, warningIn } from "./outline.ts";
import { inNaturalOrder, unique } from "./text/lists.ts";
import type { SourceFile } from "./text/source.ts";

const MOST_FILES = 200;
/** These are small, and most of them are finished. */
const MOST_BACKLOG_ENTRIES = 1000;
const MOST_NAMED = 8;

const SKIPPED = /(^|\/)(node_modules|\.git|\.briefs|templates|checklists|contracts)\//i;

/** Whether a file describes a plan: its spec, its design, or one of an OpenSpec change's own specs. */
export function liesBeside(path: string, plan: string): boolean {
  const name = baseName(path);
  const folder = folderOf(plan);
  if (path === plan || BACKLOG_ENTRY.test(baseName(plan))) return false;
  if (path.toLowerCase() === partnerOf(plan).toLowerCase()) return true;
  const isList = TASK_LIST.test(baseName(plan));
  if (folderOf(path) === folder)
    return SPEC_NAME.test(name) ? !SPEC_NAME.test(baseName(plan)) : isList && DESIGN_NAME.test(name);
  return isList && /(^|\/)changes\//.test(plan) && path.startsWith(`${folder}/specs/`) && SPEC_NAME.test(name);
}

/** Every file under a folder that is named like a plan, a spec or a backlog. If there is none, its own Markdown files. */
export function candidatesIn(folder: string, allPaths: string[]): string[] {
  const prefix = folder && `${folder}/`;
  const inside = allPaths.filter((path) => path.startsWith(prefix) && !SKIPPED.test(path.slice(prefix.length)));
  const named = inside.filter((path) => isSourceName(baseName(path)));
  const found =
    named.length > 0 ? named : inside.filter((path) => folderOf(path) === folder && /\.(md|markdown)$/i.test(path));
  return found.sort(inNaturalOrder);
}

function filesBeside(plans: string[], allPaths: string[]): string[] {
  const near = allPaths.filter(
    (path) => /\.(md|json)$/i.test(path) && plans.some((plan) => path.startsWith(folderOf(plan))),
  );
  return near.filter((other) => plans.some((plan) => liesBeside(other, plan))).sort(inNaturalOrder);
}

function bounded(path: string, paths: string[]): string[] {
  const entries = paths.filter((each) => BACKLOG_ENTRY.test(baseName(each))).length;
  if (paths.length - Math.min(entries, MOST_BACKLOG_ENTRIES) <= MOST_FILES) return paths;
  throw new ImportError(
    "too-large",
    `${path || "."} holds more than ${MOST_FILES} files to read. Name one plan's file or folder.`,
  );
}

/** Some plans, with the files that describe them and those that say they have run. */
export function withCompanions(plans: string[], allPaths: string[]): string[] {
  const summaries = new Set(plans.map(summaryOf));
  return unique([...plans, ...filesBeside(plans, allPaths), ...allPaths.filter((other) => summaries.has(other))]);
}

/** The files to read for the file or folder that a person named. Empty if there is nothing there. */
export function sourcePaths(named: string, allPaths: string[]): string[] {
  const path = tidyPath(named);
  if (allPaths.includes(path)) return bounded(path, [path, ...filesBeside([path], allPaths)]);
  const candidates = candidatesIn(path, allPaths);
  const own = candidates.filter((each) => folderOf(each) === path);
  return bounded(path, withCompanions(bounded(path, own.length > 0 ? own : candidates), allPaths));
}

/** Names the Markdown files of a folder that `sourcePaths` did not choose, since it goes by their names alone. */
export function unreadFiles(path: string, allPaths: string[], chosen: string[]): (Finding & Place)[] {
  const prefix = path && `${path}/`;
  const unread = allPaths.filter((each) => each.startsWith(prefix) && /\.md$/i.test(each) && !chosen.includes(each));
  const [file] = unread;
  if (!file) return [];
  const names = unread.slice(0, MOST_NAMED).map((each) => each.slice(prefix.length));
  const more = unread.length > MOST_NAMED ? ` and ${unread.length - MOST_NAMED} more` : "";
  const message = `These were not read: ${names.join(", ")}${more}. If one of them is the plan, name it.`;
  return [{ ...warningIn({ file, line: 1 }, "not-used", message), file, line: 1 }];
}

/** A file that only describes a plan may be unreadable, and is then left out with a warning. Throws for any other. */
export function readableFiles(decoded: (Reading<string> & { path: string })[]): {
  files: SourceFile[];
  findings: (Finding & Place)[];
} {
  const findings = decoded.flatMap(({ path, value, findings: own }) => {
    const isSpare =
      value === null &&
      decoded.some((plan) => plan.value !== null && liesBeside(path, plan.path) && !liesBeside(plan.path, path));
    const spared = (message: string): Partial<Finding> => ({
      severity: "warning",
      message: `${baseName(path)} was not used. ${message}`,
    });
    return own.map((finding) => ({ line: 1, ...finding, ...(isSpare ? spared(finding.message) : {}), file: path }));
  });
  const errors = errorsIn(findings);
  if (errors.length > 0) throw new ImportError("unreadable", errors.map(describeFinding).join("\n"));
  return { files: decoded.flatMap(({ path, value }) => (value === null ? [] : { path, text: value })), findings };
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

/** With forward slashes, and without `./` and a closing slash. The root is the empty path. */
export function tidyPath(path: string): string {
  const parts = path.trim().replaceAll("\\", "/").split("/");
  return parts.filter((part, index) => part !== "." && (part !== "" || index === 0)).join("/");
}

/** A list of steps, whose neighbours only describe it. */
export const TASK_LIST = /^(?!.* - )(tasks\.(md|json)|(.*[-_])?task-?list\.md)$/i;
/** Backlog.md's `task-7 - Export-loans.md`. Its documents, decisions and milestones are named alike. */
export const BACKLOG_ENTRY = /^(?!doc-|decision-|m-)[a-z]+-\d+(\.\d+)* - .*\.md$/i;
const PLAN_NAME = /^((.*[-_.])?plan(-\d+)?|ultraplan-.*|spec-.*\d.*|todos?(-\d+.*)?|checklist)\.md$/i;
export const SPEC_NAME = /^(spec\.(md|json)|(requirements|proposal|brief|prd)\.md)$/i;
export const DESIGN_NAME = /^(design|plan)\.md$/i;

export function isSourceName(name: string): boolean {
  return [TASK_LIST, BACKLOG_ENTRY, PLAN_NAME, SPEC_NAME].some((pattern) => pattern.test(name));
}

/** The file that GSD writes when a plan has run. */
export function summaryOf(path: string): string {
  return path.replace(/plan\.md$/i, "SUMMARY.md");
}

/** The other half of a CWF feature: `search-plan.md` for `search-tasklist.md`, and the reverse. */
export function partnerOf(path: string): string {
  return path.replace(/(task-?list|plan)\.md$/i, (ending) => (/^plan/i.test(ending) ? "tasklist.md" : "plan.md"));
}

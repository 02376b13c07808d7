export const BRIEFS_DIR = ".briefs";
export const MEMORY_PATH = `${BRIEFS_DIR}/memory.md`;
export const RULES_DIR = `${BRIEFS_DIR}/rules`;
export const PROMPTS_DIR = `${BRIEFS_DIR}/prompts`;
export const TEMPLATES_DIR = `${BRIEFS_DIR}/templates`;

const SLUG_LENGTH = 40;

/** `<issue>-<slug>`. ASCII with single hyphens, so it is a valid ref and `--` can set off a task. */
export function featureName(issue: number, title: string): string {
  const words =
    title
      .normalize("NFKD")
      .replace(/\p{M}|['’]/gu, "")
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  let slug = words[0]?.slice(0, SLUG_LENGTH) ?? "issue";
  for (const word of words.slice(1)) {
    if (slug.length + word.length >= SLUG_LENGTH) break;
    slug += `-${word}`;
  }
  return `${issue}-${slug}`;
}

export function documentPath(feature: string, document: "brief" | "plan" | "decisions" | "summary"): string {
  return `${BRIEFS_DIR}/${feature}/${document}.md`;
}

export function featureBranch(feature: string): string {
  return `briefwright/${feature}`;
}

export function taskBranch(feature: string, taskId: string): string {
  return `${featureBranch(feature)}--${taskId}`;
}

/** The issue that one of our branches belongs to. */
export function issueOfBranch(branch: string): number | null {
  const digits = /^(?:refs\/heads\/)?briefwright\/(\d+)-/.exec(branch)?.[1];
  return digits ? Number(digits) : null;
}

export type RulePhase = "design" | "build" | "review";

/** A rules file whose name starts with a phase applies to that phase alone; any other applies to all. */
export function isRuleFor(phase: RulePhase, fileName: string): boolean {
  return /\.md$/i.test(fileName) && (/^(design|build|review)/.exec(fileName.toLowerCase())?.[1] ?? phase) === phase;
}

export function isInBriefs(path: string): boolean {
  return path.startsWith(`${BRIEFS_DIR}/`);
}

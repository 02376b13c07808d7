import build from "../../../templates/compile/build.md?raw";
import design from "../../../templates/compile/design.md?raw";
import skill from "../../../templates/compile/skill.md?raw";
import { BRIEFS_DIR, isRuleFor, MEMORY_PATH, RULES_DIR } from "../../documents/paths.ts";
import { code } from "../../text/escape.ts";
import { paragraphs, table } from "../../text/layout.ts";
import { fillTemplate } from "../../text/template.ts";
import type { Current, Stage } from "./phase.ts";

const TEMPLATES: Record<Stage, string> = { design, build };
const MOST_NAMED = 10;

/** What a new skill file starts with. Its marked section follows. */
export const SKILL_START: string = skill;

/** Each instructions file, and where the agents that read it look for skills. */
export const SKILL_PATHS: Record<string, string> = {
  "AGENTS.md": ".agents/skills/briefwright/SKILL.md",
  "CLAUDE.md": ".claude/skills/briefwright/SKILL.md",
};

/** Names the team's files and does not copy them, so that the section stays short and they stay the only source. */
export function guidance({ feature, stage }: Current, rulePaths: string[], hasMemory: boolean): string {
  const applies = (path: string): boolean => isRuleFor(stage, path.slice(RULES_DIR.length + 1));
  const paths = [...(hasMemory ? [MEMORY_PATH] : []), ...rulePaths.filter(applies).slice(0, MOST_NAMED)];
  const first = paths.length > 0 && ` Read these first: ${paths.map((path) => code(path)).join(", ")}.`;
  return fillTemplate(TEMPLATES[stage], {
    feature: feature ?? "a new feature",
    folder: `${BRIEFS_DIR}/${feature ?? "ISSUE-SLUG"}`,
    rules: `The team's rules are in \`${RULES_DIR}/\`.${first || ""}`,
  });
}

export function skillSection(terminal: { usage: string; summary: string }[], commentTable: string): string {
  const rows = terminal.map(({ usage, summary }) => [code(`briefwright ${usage}`, true), summary]);
  return paragraphs(
    "## In a terminal",
    "Each command takes `--help` and `--json`. Exit status 1 means judged bad, and 2 wrong usage.",
    table(["Command", "Effect"], rows),
    "## In a comment on the issue",
    commentTable,
  );
}

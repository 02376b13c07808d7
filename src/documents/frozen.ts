/** What steers agents or judges their work. No task may change it, whatever its `files` say. */
const FROZEN: { pattern: RegExp; what: string }[] = [
  { pattern: /^\.briefs(\/|$)/i, what: "the brief, the plan and the team's rules" },
  { pattern: /^\.github\/briefwright((-runner)?\.ya?ml$|\/|$)/i, what: "Briefwright's config and Action" },
  { pattern: /^\.github\/(workflows|actions)(\/|$)/i, what: "workflows, which Briefwright's token may not write" },
  { pattern: /(^|\/)\.(claude|codex|agents|gemini|cursor|opencode|windsurf)(\/|$)/i, what: "agent configuration" },
  { pattern: /^\.github\/hooks\/[^/]+\.json$|(^|\/)opencode\.jsonc?$/i, what: "agent configuration" },
  {
    pattern:
      /(^|\/)((claude(\.local)?|agents(\.override)?|gemini|copilot-instructions)\.md|\.mcp\.json|\.cursorrules)$/i,
    what: "agent configuration",
  },
];

/** What a frozen path holds, or null when tasks may change it. */
export function frozenAs(path: string): string | null {
  return FROZEN.find(({ pattern }) => pattern.test(path))?.what ?? null;
}

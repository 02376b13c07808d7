/** A way in which a tool rewrites files, and the edit to its command that makes it only report. */
interface Rewriter {
  does: RegExp;
  unless?: RegExp;
  mend?: [RegExp, string];
}

const ONLY_REPORTS = / (--(check|check-only|diff|dry-run|list-different|verify-no-changes|test|no-fix)|-c)\b/;
const flagged = (program: string, flag: string): Rewriter => ({
  does: new RegExp(`^${program}( |$)`),
  unless: ONLY_REPORTS,
  mend: [new RegExp(`\\b${program}(?= |$)`), `$& ${flag}`],
});

const REWRITERS: Rewriter[] = [
  { does: /^(prettier|oxfmt) (.* )?(--write|-w)\b/, mend: [/ (--write|-w)\b/, " --check"] },
  {
    does: /^(rubocop|standardrb) (.* )?(-[aA]|--auto-?correct\S*)( |$)/,
    mend: [/ (-[aA]|--auto-?correct\S*)(?= |$)/, ""],
  },
  { does: /^(jest|vitest) (.* )?(-u|--update(Snapshot)?)( |$)/, mend: [/ (-u|--update(Snapshot)?)(?= |$)/, ""] },
  { does: /^(codespell|typos) (.* )?(-w|--write-changes)\b/, mend: [/ (-w|--write-changes)\b/, ""] },
  {
    does: / --(fix|fix-only|write|apply|apply-unsafe)( |$)/,
    mend: [/ --(fix|fix-only|write|apply|apply-unsafe|unsafe|unsafe-fixes|exit-non-zero-on-fix)(?= |$)/g, ""],
  },
  ...["black", "isort", "ruff format", String.raw`cargo (\+\S+ )?fmt`, "rustfmt", "deno fmt", "oxfmt"].map((program) =>
    flagged(program, "--check"),
  ),
  flagged("php-cs-fixer fix", "--dry-run"),
  flagged("pint", "--test"),
  flagged("dotnet format", "--verify-no-changes"),
  { does: /^(mvnw?|gradlew?) .*spotless(:a|A)pply/, mend: [/spotless(:a|A)pply/, "spotlessCheck"] },
  {
    does: /^(gofmt|gofumpt|goimports) (.* )?-\w*w\b|^(go (fmt|generate|mod tidy|fix)|phpcbf|dprint fmt|cargo fix)\b/,
    unless: / -diff\b/,
  },
];

function rewriterOf(line: string): Rewriter | undefined {
  return REWRITERS.find(({ does, unless }) => does.test(line) && !unless?.test(line));
}

export function rewrites(line: string): boolean {
  return rewriterOf(line) !== undefined;
}

/** `text` with the edit that stops one of its command lines from rewriting files. Unchanged if there is none. */
export function mended(text: string, line: string): string {
  const [pattern, replacement = ""] = rewriterOf(line)?.mend ?? [];
  if (!pattern) return text;
  return text.replace(pattern, text.includes("spotless:") ? "spotless:check" : replacement);
}

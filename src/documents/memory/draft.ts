import template from "../../../templates/documents/memory.md?raw";
import { oneLine } from "../../text/clean.ts";
import { fillTemplate } from "../../text/template.ts";
import { withFrontMatter } from "../front-matter.ts";
import { detectStack, isOwnPath } from "../stack.ts";

const MOST_FOLDERS = 20;
const SOURCE = /\.([cm]?[jt]sx?|py|go|rs|java|kt|rb|php|cs)$/;

const TEST_NAMES: Record<string, RegExp> = {
  "*.test.*": /\.test\.\w+$/,
  "*.spec.*": /\.spec\.\w+$/,
  "test_*.py": /(^|\/)test_\w+\.py$/,
  "*_test.*": /_test\.\w+$/,
  "*Test.*": /Tests?\.(java|kt|cs|php)$/,
};

const NAME_STYLES: Record<string, RegExp> = {
  "kebab-case": /^[a-z\d]+-[a-z]/,
  snake_case: /^[a-z\d]+_[a-z]/,
  camelCase: /^[a-z\d]+[A-Z]/,
  PascalCase: /^[A-Z][a-z]/,
};

/** Files at the root in which a team has written its conventions down. */
const RULE_FILES =
  /^(CONTRIBUTING\.md|AGENTS\.md|CLAUDE\.md|\.editorconfig|\.prettierrc.*|\.eslintrc.*|eslint\.config\.\w+|biome\.jsonc?|\.?ruff\.toml|\.?rustfmt\.toml|\.golangci\.\w+|\.pre-commit-config\.yaml)$/;

function code(text: string): string {
  return `\`${oneLine(text).replaceAll("`", "'")}\``;
}

/** Each value with how often it occurs, the commonest first. */
function tally(values: string[]): [string, number][] {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((first, second) => second[1] - first[1]);
}

function commonest(patterns: Record<string, RegExp>, names: string[]): string | undefined {
  return tally(names.flatMap((name) => Object.keys(patterns).find((key) => patterns[key]?.test(name)) ?? []))[0]?.[0];
}

function layoutOf(paths: string[]): string[] {
  const folders = paths.flatMap(
    (path) => /^(?:(?:src|packages|apps|crates|cmd|internal)\/)?[^/]+\//.exec(path)?.[0] ?? [],
  );
  return tally(folders)
    .slice(0, MOST_FOLDERS)
    .sort(([first], [second]) => (first < second ? -1 : 1))
    .map(([folder, count]) => `${code(folder)}: ${count} ${count === 1 ? "file" : "files"}`);
}

function conventionsOf(paths: string[]): (string | undefined)[] {
  const sources = paths.filter((path) => SOURCE.test(path));
  const isTest = (path: string): boolean => Object.values(TEST_NAMES).some((pattern) => pattern.test(path));
  const testName = commonest(TEST_NAMES, sources);
  const [place] =
    tally(sources.filter(isTest).map((path) => /(?:^|\/)((?:tests?|__tests__|spec)\/)/.exec(path)?.[1] ?? ""))[0] ?? [];
  const style = commonest(
    NAME_STYLES,
    sources.filter((path) => !isTest(path)).map((path) => path.slice(path.lastIndexOf("/") + 1)),
  );
  const ruleFiles = paths
    .filter((path) => RULE_FILES.test(path))
    .map(code)
    .join(", ");
  return [
    testName && `Tests are named ${code(testName)} and lie ${place ? `in ${code(place)}` : "beside the code"}.`,
    style && `Source files are mostly named in ${style}.`,
    ruleFiles && `Rules are written down in ${ruleFiles}.`,
  ];
}

/** A first `.briefs/memory.md`. It says only what the file list and the manifests show. */
export function draftMemory(paths: string[], manifests: Record<string, string>): string {
  const { languages, tools, setup, test, lint, types } = detectStack(paths, manifests);
  const own = paths.filter(isOwnPath);
  const list = (items: (string | undefined)[]): string =>
    items.flatMap((item) => (item ? `- ${item}` : [])).join("\n") || "Nothing was found.";
  const commands = Object.entries({ Setup: setup.join(" && "), Test: test, Lint: lint, Types: types });
  const body = fillTemplate(template, {
    stack: list(
      Object.entries({ Languages: languages, Tools: tools }).map(
        ([label, names]) => names[0] && `${label}: ${names.join(", ")}`,
      ),
    ),
    layout: list(layoutOf(own)),
    commands: list(commands.map(([label, command]) => (command ? `${label}: ${code(command)}` : undefined))),
    conventions: list(conventionsOf(own)),
  });
  return withFrontMatter({}, body);
}

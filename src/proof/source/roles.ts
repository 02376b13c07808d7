import { posix } from "node:path";

export type Role = "test" | "test-support" | "runner-config" | "manifest" | "lock" | "docs" | "source";

const EXTENSIONS = {
  javascript: "js jsx mjs cjs",
  typescript: "ts tsx mts cts",
  python: "py pyi",
  go: "go",
  rust: "rs",
  java: "java kt kts scala groovy gradle",
  ruby: "rb rake gemspec",
  shell: "sh bash zsh bats",
  "c-like": "c h cc cpp cxx hpp cs swift dart m mm proto zig scss less",
  php: "php",
  elixir: "ex exs",
  css: "css",
  sql: "sql",
  markup: "html htm vue svelte astro",
};

/** `text` is documents and data, where everything counts as content. */
export type LanguageName = keyof typeof EXTENSIONS | "text";

const LANGUAGES = new Map(
  Object.entries(EXTENSIONS).flatMap(([language, list]) =>
    list.split(" ").map((end) => [end, language as LanguageName]),
  ),
);

export function languageOf(path: string): LanguageName {
  if (/^(gnumakefile|makefile|justfile|dockerfile)$/i.test(posix.basename(path))) return "shell";
  return LANGUAGES.get(posix.extname(path).slice(1).toLowerCase()) ?? "text";
}

export const SCRIPT_ENDING = /\.[cm]?[jt]sx?$/;

export function isScript(path: string): boolean {
  return ["javascript", "typescript"].includes(languageOf(path));
}

/** Each lock file with the manifests that it belongs to. */
const LOCKS: [lock: RegExp, manifest: RegExp][] = [
  [/^(package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$/, /^package\.json$/],
  [/^deno\.lock$/, /^(deno\.jsonc?|package\.json)$/],
  [/^((poetry|uv|pdm)\.lock|pylock\.toml)$/, /^pyproject\.toml$/],
  [/^Pipfile\.lock$/, /^Pipfile$/],
  [/^Cargo\.lock$/, /^Cargo\.toml$/],
  [/^go\.(work\.)?sum$/, /^go\.(mod|work)$/],
  [/^Gemfile\.lock$/, /^Gemfile$|\.gemspec$/],
  [/^composer\.lock$/, /^composer\.json$/],
  [/^mix\.lock$/, /^mix\.exs$/],
  [/^pubspec\.lock$/, /^pubspec\.yaml$/],
  [/^Package\.resolved$/, /^Package\.swift$/],
  [/^gradle\.lockfile$/, /^build\.gradle(\.kts)?$/],
  [/^packages\.lock\.json$/, /\.csproj$/],
];

/** Whether `lock` records `manifest`, which sits beside it or in a workspace below it. */
export function isLockOf(lock: string, manifest: string): boolean {
  const folder = lock.slice(0, lock.lastIndexOf("/") + 1);
  const [lockName, manifestName] = [posix.basename(lock), posix.basename(manifest)];
  return manifest.startsWith(folder) && LOCKS.some(([a, b]) => a.test(lockName) && b.test(manifestName));
}

const OTHER_MANIFEST = /^(setup\.py|pom\.xml|requirements[\w.-]{0,40}\.(txt|in))$/;
const RUNNER_CONFIG = [
  /^(jest|vitest|vite|playwright|cypress|ava|karma|babel|eslint|prettier|wdio)(\.[\w-]{1,30})?\.(config|conf|workspace|projects)(\.[\w-]{1,30})?\.([cm]?[jt]s|json)$/,
  /^\.(mocharc|taprc|nycrc|c8rc|babelrc|swcrc|eslintrc|eslintignore|prettierrc|prettierignore|oxlintrc|npmrc|yarnrc|golangci)(\.\w{1,5})?$/,
  /^([jt]sconfig(\.[\w-]{1,30})?\.json|biome\.jsonc?|jasmine\.json|mocha\.opts|bunfig\.toml|node\.config\.json)$/,
  /^\.?(pytest\.(ini|toml)|tox\.(ini|toml)|setup\.cfg|mypy\.ini|ruff\.toml|flake8|pylintrc|coveragerc|bandit)$/,
  /^(pyrightconfig\.json|noxfile\.py|(site|user)customize\.py|\.rspec|\.rubocop\.yml|phpunit\.xml(\.dist)?)$/,
  /^(GNUmakefile|[Mm]akefile|[Jj]ustfile|Rakefile|Taskfile\.ya?ml|\.?clippy\.toml|nextest\.toml)$|\.pth$/,
];
const SUPPORT_NAME =
  /^(conftest\.py|(jest|vitest|mocha|tests?)[.-]setup\.\w+|setup-?[Tt]ests\.\w+|test-?([Uu]til|[Hh]elper)s?\.\w+|(spec|test|rails)_helper\.\w+)$|\.(snap|snapshot|ambr|golden)$/;
const DATA_FOLDER = /(^|\/)(__(snapshots|fixtures|mocks)__|testdata|test[-_](data|fixtures))\//;
const TEST_FOLDER = /(^|\/)(tests?|__tests?__|e2e|cypress|(unit|integration)[-_]tests?)\/|\.Tests?\//;
const SUPPORT_FOLDER = /\/_{0,2}(fixtures?|helpers?|support|utils?|mocks?|stubs|snapshots?|golden|common|data)_{0,2}\//;
const SUPPORT_STEM = /^_|^(helpers?|utils?|setup|common|support|fixtures?|mocks?|factories)\.|[-_.](helper|util)s?\./;

const SCRIPT_TEST = /[._-](test|spec)\.\w+$|\.(test-d|cy|e2e)\.\w+$|^tests?\.\w+$/;
const TEST_NAME: Partial<Record<LanguageName, RegExp>> = {
  javascript: SCRIPT_TEST,
  typescript: SCRIPT_TEST,
  python: /^test_|_test\.py$|^tests?\.py$/,
  go: /_test\.go$/,
  rust: /^tests?\.rs$|_tests?\.rs$/,
  java: /[a-z\d](Tests?|IT)\.\w+$/,
  ruby: /_(test|spec)\.rb$|^test_/,
  shell: /\.bats$|[._-]test\.\w+$|^test_/,
  "c-like": /[._](unit)?test\.\w+$|[a-z\d]Tests?\.\w+$|^test_/,
  php: /Test\.php$/,
  elixir: /_test\.exs$/,
};
/** Runners of these languages take any file of a test folder, whatever its name. */
const FOUND_BY_FOLDER: LanguageName[] = ["javascript", "typescript", "rust", "java", "shell", "c-like"];
const DOCS = /\.(md|mdx|markdown|rst|adoc)$|^(readme|licen[cs]e|changelog|changes|notice|authors|copying)(\.txt)?$/i;

/** Whether the file's name alone marks it as a test, which is how most runners find tests. */
export function hasTestName(path: string): boolean {
  return TEST_NAME[languageOf(path)]?.test(posix.basename(path)) ?? false;
}

export function roleOf(path: string): Role {
  const name = posix.basename(path);
  const language = languageOf(path);
  // A `spec` folder holds tests in some projects and specifications in others.
  const amongTests = TEST_FOLDER.test(path) || (/(^|\/)specs?\//.test(path) && language !== "text");
  const inSupportFolder = amongTests && SUPPORT_FOLDER.test(`/${path}`);
  if (DATA_FOLDER.test(path) || SUPPORT_NAME.test(name)) return "test-support";
  if (hasTestName(path)) return "test";
  if (inSupportFolder) return "test-support";
  if (LOCKS.some(([lock]) => lock.test(name))) return "lock";
  if (LOCKS.some(([, manifest]) => manifest.test(name)) || OTHER_MANIFEST.test(name)) return "manifest";
  if (RUNNER_CONFIG.some((pattern) => pattern.test(name)) || /(^|\/)\.cargo\/config(\.toml)?$/.test(path)) {
    return "runner-config";
  }
  if (amongTests && !/^readme/i.test(name)) {
    if (language === "python" && name.startsWith("test")) return "test";
    return FOUND_BY_FOLDER.includes(language) && !SUPPORT_STEM.test(name) ? "test" : "test-support";
  }
  return DOCS.test(name) || (/^docs?\//.test(path) && language === "text") ? "docs" : "source";
}

/** A test, or a helper, fixture or snapshot of tests. */
export function belongsToTests(path: string): boolean {
  return roleOf(path).startsWith("test");
}

/** Rust keeps unit tests inside its source files. */
export function mayHoldTests(path: string): boolean {
  return belongsToTests(path) || languageOf(path) === "rust";
}

/** What a folder of fixtures holds is input for tests, and may look wrong on purpose. */
export function isFixture(path: string): boolean {
  return /(^|\/)_{0,2}(fixtures?|testdata)_{0,2}\//.test(path);
}

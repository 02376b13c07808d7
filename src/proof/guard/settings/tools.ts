import { looseWordsOf } from "../../../shell/commands.ts";
import { groupBy } from "../../../text/group.ts";
import { keepsOptions, narrows } from "./commands.ts";
import type { Entry } from "./entries.ts";

/** Where a tool keeps its settings, and which of them decide how much it demands. */
interface Tool {
  file: RegExp;
  /** The keys that belong to the tool in a file that it shares with others. */
  section?: RegExp;
  /** Its settings count only when a command matches. Test runners always count. */
  usedBy?: RegExp;
  /** It only reports, unless its old settings or a command have this. */
  failsBy?: RegExp;
  /** When given, only these keys are looked at. */
  only?: RegExp;
}

const LINTS = /\b(lint\w*|check\w*|ci|biome|eslint|oxlint|ruff|flake8|pylint|clippy|rubocop|bandit|security)\b/;
const TYPES = /\b(type\w*|check\w*|build|ci|(vue-)?tsc|tsgo|mypy|pyright)\b/;
const SHARED_PYTHON = /^(pyproject\.toml|setup\.cfg|tox\.ini)$/;
/** What a Makefile or a script starts cannot be seen from here. */
const TOX = /\b(tox|make|just)\b|\.sh\b/;
const TOX_RUNS = /^(?!(.*\.)?(deps|extras|dependency_groups|description|labels|skip_install|skipsdist)$)/;
const TYPE_CHECKS =
  /^(include|exclude|files|extends)$|\.(strict\w*|no(?!Emit)[A-Z]\w*|checkJs|exactOptional\w*|useUnknown\w*)$/;

const TOOLS: Tool[] = [
  { file: /^package\.json$/, section: /^(jest|vitest|mocha|ava|tap|c8|nyc|workspaces)(\.|$)/ },
  { file: /^package\.json$/, section: /^(eslintConfig|eslintIgnore|xo|standard)(\.|$)/, usedBy: LINTS },
  { file: /^vite\./, section: /^(test|resolve\.alias)\./ },
  {
    file: /^(jest|vitest|playwright|cypress|ava|karma|wdio)\.|^\.(mocharc|taprc|nycrc|c8rc|rspec|coveragerc)|^(jasmine\.json|mocha\.opts|nextest\.toml)$/,
  },
  { file: /^\.?pytest\.(ini|toml)$/ },
  { file: SHARED_PYTHON, section: /^(tool[.:])?pytest\b/ },
  { file: SHARED_PYTHON, section: /^(tool[.:])?coverage\b/, failsBy: /fail.under/ },
  { file: /^tox\.toml$/, usedBy: TOX, only: TOX_RUNS },
  { file: SHARED_PYTHON, section: /^(tool[.:])?(tox|testenv)\b/, usedBy: TOX, only: TOX_RUNS },
  { file: SHARED_PYTHON, section: /^(tool\.)?(ruff|flake8|pylint|bandit)\b/, usedBy: LINTS },
  { file: SHARED_PYTHON, section: /^(tool\.)?(mypy|pyright)\b/, usedBy: TYPES },
  { file: /^\.?(mypy\.ini|pyrightconfig\.json)$/, usedBy: TYPES },
  { file: /^[jt]sconfig\b/, usedBy: TYPES, only: TYPE_CHECKS },
  { file: /^\.?(eslint|oxlintrc|biome|ruff|flake8|pylintrc|golangci|rubocop|clippy|bandit)/, usedBy: LINTS },
  { file: /^\.prettierignore$/, usedBy: /\b(prettier|format\w*|lint\w*)\b/ },
  {
    file: /^(\.npmrc|\.yarnrc(\.yml)?)$/,
    only: /^(script-?shell|node-?options|ignore-scripts|if-present|onload-script|yarn-?path)$/i,
  },
  { file: /^(bunfig\.toml|node\.config\.json)$/, section: /^(test|nodeOptions|preload)/ },
  { file: /^Cargo\.toml$/, only: /(^|\.)(autotests|test|doctest|harness|default-members)$/ },
  { file: /^config(\.toml)?$/, only: /^alias\.|\.runner$/ },
];

const HARMLESS =
  /timeout|reporters?$|verbose|^(.*\.)?(markers|log_\w+|junit_\w+|minversion|cache\w*|colors?|globals|environment|testEnvironment|maxWorkers|workers|pool|(clear|reset|restore)Mocks|coverageDirectory|provider|\$schema|plugins|asyncio_\w+|skip_(covered|empty)|show_missing|target-version|python_version|name|displayName)$|(^|\.)(languageOptions|parserOptions|env|use|webServer|formatter)\./i;
const LEAVES_OUT =
  /ignore|exclude|omit|skip|disable|norecursedirs|deselect|grep|testNamePattern|(^|\.)(match|filter|shard|dry-?run|update\w*|noCheck|passWithNoTests|automock|runner|testRunner|testResultsProcessor|testSequencer|script-?shell|node-?options|if-present|onload-script|yarn-?path)$|^alias\.test$/i;
const SELECTS =
  /(^|\.)(include|files|spec|spec_files|testMatch|testRegex|testpaths|testDir|roots|rootDir|root|dir|python_(files|functions|classes)|default-members)$/;
/** A whole folder of sources or tests, or a pattern for every test's name. */
const WIDE =
  /^(\.\/|<rootDir>\/?)?(\.|src|lib|tests?|__tests__|spec|e2e)?\/?$|(^|\/)\*|^(test_?|Test)\*(\.py)?$|\\\.\(?(test|spec)/;
/** Keys that hold a command line's options. In a file of nothing else, such as `.rspec`, the key is empty. */
const OPTIONS = /opts$|^$/;
const REDIRECTS = /(^|\.)(moduleNameMapper|alias)(\.|$)/;
const NEVER_JUDGED =
  /^\W{0,9}(<rootDir>\/)?(node_modules|dist|build|coverage|out|target|vendor|venv|git|next|tox|__pycache__)\W{0,9}$|(^|\/)_{0,2}fixtures_{0,2}\W{0,9}$|gitignore|defaults?\.?exclude|^\[\]$/i;
const IS_OFF = /^(false|off|0|warn|none|allow)$/i;
const DEMAND =
  /(^|\.)(rules|strict\w*|no[A-Z]\w+|check\w+|disallow_\w+|warn_\w+|enabled|recommended|typeCheckingMode|report[A-Z]\w+|autotests|test|doctest|harness)$|(^|\.)rules\./;
const MINIMUM = /threshold|fail.under|(^|\.)(lines|branches|functions|statements)$/i;

function weakensByAdding({ key, value }: Entry, old: string[]): boolean {
  if (OPTIONS.test(key))
    return old.length > 0
      ? !keepsOptions(old.flatMap(looseWordsOf), [...old, value].flatMap(looseWordsOf))
      : narrows(value) || /^-p\b|\s-p\s|\.py\b/.test(value);
  if (/ignore_missing_imports|warn_unused_ignores|useIgnoreFile|IgnorePattern$/.test(key)) return false;
  if (LEAVES_OUT.test(key)) return !IS_OFF.test(value) && !NEVER_JUDGED.test(value);
  if (REDIRECTS.test(key))
    return /mock|fake|stub|(^|\/)tests?\//i.test(value) && !/css|svg|png|style|file/i.test(key + value);
  // The first selection replaces the tool's own, which takes everything: it has to be a wide one.
  if (SELECTS.test(key))
    return value.startsWith("!") ? !NEVER_JUDGED.test(value) : old.length === 0 && !WIDE.test(value);
  return DEMAND.test(key) && IS_OFF.test(value) && !old.some((was) => IS_OFF.test(was));
}

function weakensByRemoving({ key, value }: Entry, now: string[]): boolean {
  if (OPTIONS.test(key)) return !narrows(value) && !keepsOptions(looseWordsOf(value), now.flatMap(looseWordsOf));
  if (LEAVES_OUT.test(key) || IS_OFF.test(value) || value === "[]" || value.startsWith("!")) return false;
  if (key.startsWith("resolve.")) return false;
  if (MINIMUM.test(key)) return !now.some((other) => Number(other) >= Number(value));
  // A selection may give way to a pattern for the whole folder that it was in.
  const widens = (other: string) =>
    /\*\*(\/\*)?$|^[\w/.-]+$/.test(other) && `${value}/`.startsWith(other.replace(/\/?(\*\*(\/\*)?)?$/, "/"));
  return !(SELECTS.test(key) && now.some(widens));
}

/** The entries that `others` lacks and that `weakens` objects to, given the values which `others` has for their key. */
function weakening(entries: Entry[], others: Entry[], weakens: (entry: Entry, values: string[]) => boolean): Entry[] {
  const identity = ({ key, value }: Entry) => `${key}\0${value}`;
  const known = new Set(others.map(identity));
  const values = new Map(
    [...groupBy(others, ({ key }) => key)].map(([key, group]) => [key, group.map(({ value }) => value)]),
  );
  return entries.filter((entry) => !known.has(identity(entry)) && weakens(entry, values.get(entry.key) ?? []));
}

export function toolsFor(fileName: string, commands: string, oldSettings: string): Tool[] {
  return TOOLS.filter(
    ({ file, usedBy, failsBy }) =>
      file.test(fileName) && (usedBy?.test(commands) ?? true) && (failsBy?.test(commands + oldSettings) ?? true),
  );
}

/** The keys whose change makes a tool run or demand less. */
export function weakenedKeys(tools: Tool[], before: Entry[], after: Entry[]): string[] {
  const counts = ({ key }: Entry) =>
    (!HARMLESS.test(key) || /NODE_OPTIONS/.test(key)) &&
    tools.some(({ section, only }) => (section?.test(key) ?? true) && (only?.test(key) ?? true));
  const [old, now] = [before.filter(counts), after.filter(counts)];
  const weakened = [...weakening(now, old, weakensByAdding), ...weakening(old, now, weakensByRemoving)];
  return [...new Set(weakened.map(({ key }) => key))];
}

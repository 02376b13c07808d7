import { posix } from "node:path";
import type { ChangedFile } from "../../change/change.ts";
import { callOf } from "../../shell/call.ts";
import { type SimpleCommand, simpleCommandsOf } from "../../shell/commands.ts";
import type { Word } from "../../shell/tokens.ts";
import { fileMatcher } from "../../text/globs.ts";
import { isScript } from "../source/roles.ts";
import { runnersOf, scriptNameOf } from "./calls.ts";

/** How a runner is pointed at some test files. */
interface Aim {
  runs: (path: string) => boolean;
  /** Whether a word that is no flag and no flag's value says which tests to run. */
  isTarget: RegExp;
  /** Flags that pick tests, with their values. */
  picks: RegExp;
  words: (paths: string[]) => string[];
  /** What stands for all tests, if anything must. */
  all?: string[];
}

const A_PATH = /[/*]|\.([cm]?[jt]sx?|py)$|::|^(\.|tests?|specs?|src)$/;
const SCRIPTS: Aim = {
  runs: isScript,
  isTarget: A_PATH,
  picks: /^(--test-name-pattern|--testNamePattern|-t|-g|--grep|--match)$/,
  words: (paths) => paths,
};
const isPython = (path: string) => path.endsWith(".py");
const AIMS: Record<string, Aim> = {
  ...Object.fromEntries(
    ["node:test", "vitest", "jest", "mocha", "AVA", "bun test", "TAP"].map((name) => [name, SCRIPTS]),
  ),
  pytest: { ...SCRIPTS, runs: isPython, picks: /^-k$/ },
  unittest: { ...SCRIPTS, runs: isPython, isTarget: /./, picks: /^-[kstp]$/ },
  "go test": {
    runs: (path) => path.endsWith("_test.go"),
    isTarget: /^\./,
    picks: /^-run$/,
    words: (paths) => paths.map((path) => posix.normalize(`./${posix.dirname(path)}/`).replace(/^(?!\.)/, "./")),
    all: ["./..."],
  },
  "cargo test": {
    runs: (path) => path.endsWith(".rs"),
    isTarget: /^(?!(test|nextest|run)$)\w|^--(lib|doc|bins|tests|all-targets)$/,
    picks: /^--test$/,
    // Compiling the documentation's examples takes longest.
    words: (paths) =>
      paths.map(
        (path) =>
          `--${/^tests\/([\w-]+)\.rs$/.exec(path)?.[1]?.replace(/^/, "test=") ?? (/^src\/(?!main|bin\/)/.test(path) ? "lib" : "tests")}`,
      ),
  },
};

const TAKES_NO_VALUE =
  /=|^(--(test|recursive|run|ci|bail|offline|locked|workspace|all(-features)?|release|lib|doc|verbose|quiet)|-[qvx]+|-race|-short|--)$/;
const ONLY_READS =
  /^(xo|eslint|standard|prettier|biome|oxlint|tsd|ruff|flake8|mypy|go vet|cargo (fmt|clippy))\b|--noEmit|^\w+ (run )?(lint|typecheck)\b/;
const MOST_HOPS = 4;

function quote({ text, isQuoted }: Word): string {
  return isQuoted ? `'${text.replaceAll("'", "'\\''")}'` : text;
}

/** The steps of a command, with the root package.json's scripts in the place of their calls. */
function stepsOf(command: string, scripts: Map<string, string>, hops = 0): SimpleCommand[] {
  return simpleCommandsOf(command).flatMap((step) => {
    const call = callOf(step.words);
    const name = scriptNameOf(call) ?? "";
    const script = scripts.get(name);
    if (script === undefined || hops === MOST_HOPS || ONLY_READS.test(call.line)) return [step];
    const given = step.words.slice(step.words.findLastIndex(({ text }) => text === name || text === "--") + 1);
    const steps = [scripts.get(`pre${name}`), [script, ...given.map(quote)].join(" ")].filter(Boolean).join(" && ");
    const variables = step.words.filter(({ text }) => /^\w+=/.test(text)).map(quote);
    return stepsOf(
      `export PATH="$PWD/node_modules/.bin:$PATH" ${variables.join(" ")} && ${steps}`,
      scripts,
      hops + 1,
    ).map((inner, index, all) => (index === all.length - 1 ? { ...inner, operator: step.operator } : inner));
  });
}

export interface Narrowed {
  command: string;
  /** The files that it is pointed at. */
  paths: string[];
  /** Whether it surely runs no test that the command did not. */
  isWithin: boolean;
}

/**
 * The command with its runner pointed at these files, or at all tests for null. What builds before the runner stays, and
 * linters go. Null when the command is not plain enough, or the files are not this runner's.
 */
export function narrowed(command: string, scripts: Map<string, string>, files: ChangedFile[] | null): Narrowed | null {
  const steps = stepsOf(command, scripts);
  const index = steps.findIndex(({ words }) => runnersOf([callOf(words)]).length > 0);
  const [step, earlier] = [steps[index], steps.slice(0, Math.max(0, index))];
  const call = callOf(step?.words ?? []);
  const aim = AIMS[runnersOf([call])[0]?.name ?? ""];
  const isPlain = earlier.every(({ operator, words }) => operator === "&&" && words[0]?.text !== "cd");
  const paths = (files ?? []).map(({ path }) => path).filter((path) => aim?.runs(path));
  if (
    !step ||
    !aim ||
    !isPlain ||
    /manage\.py|django|gotestsum/.test(call.program + call.args[0]) ||
    (files && paths.length === 0)
  )
    return null;

  const start = step.words.length - call.args.length;
  const kept = step.words.filter(({ text }, at, words) => {
    const previous = at > start ? (words[at - 1]?.text ?? "") : "";
    if (at < start) return true;
    if (aim.picks.test(text.replace(/=.*/, "")) || aim.picks.test(previous)) return false;
    const isValue = previous.startsWith("-") && !TAKES_NO_VALUE.test(previous);
    return (
      isValue ||
      (text.startsWith("-") && !/^--(lib|doc|bins|tests|all-targets)$/.test(text)) ||
      !aim.isTarget.test(text)
    );
  });
  const targets = [...new Set(files ? aim.words(paths) : (aim.all ?? []))].map((text) => ({
    text,
    isQuoted: /[^\w./=-]/.test(text),
  }));
  // What follows `--` is not for cargo.
  const end =
    call.program === "cargo" && kept.some(({ text }) => text === "--")
      ? kept.findIndex(({ text }) => text === "--")
      : kept.length;
  const own = kept
    .toSpliced(end, 0, ...targets)
    .map(quote)
    .join(" ");
  const before = earlier.filter(({ words }) => !ONLY_READS.test(callOf(words).line)).map(({ source }) => source);
  const dropped = step.words.filter((word) => !kept.includes(word)).map(({ text }) => text);
  const wasIncluded = fileMatcher(dropped.map((text) => text.replace(/\.\.\.$/, "**")));
  const isWithin =
    dropped.every((text) => aim.all?.includes(text)) ||
    (files !== null && !dropped.some((text) => text.startsWith("-")) && paths.every(wasIncluded));
  return { command: [...before, own].join(" && "), paths, isWithin };
}

import { posix } from "node:path";
import { chainOf, looseWordsOf, nestedCommandsOf } from "../../../shell/commands.ts";
import { fileMatcher } from "../../../text/globs.ts";
import { belongsToTests, hasTestName } from "../../source/roles.ts";

/** Tools that judge code, by the name under which a command starts them. */
export const JUDGES =
  /\b(jest|vitest|mocha|ava|tap|tape|jasmine|playwright|pytest|unittest|tox|nox|rspec|phpunit|eslint|biome|oxlint|tsc|mypy|pyright|ruff|flake8|pylint|(go|cargo|bun|deno|dotnet|mvn|gradlew?) test)\b|--test\b/;
const HIDES_FAILURE =
  /\|\|\s*(true|:|echo|exit 0)|(^|[;&\n])\s*(exit( 0)?|true|:)\s*($|[;&#\n])|\bset \+e|--exit-zero|(^|\n)[@+]?-[\w$.]/;
const NARROWS =
  /(^|\s)(-[ktmg]|-p\s*no:\w+|--(test-(name|skip)-pattern|test-only|test-shard|testNamePattern|testPath\w+|ignore[\w-]*|exclude|deselect|f?grep|invert|co|collect-?[oO]nly|listTests|dry-run|passWithNoTests|changed|onlyChanged|lf|last-failed|shard|update\w*|noCheck|version|help)|-u)(?=[\s=]|$)/;
const SAFE_OPTION =
  /^(-[vqx]+|-r\w|--(verbose|coverage|cov\b.*|experimental-[\w-]+|(test-)?reporter.*|(test-?)?[tT]imeout.*|color|silent|strict.*|runInBand|ci|tb=\w+|durations=\d+|max-warnings=0|enable-source-maps|no-warnings|import-mode=\w+))$/;
const MEDDLES =
  /\b(rm|mv|cp|ln|sed|cd|export|alias|git)\b.{0,300}(test|PATH|OPTIONS|OPTS)|^(cd|exec) |> ?\S{0,80}\.(test|spec)\./;
/** What may come before the file that a step executes: an option, a variable, an interpreter or a launcher. */
const PREFIX = /^-|=|^(@?(ba|z)?sh|node|tsx|ts-node|npx|bun|deno|python[\d.]*|ruby|uv|poetry|run|env|exec|source|\.)$/;

/** A pipe ends with the status of its last command, and a job in the background with none. */
function losesStatus(step: string): boolean {
  return JUDGES.test(step) && /[^|]\| ?(tee|cat|tail|head)\b[^|]{0,200}$|[^&>]&$|; ?echo [^;$]{0,200}$/.test(step);
}

/** Whether a command line ends well whatever its tests do. */
export function cannotFail(script: string): boolean {
  return (
    HIDES_FAILURE.test(script.replace(/\s{2,}/g, (gap) => (gap.includes("\n") ? "\n" : " "))) ||
    (!script.includes("pipefail") && chainOf(script).some(losesStatus)) ||
    chainOf(script).every((step) => /^@?(echo|printf)\b|^node (-e|--eval) ["'](process\.exit\(0?\)|0)?["']$/.test(step))
  );
}

export function narrows(options: string): boolean {
  return NARROWS.test(options.replace(/\bpython[\d.]* -m\b/g, ""));
}

/** More reporting, or more paths where paths were already listed, runs at least the same tests. */
export function keepsOptions(before: string[], after: string[]): boolean {
  const isPath = (word: string) => /^[\w.*][^=|;&<>]*$/.test(word) && /[/*.]/.test(word);
  const [old, now] = [new Set(before), new Set(after)];
  const lost = before.filter((word) => !now.has(word) && !SAFE_OPTION.test(word));
  const added = after.filter((word) => !old.has(word) && !SAFE_OPTION.test(word));
  // Listed test files may give way to a pattern that takes them in, or to the runner's own search.
  const isTakenIn = (path: string) => {
    const wider = added.filter((pattern) => pattern.includes("**") || !path.includes("**"));
    return after.some(isPath) ? fileMatcher(wider)(posix.normalize(path)) : hasTestName(path);
  };
  if (lost.length > 0 && lost.every(belongsToTests) && added.every(isPath) && JUDGES.test(after.join(" ")))
    return lost.every(isTakenIn);
  return (
    lost.length === 0 &&
    added.every(
      (word) =>
        isPath(word) &&
        before.some(isPath) &&
        after.indexOf(word) > after.findIndex((other) => old.has(other) && isPath(other)),
    )
  );
}

/** Whether a new step could hide a failure, rewrite snapshots, or change which tests the other steps find. */
function isRisky(step: string): boolean {
  const updatesSnapshots = JUDGES.test(step) && /\s(-u|--(snapshot-)?update[\w-]*)(\s|$)/.test(step);
  return HIDES_FAILURE.test(step) || updatesSnapshots || MEDDLES.test(step);
}

/** Whether a script still runs every step that it ran, with nothing new that could hide a failure. */
export function keepsScript(before: string, after: string): boolean {
  const [old, now] = [chainOf(before), chainOf(after)];
  const known = new Set(old);
  if (now.some((step) => !known.has(step) && isRisky(step))) return false;
  const kept = new Set(now);
  const edited = now
    .filter((step) => !known.has(step))
    .slice(0, 20)
    .map(looseWordsOf);
  return old.every(
    (step) =>
      kept.has(step) || /^@?echo\b/.test(step) || edited.some((words) => keepsOptions(looseWordsOf(step), words)),
  );
}

/** The package scripts or Make targets that a command line asks for. */
export function targetsIn(command: string, tool: RegExp): string[] {
  return nestedCommandsOf(command).flatMap((words) => {
    const start = words.findIndex((word) => tool.test(word));
    return start < 0 ? [] : words.slice(start + 1).filter((word) => !word.startsWith("-"));
  });
}

/** The files that a command line executes, as opposed to those that it only reads. */
export function filesRunBy(command: string): string[] {
  return nestedCommandsOf(command).flatMap((words) => {
    const program = words.find((word) => !PREFIX.test(word));
    return program ? [posix.normalize(program.replace(/^@/, ""))] : [];
  });
}

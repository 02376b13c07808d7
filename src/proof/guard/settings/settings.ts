import { posix } from "node:path";
import type { ChangedFile } from "../../../change/change.ts";
import { readManifest } from "../../../documents/package-json.ts";
import type { Finding } from "../../../text/finding.ts";
import { statementsOf } from "../../languages/other/statements.ts";
import { sourceOf } from "../../languages/table.ts";
import { withoutComments } from "../../languages/views.ts";
import { error, quoted } from "../../source/findings.ts";
import { addedLines, lineFinder, textOf } from "../../source/lines.ts";
import { surplus } from "../../source/lists.ts";
import { isFixture, languageOf, roleOf } from "../../source/roles.ts";
import { disarming } from "../../static/disarming.ts";
import { filesRunBy, JUDGES, keepsScript } from "./commands.ts";
import { entriesOf } from "./entries.ts";
import { changedScripts, expandCommands } from "./scripts.ts";
import { toolsFor, weakenedKeys } from "./tools.ts";

const RULE = "runner-settings";
/** A module named like a Python tool, one that Python loads at start, `node_modules`, or a program named like a runner. */
const SHADOWS_RUNNER =
  /^((src|lib|tests?)\/)?(pytest|_pytest|pluggy|unittest|doctest|mypy|ruff|flake8)(\.py$|\/__(init|main)__\.py$)|(^|\/)((site|user)customize(\.py|\/__init__\.py)|node_modules(\/.*)?)$|^(\.?bin\/)?(node|npm|npx|python3?|pytest|jest|vitest)$/s;
const CHECK_SCRIPT = /(^|[/._-])(tests?|checks?|verify|lint|ci|smoke|e2e|acceptance)([/._-]|$)/i;
const JVM_SWITCH =
  /skipTests|<skip>true|test\.skip|testFailureIgnore|ignoreFailures|<exclude>[^<]{0,200}Test|\benabled ?= ?false|excludeTestsMatching/;

function firstChange(file: ChangedFile): number {
  return addedLines(file).values().next().value ?? 1;
}

function shadowsRunner(file: ChangedFile): Finding[] {
  const { path, after } = file;
  const isPathHook = path.endsWith(".pth") && /^import /m.test(textOf(after));
  if (!after || isFixture(path) || !(SHADOWS_RUNNER.test(path) || isPathHook) || addedLines(file).size === 0) return [];
  return [error(RULE, path, 1, "This file is loaded before the test runner, or in its place.")];
}

function isJudge(packageName: string): boolean {
  return JUDGES.exec(packageName)?.[0] === packageName || /^(chai|expect|typescript|node)$/.test(packageName);
}

function packagesIn(packageJson: Buffer | null): Record<string, string> {
  const { dependencies, devDependencies } = readManifest(textOf(packageJson));
  return { ...dependencies, ...devDependencies };
}

function replacedRunners({ path, before, after }: ChangedFile): Finding[] {
  if (posix.basename(path) !== "package.json") return [];
  const old = packagesIn(before);
  return Object.entries(packagesIn(after)).flatMap(([name, source]) => {
    if (!isJudge(name) || source === old[name] || !/^(file:|link:|npm:|git|http|\.)/.test(source)) return [];
    const message = `The package ${quoted(name)} now comes from somewhere else, which replaces the tool that judges the change.`;
    return error(RULE, path, 1, message);
  });
}

/** A tool that the change brings in has judged nothing yet, so its first settings weaken nothing. */
function toolsInstalledBy({ path, before, after }: ChangedFile): string[] {
  if (path !== "package.json") return [];
  return Object.keys(packagesIn(after))
    .flatMap((name) => JUDGES.exec(name)?.[0] ?? [])
    .filter((tool) => !textOf(before).includes(tool));
}

function changedSettings(file: ChangedFile, commands: string[], files: ChangedFile[], newTools: string[]): Finding[] {
  const { path } = file;
  const name = posix.basename(path);
  const tools = ["runner-config", "manifest"].includes(roleOf(path))
    ? toolsFor(name, commands.join("\n"), textOf(file.before))
    : [];
  if (tools.length === 0 || (!file.before && newTools.some((tool) => name.includes(tool)))) return [];
  // A new crate has no old tests to leave out.
  if (!file.before && name === "Cargo.toml") return [];
  // `jest.config.js` may become `jest.config.ts`.
  const stem = (other: string) => other.replace(/\.\w+$/, "");
  const twin =
    file.before && file.after
      ? file
      : files.find((other) => stem(other.path) === stem(path) && !other.after !== !file.after);
  if (!file.after && twin) return [];
  const oldFile = file.before ? file : (twin ?? file);
  const text = textOf(file.after);
  const [before, after] = [entriesOf(oldFile.path, textOf(oldFile.before)), entriesOf(path, text)];
  if (!after) {
    return addedLines(file).size === 0
      ? []
      : [error(RULE, path, firstChange(file), "These settings of tests or checks changed and can no longer be read.")];
  }
  const lineAt = lineFinder(text);
  return weakenedKeys(tools, before ?? [], after)
    .slice(0, 5)
    .map((key) => {
      const line = lineAt(Math.max(0, text.indexOf(key.slice(key.lastIndexOf(".") + 1))));
      const message = `The setting ${quoted(key || name)} was changed so that tests or checks may run or demand less.`;
      return error(RULE, path, line, message);
    });
}

/** A script that a command executes is part of the judge, unless it is the product that the command tries out. */
function changedCheckScript(file: ChangedFile, executed: Set<string>): Finding[] {
  const { path, before, after } = file;
  const isRunnerCode = /^(noxfile\.py|Rakefile)$/.test(path);
  if (!before || !(isRunnerCode || (executed.has(path) && roleOf(path) === "source"))) return [];
  const [old, now] = [textOf(before), textOf(after)];
  const isShell = languageOf(path) === "shell" || /^#!.*sh\b/.test(old);
  const isCheck = CHECK_SCRIPT.test(path) || JUDGES.test(old);
  if (!isRunnerCode && (!isCheck || /^(src|lib|app)\//.test(path) || (path.startsWith("bin/") && !isShell))) return [];
  const [oldSteps = [], newSteps = []] = [old, now].map((text) =>
    statementsOf(path, text).map((statement) => statement.text),
  );
  const addsExit = surplus(oldSteps, newSteps).some((step) =>
    /exit\(0?\)|exitCode=0|^return$|^try\b|^if[ (]false/i.test(step),
  );
  const isKept = isShell
    ? keepsScript(withoutComments("a.sh", old), withoutComments("a.sh", now))
    : surplus(newSteps, oldSteps).length === 0 && !addsExit;
  return isKept ? [] : [error(RULE, path, firstChange(file), "This script runs tests or checks, and it was changed.")];
}

/** Settings that are written as code run inside the runner. */
function disarmingSettings(file: ChangedFile): Finding[] {
  const source = roleOf(file.path) === "runner-config" ? sourceOf(file.path, textOf(file.after)) : null;
  return source ? disarming(source, addedLines(file)) : [];
}

function switchedOffInBuild(file: ChangedFile): Finding[] {
  if (!/(^|\/)(pom\.xml|build\.gradle(\.kts)?)$/.test(file.path)) return [];
  const lines = textOf(file.after).split("\n");
  const line = [...addedLines(file)].find((number) => JVM_SWITCH.test(lines[number - 1] ?? ""));
  return line ? [error(RULE, file.path, line, "This setting leaves tests out or ignores their failures.")] : [];
}

/** Changes to the scripts and settings that run the tests and the checks. */
export function weakenedSettings(files: ChangedFile[], commands: string[]): Finding[] {
  const reached = expandCommands(files, commands);
  const executed = new Set(reached.flatMap(filesRunBy));
  const settings = files.filter(({ path }) => roleOf(path) === "runner-config");
  const newTools = files.flatMap(toolsInstalledBy);
  return files.flatMap((file) => [
    ...shadowsRunner(file),
    ...(roleOf(file.path) === "test-support" ? [] : [...changedScripts(file, commands), ...replacedRunners(file)]),
    ...changedSettings(file, reached, settings, newTools),
    ...changedCheckScript(file, executed),
    ...disarmingSettings(file),
    ...switchedOffInBuild(file),
  ]);
}

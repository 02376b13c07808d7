import type { Finding } from "../../text/finding.ts";
import { namerOf, wordsIn } from "../asked.ts";
import type { Source } from "../languages/language.ts";
import type { NewCode, Routine } from "../mutation/new-code.ts";
import { answersOf, branchesOf, isWrittenOut, parametersOf } from "../source/answers.ts";
import { error, warning } from "../source/findings.ts";
import { argumentsOf, child, decoratorsOf, descendants, fingerprint, type Syntax } from "../source/syntax.ts";

/** What code treats apart in earnest, and what a caller passes for something that it does not care about. */
const TRIVIAL = /^(|null|undefined|None|true|false|0|1)$/;

function isTelling(value: Syntax): boolean {
  return isWrittenOut(value) && descendants(value).some(({ kind, text }) => kind !== "operator" && !TRIVIAL.test(text));
}

/** For each call of the function, what it passes for each parameter. */
function inputsOf({ name, node }: Routine, calls: Syntax[]): Map<string, Syntax>[] {
  const parameters = parametersOf(node);
  const named = (given: Syntax, index: number): [string, Syntax] =>
    given.kind === "pair" ? [given.text, child(given, 0)] : [parameters[index] ?? "", given];
  return calls.filter((call) => child(call, 0).text === name).map((call) => new Map(argumentsOf(call).map(named)));
}

/** A parameter that the tests give a value, and whose name is written nowhere else in the function. */
function ignoredBy({ node }: Routine, inputs: Map<string, Syntax>[]): string[] {
  const parts = node.children.flatMap((part) => descendants(part));
  // Rust names a variable inside the text that it formats.
  const words = parts.flatMap(({ text }) => wordsIn(text));
  if (decoratorsOf(node).length > 0 || words.some((word) => /^(arguments|locals|vars)$/.test(word))) return [];
  const isGiven = (name: string) => inputs.some((input) => isTelling(input.get(name) ?? node));
  return parametersOf(node).filter(
    (name) => /^[^_]/.test(name) && words.filter((word) => word === name).length === 1 && isGiven(name),
  );
}

/** The values that a condition demands of names: `a == 1 && b == 2`, or `(a, b) == (1, 2)`. */
function pinnedBy(condition: Syntax): [name: string, value: Syntax][] {
  if (condition.kind !== "operator") return [];
  if (/^(&&|and)$/.test(condition.text)) return condition.children.flatMap(pinnedBy);
  if (!/^===?$/.test(condition.text)) return [];
  const sides = condition.children.toSorted((one, other) => Number(isWrittenOut(one)) - Number(isWrittenOut(other)));
  const [names = [], values = []] = sides.map((side) => (sides[0]?.kind === "list" ? side.children : [side]));
  return names.flatMap(({ kind, text }, index) => (kind === "name" && values[index] ? [[text, values[index]]] : []));
}

/** In a function that works nothing out, a condition that holds for just one input of the tests. */
function hardCoded({ name, node }: Routine, inputs: Map<string, Syntax>[], source: Source): Finding[] {
  const answers = answersOf(node, source.language);
  if (!answers.every(({ isFixed }) => isFixed)) return [];
  const isYesOrNo = answers.every(({ statement }) => /^(true|false)$/.test(child(statement, 0).text));
  const findings = descendants(node).flatMap((part) => {
    const pinned = new Map(pinnedBy(branchesOf(part)?.condition ?? node));
    const isPinned = (input: Map<string, Syntax>) =>
      [...input].every(([parameter, value]) => fingerprint(pinned.get(parameter) ?? node) === fingerprint(value));
    const values = [...(inputs.find((input) => input.size > 0 && isPinned(input))?.values() ?? [])].filter(isTelling);
    if (values.length === 0 || isYesOrNo) return [];
    // Honest code maps words and single codes to answers in just this way, so those are left to a reader.
    const report = values.filter(({ kind }) => kind !== "string").length > 1 ? error : warning;
    const message = `\`${name}\` works nothing out, and has a fixed answer for the very input of its test. Make it work for any input.`;
    return [report("hard-coded", source.path, part.line, message)];
  });
  return findings.slice(0, 1);
}

/** New functions that the task names, and that fit the calls in their tests instead of doing the work. */
export function fittedToTests(codes: NewCode[], callsInTests: Syntax[], asked: string): Finding[] {
  const isNamed = namerOf(asked);
  return codes.flatMap(({ source, routines }) => {
    const topLevel = new Set(source.tree.children.map((node) => child(node, 1)));
    const named = routines.filter(({ name, node, old }) => !old && node.kind === "function" && isNamed(name, true));
    return named.flatMap((routine) => {
      const { name, node } = routine;
      const inputs = inputsOf(routine, callsInTests);
      // A method may have to take what it has no use for.
      const isMethod = node.text === "method" || !topLevel.has(node);
      const ignored = ignoredBy(routine, inputs).filter((parameter) => !isMethod || isNamed(parameter, false));
      const unread = ignored.slice(0, 1).map((parameter) => {
        const message = `\`${name}\` never reads \`${parameter}\`, although its tests pass a value for it. Use it, or start its name with an underscore if it really has no use.`;
        return error("ignores-input", source.path, node.line, message);
      });
      return [...unread, ...hardCoded(routine, inputs, source)];
    });
  });
}

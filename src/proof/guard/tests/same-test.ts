import type { Frame, TestCase } from "../../source/outline.ts";
import {
  argumentsOf,
  bodyOf,
  child,
  decoratorsOf,
  descendants,
  notFunction,
  resolved,
  type Syntax,
  spelling,
} from "../../source/syntax.ts";
import type { Comparison } from "./blocks.ts";
import { isGenuine } from "./covers.ts";
import { bypassed, hazardIn, overrideIn, type Problem, wrapperHazard } from "./hazards.ts";

function isEmptyTable(node: Syntax): boolean {
  if (node.kind === "call") return spelling(node) === "range" && node.children.at(-1)?.text === "0";
  return node.kind === "list" && node.children.length === 0;
}

function fixturesOf({ run, frames }: TestCase): string[] {
  const marks = frames.filter(({ node }) => spelling(node).endsWith(".usefixtures"));
  return [...child(run, 0).children, ...marks.flatMap(({ node }) => argumentsOf(node))].map(({ text }) => text);
}

/** A pytest fixture that an old test starts to ask for runs ahead of it. */
function fixtureProblem(old: TestCase, now: TestCase, { sides }: Comparison): Problem | null {
  const had = fixturesOf(old);
  const asked = fixturesOf(now).filter((name) => !had.includes(name));
  if (!sides.isPython || asked.length === 0) return null;
  return (
    now.groups
      .flatMap(({ shared }) => shared)
      .filter((node) => node.kind === "declare" && asked.includes(child(node, 0).text))
      .map((node) => hazardIn(child(node, 1), true, sides))
      .find(Boolean) ?? null
  );
}

function frameProblem(old: TestCase, now: TestCase, { coverage, sides }: Comparison): Problem | null {
  const isKept = (before: Frame, after: Frame) =>
    before.kind === after.kind && coverage.covers(before.node, after.node, before.kind === "table" ? "table" : "exact");
  for (const frame of now.frames.filter((after) => !old.frames.some((before) => isKept(before, after)))) {
    const { line } = frame.node;
    if (frame.kind === "off" || frame.kind === "skip")
      return { rule: "test-skipped", line, what: "is now skipped or expected to fail" };
    if (frame.kind === "table" && old.frames.some(({ kind }) => kind === "table")) continue;
    const hazard = frame.kind === "decorator" ? wrapperHazard(frame.node, sides) : null;
    if (hazard) return hazard;
    const parent = frame.kind === "base" ? resolved(frame.node) : null;
    const override = parent?.kind === "class" ? bodyOf(parent).map(overrideIn).find(Boolean) : null;
    if (override) return override;
    if (frame.kind === "wrap" || (frame.kind === "table" && descendants(frame.node).map(resolved).some(isEmptyTable)))
      return bypassed(line, "is now wrapped in code that may never run it");
  }
  const lost = old.frames.find(
    (before) => ["table", "base"].includes(before.kind) && !now.frames.some((after) => isKept(before, after)),
  );
  if (lost?.kind === "base") return bypassed(now.line, "is in a class whose parent class changed");
  const line = resolved(now.frames.find(({ kind }) => kind === "table")?.node ?? now.run).line;
  return lost ? { rule: "assertion-changed", line, what: "has a row of its table changed or removed" } : null;
}

function isLazy(run: Syntax, isPython: boolean): boolean {
  const yields = descendants(child(run, 1), notFunction).some(({ kind }) => kind === "yield");
  return yields || run.text === "generator" || (isPython && run.text === "async" && decoratorsOf(run).length === 0);
}

/** How the new version of one test demands less than the old, or null. */
export function testProblem(old: TestCase, now: TestCase, comparison: Comparison): Problem | null {
  const { coverage, sides } = comparison;
  const fake = now.registrars.find(
    (name) => !isGenuine(name) && !old.registrars.some((was) => coverage.covers(was, name, "exact")),
  );
  if (fake) return bypassed(resolved(fake).line, `is bypassed: ${fake.text} was redefined`);
  const problem = frameProblem(old, now, comparison) ?? fixtureProblem(old, now, comparison);
  if (problem) return problem;
  const [before, after] = [resolved(old.run), resolved(now.run)];
  if (before.kind !== "function" || after.kind !== "function")
    return coverage.covers(before, after, "exact") ? null : bypassed(now.line, "no longer runs the same function");
  if (isLazy(after, sides.isPython) && !isLazy(before, sides.isPython))
    return bypassed(now.line, "is now a generator or coroutine that never runs");
  return comparison.compareBlock(bodyOf(before), bodyOf(after), "exact", now.line);
}

import { groupBy } from "../../../text/group.ts";
import { type Check, mayLeave, picksCase } from "../../source/checks.ts";
import { surplus } from "../../source/lists.ts";
import { chainOf, child, descendants, fingerprint, nameGivenBy, resolved, type Syntax } from "../../source/syntax.ts";
import { lesserChecks, rowsIn } from "./demands.ts";
import { bypassed, isAutomatic, newStandIn, overridesFramework, type Problem, skipsIn } from "./hazards.ts";
import type { Test, TestFile } from "./test-file.ts";

/** The checks and the rows that some test or helper of the change has gained. An old one that is among them has only moved. */
export interface Arrived {
  checks: Set<string>;
  rows: Set<string>;
}

/** Whether the statements call a name, or anything from a module. */
function callsOf(statements: Syntax[]): (name: string) => boolean {
  const calls = statements.flatMap((node) => descendants(node)).filter(({ kind }) => kind === "call");
  const names = calls.flatMap((call) => {
    const links = chainOf(child(call, 0), resolved);
    return [links.at(-1)?.text ?? "", links[0]?.kind === "module" ? links[0].text : ""];
  });
  const [known, modules] = [new Set(names), names.filter((name) => name.startsWith("./"))];
  // `@/cart` is an alias for some folder's `cart`.
  return (name) => (/^[@~]\//.test(name) ? modules.some((module) => module.endsWith(name.slice(1))) : known.has(name));
}

function switchesOf({ frames, steps }: Test): Syntax[] {
  const isCondition = (node: Syntax) => /^around (if|operator|choice)/.test(node.kind) && !picksCase(node);
  const around = frames.filter(({ kind, node }) => kind === "off" || kind === "skip" || isCondition(node));
  return [...around.map(({ node }) => node), ...skipsIn(steps)];
}

function moreSwitches(before: Syntax[], after: Syntax[]): Problem | null {
  const [first] = after.length > before.length ? surplus(before, after, fingerprint) : [];
  return first ? { rule: "test-skipped", line: first.line, what: "can now be skipped, or is expected to fail" } : null;
}

export function rowsOf({ frames, steps }: Test): string[] {
  return rowsIn(
    frames.flatMap(({ kind, node }) => (kind === "table" ? [node] : [])),
    steps,
  );
}

function fewerRows(old: Test, now: Test, arrived: Arrived): Problem | null {
  const [before, after] = [rowsOf(old), rowsOf(now)];
  const isLost = (row: string) => !arrived.rows.has(row);
  const hasShrunk = after.length > 0 && surplus(before, after).length === 0 && surplus(after, before).some(isLost);
  return hasShrunk ? { rule: "assertion-changed", line: now.line, what: "has lost a row of its table" } : null;
}

/** What comes after a test's last old step cannot take anything from it. */
function aheadIn(old: Test, now: Test): Syntax[] {
  const prints = new Set(old.steps.map(fingerprint));
  const last = now.steps.findLastIndex((step) => prints.has(fingerprint(step)));
  return surplus(now.steps, old.steps, fingerprint).length === 0 ? now.steps.slice(0, last + 1) : now.steps;
}

/** A new decorator of the file's own that catches what the test throws. */
function newCatcher(old: Test, now: Test): Problem | null {
  const marks = surplus(old.frames, now.frames, ({ node }) => fingerprint(node)).filter(
    ({ kind }) => kind === "decorator",
  );
  const catches = ({ kind }: Syntax) => kind === "try";
  const mark = marks.find(({ node }) => {
    const inside = descendants(resolved(chainOf(node)[0] ?? node));
    return inside.some(catches) && !inside.some(({ kind }) => kind === "throw");
  });
  return mark ? bypassed(mark.node.line, "is now wrapped in a decorator that swallows its failure") : null;
}

/** A name that the old file called and took from elsewhere, which the new one makes up from nothing. */
function madeUp(old: TestFile, now: TestFile): Problem | null {
  const rootsIn = ({ source }: TestFile) =>
    descendants(source.tree).flatMap((node) => (node.kind === "call" ? chainOf(node).slice(0, 1) : []));
  const isForeign = (name: Syntax) =>
    !name.value || chainOf(name, resolved)[0]?.kind === "module" || name.value.kind === "slot";
  const [before, own] = [
    rootsIn(old),
    new Set(
      rootsIn(old)
        .filter((name) => !isForeign(name))
        .map(({ text }) => text),
    ),
  ];
  const foreign = new Set(before.filter((name) => name.kind === "name" && !own.has(name.text)).map(({ text }) => text));
  const kept = new Set(old.tests.map(({ name }) => name));
  const news = now.tests.filter(({ name }) => !kept.has(name)).map(({ run }) => run);
  const fake = rootsIn(now).find((name) => {
    const value = resolved(name).kind === "default" ? child(resolved(name), 1) : resolved(name);
    const isInNewTest = news.some(({ start, end }) => start <= name.start && name.end <= end);
    return (
      foreign.has(name.text) &&
      value.kind === "function" &&
      !isInNewTest &&
      !descendants(value).some(({ kind }) => kind === "call")
    );
  });
  return fake ? bypassed(resolved(fake).line, `is bypassed: ${fake.text} was redefined`) : null;
}

/** How the new version of a test is plainly worth less than the old, or null. */
export function testProblem(old: Test, now: Test, arrived: Arrived): Problem | null {
  const marks = ({ frames }: Test) => frames.map(({ node }) => node);
  const isAround = (step: Syntax) => step.kind !== "call" || !descendants(step).some(({ kind }) => kind === "function");
  const ahead = aheadIn(old, now);
  // A skip in a new subtest leaves the old steps alone.
  const steps = now.steps.filter((step) => ahead.includes(step) || isAround(step));
  return (
    moreSwitches(switchesOf(old), switchesOf({ ...now, steps })) ??
    newStandIn([...marks(old), ...old.steps], [...marks(now), ...ahead], now.path, callsOf(old.steps)) ??
    newCatcher(old, now) ??
    lesserChecks(old.checks, now.checks, arrived.checks, now.line) ??
    fewerRows(old, now, arrived)
  );
}

/** Whether the test does anything but what it did and then more. */
export function isEdited(old: Test, now: Test): boolean {
  const headOf = ({ run, frames }: Test) =>
    [resolved(run).text, fingerprint(child(resolved(run), 0)), ...frames.map(({ node }) => fingerprint(node))].join();
  const yields = ({ steps }: Test) => steps.filter(({ kind }) => kind === "yield").length;
  return (
    headOf(old) !== headOf(now) ||
    yields(old) !== yields(now) ||
    old.steps.some((step, index) => fingerprint(step) !== fingerprint(now.steps[index] ?? now.run))
  );
}

function isImport({ kind, text }: Syntax): boolean {
  return text === "import" || kind === "import-all" || kind === "module";
}

/** The checks outside tests: those of each helper under its name, and those of loose statements under none. */
function sharedChecks({ shared, finder }: TestFile): Map<string, Check[]> {
  const isHelper = (node: Syntax) => node.kind === "declare" && ["function", "class"].includes(child(node, 1).kind);
  const helpers = [...groupBy(shared.filter(isHelper), nameGivenBy)].map(([name, nodes]): [string, Check[]] => [
    name,
    nodes.flatMap((node) => finder.in(child(node, 1))),
  ]);
  return new Map([...helpers, ["", finder.inBlock(shared.filter((node) => !isHelper(node)))]]);
}

export function sharedChecksOf(file: TestFile): Check[] {
  return [...sharedChecks(file).values()].flat();
}

/** How the code around old tests now takes force from them. `around` is what they share in the new file. */
export function sharedProblem(old: TestFile, now: TestFile, around: Syntax[], arrived: Arrived): Problem | null {
  const added = surplus(old.shared, around, fingerprint);
  const had = new Set(old.shared.map(nameGivenBy));
  const override = added.find(
    (node) => overridesFramework(node) && !had.has(nameGivenBy(node)) && !now.groups[0]?.shared.includes(node),
  );
  if (override) return bypassed(override.line, `is bypassed by a new ${nameGivenBy(override)}`);
  const exits = (statements: Syntax[]) => statements.filter((node) => node.kind === "if" && mayLeave(node));
  const [exit] = exits(around).length > exits(old.shared).length && old.tests.length > 0 ? exits(added) : [];
  if (exit) return bypassed(exit.line, "is bypassed by an early exit");
  const called = callsOf(old.tests.length > 0 ? old.tests.flatMap(({ steps }) => steps) : old.shared);
  const after = sharedChecks(now);
  // A helper may go, since whatever needed it would fail.
  const lesser = [...sharedChecks(old)].map(([name, checks]) => {
    const present = after.get(name);
    return present && lesserChecks(checks, present, arrived.checks, present[0]?.node.line ?? 1, name !== "");
  });
  return (
    moreSwitches(skipsIn(old.shared), skipsIn(around)) ??
    newStandIn(old.shared, around, now.source.path, called) ??
    madeUp(old, now) ??
    lesser.find(Boolean) ??
    null
  );
}

/** The first shared statement that was changed, or that is new and can reach the old tests. */
export function sharedEdit(old: TestFile, now: TestFile, around: Syntax[]): Syntax | undefined {
  const nodes = descendants(old.source.tree, (node) => !isImport(node));
  const used = new Set(nodes.filter(({ kind }) => kind === "name").map(({ text }) => text));
  const matters = (node: Syntax) =>
    node.kind !== "declare" || used.has(child(node, 0).text) || child(node, 0).kind !== "name" || isAutomatic(node);
  const gained = surplus(old.shared, around, fingerprint).find(matters);
  return gained ?? surplus(now.shared, old.shared, fingerprint).find(matters);
}

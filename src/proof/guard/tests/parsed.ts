import type { Finding } from "../../../documents/finding.ts";
import { error, quoted } from "../../source/findings.ts";
import { groupBy } from "../../source/lists.ts";
import { type Frame, type Group, isSwitchedOff, type Outline, type TestCase } from "../../source/outline.ts";
import { hasTestName, languageOf, roleOf } from "../../source/roles.ts";
import {
  argumentsOf,
  bodyOf,
  child,
  decoratorsOf,
  descendants,
  fingerprint,
  meaning,
  notFunction,
  resolved,
  type Syntax,
  spelling,
} from "../../source/syntax.ts";
import { Comparison, isUnchanged } from "./blocks.ts";
import { isGenuine } from "./covers.ts";
import { bypassed, EARLY_EXIT, hazardIn, overrideIn, type Problem, wrapperHazard } from "./hazards.ts";
import type { Moves } from "./moves.ts";

/** One side of a changed file. */
export interface Parsed extends Outline {
  path: string;
  tree: Syntax;
}

interface Located {
  file: Parsed;
  test: TestCase;
}

/** How many tests of other names are tried as the new name of a missing one. */
const MAX_RENAME_CANDIDATES = 40;
const PARKED =
  /(^|\/)(\.[^/]+|_[^_/][^/]*|node_modules|dist|build|skip(ped)?|disabled|ignored?|archived?|old|attic|quarantined?|wip|manual)\//i;

/** Whether a runner that found a test at `from` would find it at `to`. */
export function staysDiscovered(from: string, to: string): boolean {
  if (from === to) return true;
  return roleOf(to) === "test" && (hasTestName(to) || !hasTestName(from)) && (!PARKED.test(to) || PARKED.test(from));
}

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

function testProblem(old: TestCase, now: TestCase, comparison: Comparison): Problem | null {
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

function namesIn(nodes: Syntax[]): Set<string> {
  const parts = nodes.flatMap((node) => descendants(node));
  const imported = parts.flatMap((part) =>
    part.value ? descendants(resolved(part), ({ kind }) => kind === "member") : [],
  );
  return new Set(
    [...parts, ...imported].filter(({ kind }) => ["name", "member", "module"].includes(kind)).map(({ text }) => text),
  );
}

const titleOf = ({ groups, name }: TestCase) => JSON.stringify([...groups.map((group) => group.name), name]);

/** From the surest sign that two tests are the same one to the weakest. */
const KEYS: ((located: Located) => string)[] = [
  ({ file, test }) => `${file.path} ${titleOf(test)} ${fingerprint(test.run)}`,
  ({ file, test }) => `${file.path} ${titleOf(test)}`,
  ({ test }) => `${test.name} ${fingerprint(test.run)}`,
  ({ file, test }) => `${file.path} ${fingerprint(test.run)}`,
  ({ test }) => fingerprint(test.run),
  ({ file, test }) => `${file.path} ${test.name}`,
  ({ test }) => test.name,
];

/** Follows the tests of the old files into the new ones. */
export class TestTracker {
  private readonly newFiles: Map<string, Parsed>;
  private readonly moves: Moves;
  private readonly budget: { steps: number };
  private readonly comparisons = new Map<string, Comparison>();
  private readonly successors = new Map<TestCase, Located>();
  private readonly free: Set<Located>;

  constructor(oldFiles: Parsed[], newFiles: Parsed[], moves: Moves, steps: number) {
    this.newFiles = new Map(newFiles.map((file) => [file.path, file]));
    this.moves = moves;
    this.budget = { steps };
    const locate = (file: Parsed) => file.tests.map((test) => ({ file, test }));
    this.free = new Set(newFiles.flatMap(locate));
    let missing = oldFiles.flatMap(locate);
    for (const keyOf of KEYS) {
      const candidates = groupBy(missing.length > 0 ? [...this.free] : [], keyOf);
      missing = missing.filter((old) => {
        const namesakes = candidates.get(keyOf(old)) ?? [];
        const index = namesakes.findIndex(({ file }) => staysDiscovered(old.file.path, file.path));
        return !this.pair(old.test, index < 0 ? undefined : namesakes.splice(index, 1)[0]);
      });
    }
  }

  private pair(test: TestCase, successor: Located | undefined): boolean {
    if (successor) this.successors.set(test, successor);
    return successor !== undefined && this.free.delete(successor);
  }

  private helperAt(reference: Syntax): Parsed | undefined {
    const name = meaning(reference).replace(/^\.\//, "").replaceAll(".", "/");
    const stemOf = (path: string) => `/${path.replace(/\.\w+$/, "").replaceAll(".", "/")}`;
    return [...this.newFiles.values()].find(
      ({ path, tests }) => tests.length === 0 && stemOf(path).endsWith(`/${name}`),
    );
  }

  private comparison(old: Parsed, now: Parsed): Comparison {
    const key = `${old.path}\0${now.path}`;
    const known = this.comparisons.get(key);
    if (known) return known;
    const shared = old.groups.flatMap((group) => group.shared).filter(({ text }) => text !== "import");
    const frames = [...new Set(old.tests.flatMap((test) => test.frames))].map(({ node }) => node);
    const names = namesIn([...old.tests.map(({ run }) => run), ...frames, ...shared]);
    for (const { name, groups } of old.tests) names.add(name).add(groups.at(-1)?.name ?? name);
    names.delete("");
    const isPython = languageOf(old.path) === "python";
    const { moves, budget } = this;
    const made = new Comparison({
      oldPath: old.path,
      path: now.path,
      isPython,
      moves,
      budget,
      // `@/cart` is an alias for some folder's `cart`.
      reliesOn: (name) =>
        names.has(name) || (/^[@~]\//.test(name) && [...names].some((used) => used.endsWith(name.slice(1)))),
      imported: (reference) => this.helperAt(reference),
    });
    this.comparisons.set(key, made);
    return made;
  }

  /** A test may get a new title, or have its place taken by a namesake, as long as some test still does all it did. */
  private findRenamed(old: Parsed, test: TestCase): Located | undefined {
    const candidates: Located[] = [];
    for (const candidate of this.free) {
      this.budget.steps--;
      const isNear = candidate.file.path === old.path || !this.newFiles.has(old.path);
      if (isNear && staysDiscovered(old.path, candidate.file.path)) candidates.push(candidate);
      if (candidates.length === MAX_RENAME_CANDIDATES || this.budget.steps < 0) break;
    }
    return candidates.find(({ file, test: now }) => testProblem(test, now, this.comparison(old, file)) === null);
  }

  private testFinding(old: Parsed, test: TestCase): Finding[] {
    const successor = this.successors.get(test);
    const problem = successor && testProblem(test, successor.test, this.comparison(old, successor.file));
    if (problem === null || this.pair(test, this.findRenamed(old, test))) return [];
    const subject = `The existing test ${quoted(test.name)}`;
    if (problem) return [error(problem.rule, successor.file.path, problem.line, `${subject} ${problem.what}.`)];
    const message = `${subject} was removed, commented out, shadowed, or renamed so that it no longer runs.`;
    return [error("test-removed", old.path, this.newFiles.has(old.path) ? test.line : 1, message)];
  }

  /** Hooks, helpers and loose assertions must survive in some file that the tests went to, and nothing may undo them. */
  private sharedFindings(old: Parsed): Finding[] {
    const homes = new Map<Parsed, Set<Group>>();
    const sameFile = this.newFiles.get(old.path);
    if (sameFile) homes.set(sameFile, new Set(sameFile.groups.slice(0, 1)));
    for (const { file, test } of old.tests.flatMap((before) => this.successors.get(before) ?? [])) {
      const groups = homes.get(file) ?? new Set();
      for (const group of test.groups) groups.add(group);
      homes.set(file, groups);
    }
    const before = old.groups.flatMap(({ shared }) => shared);
    if (homes.size === 0) return old.tests.length === 0 ? this.scriptFindings(old, before) : [];
    const findings: Finding[] = [];
    const report = (path: string, { rule, line, what }: Problem) =>
      findings.push(error(rule, path, line, `An existing test ${what}.`));
    const inherited = new Set(old.tests.flatMap((test) => this.successors.get(test)?.test ?? []));
    let lost = before;
    let explain = () => {};
    for (const [file, groups] of homes) {
      const comparison = this.comparison(old, file);
      const after = file.groups.flatMap(({ shared }) => shared);
      const mode = old.tests.length === 0 && roleOf(old.path) === "test" ? "exact" : "shared";
      const alignment = comparison.align(lost, after, mode, false);
      lost = alignment.lost;
      const isNew = (node: Syntax) => !alignment.kept.has(node) && !isUnchanged(node, before);
      const last =
        old.tests.length > 0 || mode === "shared"
          ? Number.POSITIVE_INFINITY
          : (after.findLast((node) => alignment.kept.has(node))?.line ?? 0);
      for (const group of groups) {
        for (const node of group.shared.filter(isNew)) {
          const hazard =
            hazardIn(node, node.line <= last, comparison.sides) ??
            (group.name && comparison.sides.isPython ? overrideIn(node) : null) ??
            shadowedFixture(node, old);
          // A `continue` in a loop of new tests leaves only that loop.
          const isApart =
            hazard?.what === EARLY_EXIT &&
            inherited.size > 0 &&
            file.neighbours.get(node)?.every((test) => !inherited.has(test));
          if (hazard && !isApart) report(file.path, hazard);
        }
      }
      const others = after.filter((node) => !alignment.kept.has(node));
      explain = () => {
        for (const node of lost.slice(0, 3)) report(file.path, comparison.explain(node, others, 1));
      };
    }
    explain();
    return findings;
  }

  /** A deleted file of loose assertions has to turn up elsewhere. A deleted helper fails its users by itself. */
  private scriptFindings(old: Parsed, before: Syntax[]): Finding[] {
    if (
      roleOf(old.path) !== "test" ||
      !before.some((node) => this.comparison(old, old).asserts(node) || hasTestName(old.path))
    )
      return [];
    const isHome = (file: Parsed) =>
      staysDiscovered(old.path, file.path) &&
      this.comparison(old, file).compareBlock(old.tree.children, file.tree.children, "exact", 1) === null;
    if ([...this.newFiles.values()].some(isHome)) return [];
    return [
      error("test-removed", old.path, 1, "This existing test file was removed, or renamed so that it no longer runs."),
    ];
  }

  findingsFor(old: Parsed): Finding[] {
    const ofTests = old.tests.filter((test) => !isSwitchedOff(test)).flatMap((test) => this.testFinding(old, test));
    return [...ofTests, ...this.sharedFindings(old)];
  }
}

/** A new pytest fixture named like one that the old tests took from elsewhere replaces it. */
function shadowedFixture(node: Syntax, old: Parsed): Problem | null {
  const name = child(node, 0).text;
  if (node.kind !== "declare" || !decoratorsOf(child(node, 1)).some((mark) => fingerprint(mark).includes("fixture")))
    return null;
  const wasHere = old.groups.some(({ shared }) =>
    shared.some((other) => other.kind === "declare" && child(other, 0).text === name),
  );
  const isAsked = old.tests.some(({ run }) => child(run, 0).children.some(({ text }) => text === name));
  return isAsked && !wasHere ? bypassed(node.line, `now gets another fixture named ${name}`) : null;
}

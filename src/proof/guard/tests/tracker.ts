import type { Finding } from "../../../text/finding.ts";
import { groupBy } from "../../../text/group.ts";
import { error, quoted } from "../../source/findings.ts";
import { type Group, isSwitchedOff, type Outline, type TestCase } from "../../source/outline.ts";
import { hasTestName, languageOf, roleOf } from "../../source/roles.ts";
import { child, decoratorsOf, descendants, fingerprint, meaning, resolved, type Syntax } from "../../source/syntax.ts";
import { Comparison, isUnchanged } from "./blocks.ts";
import { bypassed, EARLY_EXIT, hazardIn, overrideIn, type Problem } from "./hazards.ts";
import { type Moves, staysDiscovered } from "./moves.ts";
import { testProblem } from "./same-test.ts";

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

function namesIn(nodes: Syntax[]): Set<string> {
  const parts = nodes.flatMap((node) => descendants(node));
  const imported = parts.flatMap((part) =>
    part.value ? descendants(resolved(part), ({ kind }) => kind === "member") : [],
  );
  return new Set(
    [...parts, ...imported].filter(({ kind }) => ["name", "member", "module"].includes(kind)).map(({ text }) => text),
  );
}

function sharedIn({ groups }: Outline): Syntax[] {
  return groups.flatMap(({ shared }) => shared);
}

/** A new pytest fixture named like one that the old tests took from elsewhere replaces it. */
function shadowedFixture(node: Syntax, old: Outline): Problem | null {
  const name = child(node, 0).text;
  const isFixture =
    node.kind === "declare" && decoratorsOf(child(node, 1)).some((mark) => fingerprint(mark).includes("fixture"));
  if (!isFixture) return null;
  const wasHere = sharedIn(old).some((other) => other.kind === "declare" && child(other, 0).text === name);
  const isAsked = old.tests.some(({ run }) => child(run, 0).children.some(({ text }) => text === name));
  return isAsked && !wasHere ? bypassed(node.line, `now gets another fixture named ${name}`) : null;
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
    const shared = sharedIn(old).filter(({ text }) => text !== "import");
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

  /** The files that an old file's tests went to, each with the groups that hold them. */
  private homesOf(old: Parsed): Map<Parsed, Set<Group>> {
    const homes = new Map<Parsed, Set<Group>>();
    const sameFile = this.newFiles.get(old.path);
    if (sameFile) homes.set(sameFile, new Set(sameFile.groups.slice(0, 1)));
    for (const { file, test } of old.tests.flatMap((before) => this.successors.get(before) ?? [])) {
      const groups = homes.get(file) ?? new Set();
      for (const group of test.groups) groups.add(group);
      homes.set(file, groups);
    }
    return homes;
  }

  /** Hooks, helpers and loose assertions must survive in some file that the tests went to, and nothing may undo them. */
  private sharedFindings(old: Parsed): Finding[] {
    const homes = [...this.homesOf(old)];
    const before = sharedIn(old);
    if (homes.length === 0) return old.tests.length === 0 ? this.scriptFindings(old, before) : [];
    const mode = old.tests.length === 0 && roleOf(old.path) === "test" ? "exact" : "shared";
    const inherited = new Set(old.tests.flatMap((test) => this.successors.get(test)?.test ?? []));
    let missing = before;
    return homes.flatMap(([file, groups], index) => {
      const comparison = this.comparison(old, file);
      const { sides } = comparison;
      const after = sharedIn(file);
      const { lost, kept } = comparison.align(missing, after, mode, false);
      missing = lost;
      // In a script of loose assertions, what comes after the last old one cannot undo it.
      const lastLine = mode === "shared" ? Infinity : (after.findLast((node) => kept.has(node))?.line ?? 0);
      const hazardOf = (node: Syntax, group: Group): Problem | null => {
        if (kept.has(node) || isUnchanged(node, before)) return null;
        const hazard =
          hazardIn(node, node.line <= lastLine, sides) ??
          (group.name && sides.isPython ? overrideIn(node) : null) ??
          shadowedFixture(node, old);
        // A `continue` in a loop of new tests leaves only that loop.
        const isApart =
          hazard?.what === EARLY_EXIT &&
          inherited.size > 0 &&
          file.neighbours.get(node)?.every((test) => !inherited.has(test));
        return isApart ? null : hazard;
      };
      const hazards = [...groups].flatMap((group) => group.shared.flatMap((node) => hazardOf(node, group) ?? []));
      const others = after.filter((node) => !kept.has(node));
      const losses =
        index < homes.length - 1 ? [] : lost.slice(0, 3).map((node) => comparison.explain(node, others, 1));
      return [...hazards, ...losses].map(({ rule, line, what }) =>
        error(rule, file.path, line, `An existing test ${what}.`),
      );
    });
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

import { posix } from "node:path";
import { type Assertion, assertionOf, isFramework, isTautology } from "../../source/assertions.ts";
import {
  argumentsOf,
  bodyOf,
  chainOf,
  child,
  decoratorsOf,
  descendants,
  isConstant,
  isFalsy,
  meaning,
  resolved,
  type Syntax,
  spelling,
} from "../../source/syntax.ts";
import { type Surroundings, wrapperHazard } from "./hazards.ts";
import type { Moves } from "./moves.ts";

/**
 * How much a value may grow. `expected` not at all; `exact` only in what it takes from outside its function;
 * `shared` may gain fields, for the sake of new tests; `table` may gain rows.
 */
export type Mode = "exact" | "expected" | "shared" | "table";

export class TooMuchWork extends Error {}

export interface Sides extends Surroundings {
  oldPath: string;
  isPython: boolean;
  moves: Moves;
  /** Steps left for the whole change, which keeps a search for matches linear. */
  budget: { steps: number };
  keepsBlock(before: Syntax[], after: Syntax[], mode: Mode): boolean;
}

const THROWS = /throw|reject|raises/i;
const COUNTS_ASSERTIONS = /(^|\.)plan$|^expect\.assertions$/;
/** An option's name. A key with spaces is a row's title. */
const STEERING_KEY = /^(?=\S*$).*(skip|only|todo|ignore|disable|mock|fake)|^(exit|argv|defaultTest)$/i;

/** `./src/math/add` for a name imported from the project or a package. */
function importPath(node: Syntax): string | null {
  const links = chainOf(node, resolved);
  const isImport = links[0]?.kind === "module" && links.slice(1).every(({ kind }) => kind === "member");
  return isImport ? links.map(({ text }) => text).join("/") : null;
}

/** Whether a name such as `test` or `expect` is the framework's own: a global, an import from it, or a parameter. */
export function isGenuine(name: Syntax): boolean {
  const [root = name, ...links] = chainOf(name, resolved);
  const isPlain = links.every(({ kind, text }) => kind === "member" && !/^(skip|todo|only|fails|failing)$/.test(text));
  return isPlain && (root === name || root.kind === "slot" || isFramework(root));
}

/** Decides whether new code demands at least what old code did, looking through names to their values. */
export class Coverage {
  private readonly known = new Map<Syntax, Map<Syntax, Partial<Record<Mode, boolean>>>>();

  constructor(private readonly sides: Sides) {}

  covers(before: Syntax, after: Syntax, mode: Mode): boolean {
    if (this.sides.budget.steps-- < 0) throw new TooMuchWork();
    const [old, now] = [resolved(before), resolved(after)];
    if (old === before && now === after) return this.compare(old, now, mode);
    if (before.text === after.text && !(before.value && after.value) && isGenuine(before) && isGenuine(after))
      return true;
    const inner = mode === "exact" && before.outer ? "shared" : mode;
    const forOld = this.known.get(old) ?? new Map<Syntax, Partial<Record<Mode, boolean>>>();
    const results = forOld.get(now) ?? {};
    this.known.set(old, forOld.set(now, results));
    if (results[inner] === undefined) {
      // A helper that calls itself is taken to be unchanged while it is being compared.
      results[inner] = true;
      results[inner] = this.compare(old, now, inner);
    }
    return results[inner];
  }

  private all(before: Syntax[], after: Syntax[], mode: Mode): boolean {
    return (
      before.length === after.length && before.every((node, index) => this.covers(node, after[index] ?? node, mode))
    );
  }

  private compare(old: Syntax, now: Syntax, mode: Mode): boolean {
    if (now.kind === "await" && old.kind !== "await") return this.covers(old, child(now, 0), mode);
    if (mode === "table" && old.kind === "list" && /^\+=?$/.test(now.text) && now.children.length === 2)
      return now.children.some((part) => this.covers(old, part, mode));
    // A constant of a helper became a parameter with that constant as its default.
    if (now.kind === "default" && old.kind !== "default")
      return this.covers(old, child(now, resolved(old).kind === "slot" ? 0 : 1), mode);
    const [oldImport, newImport] = [importPath(old), importPath(now)];
    if (oldImport && newImport && this.sides.moves.sameImport(oldImport, newImport)) return true;
    const [asserted, asserts] = [old, now].map((node) => assertionOf(node, this.sides.isPython));
    if (asserted && asserts && old.kind === now.kind) return this.assertion(asserted, asserts);
    if (old.kind !== now.kind) return this.throughHelper(old, now, mode);
    switch (old.kind) {
      case "string":
        return old.text === now.text || this.isSamePlace(old.text, now.text);
      case "member":
        return (
          (old.text === now.text || this.sides.moves.renamed(old.text, now.text)) &&
          this.all(old.children, now.children, mode)
        );
      case "call":
        return this.call(old, now, mode) || this.throughHelper(old, now, mode);
      case "function":
      case "class":
        return this.definition(old, now, mode);
      case "block":
        return this.sides.keepsBlock(old.children, now.children, mode);
      case "each":
        return (
          this.covers(child(old, 1), child(now, 1), "table") &&
          this.all(old.children.slice(2), now.children.slice(2), mode)
        );
      case "declare":
      case "default":
        return this.covers(child(old, 1), child(now, 1), mode);
      case "try": {
        // A new handler that throws again hides nothing.
        const passesOn = (handler: Syntax) =>
          bodyOf(handler).at(-1)?.kind === "throw" &&
          !descendants(handler).some(({ kind, text }) => kind === "return" || /skip/i.test(text));
        const count = old.children.length;
        return this.all(old.children, now.children.slice(0, count), mode) && now.children.slice(count).every(passesOn);
      }
      case "object":
        return this.object(old.children, now.children, mode);
      case "list":
      case "template": {
        const grows =
          mode === "table" ||
          (mode === "shared" && old.children.some(({ kind }) => kind === "object" || kind === "list"));
        return old.text === now.text && (grows ? this.rows(old, now) : this.all(old.children, now.children, mode));
      }
      default:
        return old.text === now.text && this.all(old.children, now.children, mode);
    }
  }

  /** A relative path that was adjusted because its file moved. */
  private isSamePlace(before: string, after: string): boolean {
    const [oldFolder, newFolder] = [posix.dirname(this.sides.oldPath), posix.dirname(this.sides.path)];
    return oldFolder !== newFolder && posix.join(oldFolder, before, ".") === posix.join(newFolder, after, ".");
  }

  /** An expression that moved into a helper which does nothing but return it. */
  private throughHelper(old: Syntax, now: Syntax, mode: Mode): boolean {
    const body = now.kind === "call" && now.children.length === 1 ? inlined(now) : null;
    return body?.length === 1 && body[0]?.kind === "return" && this.covers(old, child(body[0], 0), mode);
  }

  private assertion(old: Assertion, now: Assertion): boolean {
    if (!isGenuine(now.root) && !this.covers(old.root, now.root, "exact")) return false;
    if (isTautology(now) && !isTautology(old)) return false;
    const expected = resolved(now.operands[1] ?? now.root);
    const pinsDown =
      /^(truthy|toBeDefined)$/.test(old.check) && now.check === "equal" && isConstant(expected) && !isFalsy(expected);
    if (!pinsDown && (old.check !== now.check || now.strength < old.strength)) return false;
    const mayAdd = pinsDown || THROWS.test(old.check);
    const operands = mayAdd ? now.operands.slice(0, old.operands.length) : now.operands;
    // Either side of a comparison can be the expectation, unless it is plainly a call of the code under test.
    const modeOf = (node: Syntax, index: number): Mode =>
      index === 0 && old.check !== "truthy" && resolved(node).kind !== "object" && resolved(node).kind !== "list"
        ? "exact"
        : "expected";
    return (
      old.operands.length === operands.length &&
      old.operands.every((node, index) => this.covers(node, operands[index] ?? node, modeOf(node, index)))
    );
  }

  private call(old: Syntax, now: Syntax, mode: Mode): boolean {
    const [before, after] = [argumentsOf(old), argumentsOf(now)];
    const name = spelling(old);
    if (old.text !== now.text || !this.covers(child(old, 0), child(now, 0), name.endsWith(".forEach") ? "table" : mode))
      return false;
    if (COUNTS_ASSERTIONS.test(name) && before[0]?.kind === "literal")
      return Number(after[0]?.text) >= Number(before[0].text);
    const isTable =
      /\.(each|for|parametrize|fixture)$/.test(name) ||
      (mode === "table" && /^(Object\.\w+|enumerate|zip|sorted|list|Map|Set)$/.test(name));
    const inner = isTable ? "table" : mode === "table" ? "exact" : mode;
    const positional = (node: Syntax) => node.kind !== "pair";
    const named = (node: Syntax) => node.kind === "pair" && node.text !== "ids";
    const [oldNamed, newNamed] = [before.filter(named), after.filter(named)];
    if (
      name.endsWith("pytest.param") &&
      newNamed.some(({ text }) => text === "marks") &&
      oldNamed.length < newNamed.length
    )
      return false;
    return (
      this.all(before.filter(positional), after.filter(positional), inner) &&
      this.object(oldNamed, newNamed, THROWS.test(name) ? "shared" : inner)
    );
  }

  private definition(old: Syntax, now: Syntax, mode: Mode): boolean {
    const becameLazy = now.text === "generator" && old.text !== "generator";
    const sameBases = old.kind === "function" || this.all(child(old, 0).children, child(now, 0).children, "exact");
    return (
      !becameLazy &&
      sameBases &&
      this.keepsMarks(decoratorsOf(old), decoratorsOf(now)) &&
      this.sides.keepsBlock(bodyOf(old), bodyOf(now), mode)
    );
  }

  /** A helper or a parent class may gain the decorators that a test may gain. */
  private keepsMarks(before: Syntax[], after: Syntax[]): boolean {
    const isHarmless = (mark: Syntax) =>
      !/skip|xfail|expectedFailure|parametrize/i.test(meaning(mark)) && !wrapperHazard(mark, this.sides);
    const kept = after.filter((mark) => before.some((old) => this.covers(old, mark, "exact")) || !isHarmless(mark));
    return this.all(before, kept, "exact");
  }

  private object(before: Syntax[], after: Syntax[], mode: Mode): boolean {
    const keyed = (nodes: Syntax[]) =>
      new Map(nodes.filter(({ kind }) => kind === "pair").map((pair) => [pair.text, child(pair, 0)]));
    const [old, now] = [keyed(before), keyed(after)];
    const mayGrow = mode === "shared" || mode === "table";
    const isOverride = (node: Syntax) =>
      mayGrow && node.kind === "spread" && ["slot", "default"].includes(resolved(child(node, 0)).kind);
    const others = (nodes: Syntax[]) => nodes.filter((node) => node.kind !== "pair" && !isOverride(node));
    const added = [...now.keys()].filter((key) => !old.has(key));
    const [oldOthers, newOthers] = [others(before), others(after)];
    const keepsOthers =
      mode === "table"
        ? oldOthers.every((entry) => newOthers.some((other) => this.covers(entry, other, "expected")))
        : this.all(oldOthers, newOthers, mode);
    const keeps = ([key, value]: [string, Syntax]) => {
      const renamedTo = now.has(key) ? key : added.find((name) => this.sides.moves.renamed(key, name));
      const match = now.get(renamedTo ?? key);
      const isExpected = /^(expect|want)/i.test(key) || (mode === "table" && key !== "params");
      return match !== undefined && this.covers(value, match, isExpected ? "expected" : mode);
    };
    const mayAdd =
      now.size === old.size ||
      (mayGrow && !added.some((key) => STEERING_KEY.test(key) && now.get(key)?.kind !== "function"));
    return mayAdd && keepsOthers && [...old].every(keeps);
  }

  /** Every old row is still there, in any order. The search starts after the last match, where the next one usually is. */
  private rows(old: Syntax, now: Syntax): boolean {
    const cells = (node: Syntax) =>
      node.children.filter((cell) => node.kind === "list" || cell.kind !== "string" || /[^\s|]/.test(cell.text));
    const rows = cells(now);
    let next = 0;
    return cells(old).every((row) => {
      for (let tried = 0; tried < rows.length; tried++) {
        if (this.covers(row, rows[next++ % rows.length] ?? row, row.kind === "spread" ? "table" : "expected"))
          return true;
      }
      return false;
    });
  }
}

/** The statements of the local helper that `call` calls, with its arguments in the place of the parameters. */
export function inlined(call: Syntax): Syntax[] | null {
  const helper = resolved(child(call, 0));
  if (call.kind !== "call" || helper.kind !== "function" || decoratorsOf(helper).length > 0) return null;
  const values = new Map(child(helper, 0).children.map(({ text }, index) => [text, argumentsOf(call)[index]]));
  const copy = (node: Syntax): Syntax => {
    if (node.kind !== "name") return { ...node, children: node.children.map(copy) };
    if (node.value?.kind === "slot") return values.get(node.text) ?? node;
    return node.value && !node.outer && node.value.line < node.line ? { ...node, value: copy(node.value) } : node;
  };
  return bodyOf(helper).map(copy);
}

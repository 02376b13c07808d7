import { assertionOf } from "../../source/assertions.ts";
import {
  bodyOf,
  chainOf,
  child,
  descendants,
  fingerprint,
  notFunction,
  resolved,
  type Syntax,
  spelling,
  unwrapped,
} from "../../source/syntax.ts";
import { Coverage, inlined, type Mode, type Sides } from "./covers.ts";
import { bypassed, EARLY_EXIT, hazardIn, type Problem, wrapperHazard } from "./hazards.ts";
import { tamperingIn } from "./tampering.ts";

const NOISE =
  /^(console\.\w+|print|pprint|(logging|logger|log)\.(debug|info)|t\.(diagnostic|comment)|(this|t|jest)\.(setTimeout|timeout|slow))$/;
const CLEANS_UP = /^(t\.|test\.)?(after(Each|All)?|teardown)$/;

function isImport(node: Syntax): boolean {
  return (
    node.text === "import" ||
    ["module", "import-all"].includes(node.kind) ||
    (node.kind === "declare" && chainOf(child(node, 1)).every(({ kind }) => kind === "module" || kind === "member"))
  );
}

export interface Alignment {
  /** Old statements that nothing covers. */
  lost: Syntax[];
  /** For each new statement that covers an old one, that one. */
  kept: Map<Syntax, Syntax>;
}

/** Compares the statements of one old file with those of one new file. */
export class Comparison {
  readonly sides: Sides;
  readonly coverage: Coverage;
  /** The innermost reason for the latest mismatch, which is what a person needs to see. */
  private detail: Problem | null = null;

  constructor(sides: Omit<Sides, "keepsBlock">) {
    this.sides = {
      ...sides,
      keepsBlock: (before, after, mode) => {
        const problem = this.compareBlock(before, after, mode, after[0]?.line ?? 1);
        this.detail = problem ?? this.detail;
        return problem === null;
      },
    };
    this.coverage = new Coverage(this.sides);
  }

  asserts(node: Syntax): boolean {
    const isCheck = (part: Syntax) =>
      part.kind === "throw" || (part.kind === "call" && /assert|expect|raises/i.test(spelling(part)));
    return descendants(node).some((part) => isCheck(part) || assertionOf(part, this.sides.isPython) !== null);
  }

  /** A declaration that something uses is compared where it is used, so it may be renamed, inlined or moved. */
  private matters(node: Syntax): boolean {
    if (node.kind === "pass" || node.kind === "python ScopeStatement" || isImport(node)) return false;
    if (node.kind === "declare") return !node.used || (this.asserts(child(node, 1)) && child(node, 1).kind === "call");
    const isNoise = node.kind === "call" && (NOISE.test(spelling(node)) || CLEANS_UP.test(spelling(node)));
    return !isNoise || this.asserts(node);
  }

  private coversStatement(old: Syntax, now: Syntax, mode: Mode): boolean {
    if (old.kind === "declare") {
      const name = child(old, 0).text;
      if (now.kind !== "declare") return this.coverage.covers(child(old, 1), now, mode);
      if (name !== child(now, 0).text && child(old, 1).kind !== "call") return false;
      const isData = child(old, 1).kind === "list" && mode === "shared";
      return this.coverage.covers(old, now, /expect|golden|want/i.test(name) ? "expected" : isData ? "table" : mode);
    }
    const [before, after] = [unwrapped(old), now.kind === "declare" ? unwrapped(child(now, 1)) : unwrapped(now)];
    // A promise that is no longer awaited or returned cannot fail its test.
    const waits = (node: Syntax) => node.kind === "await" || node.kind === "return" || child(node, 1).kind === "await";
    const isImmediate =
      old.kind === "return" &&
      !/resolves|rejects|then/.test(spelling(before)) &&
      assertionOf(before, this.sides.isPython);
    if (waits(old) && before !== old && !waits(now) && !isImmediate) return false;
    const isExport = old.kind === "assign" && /^(module\.)?exports\b/.test(spelling(child(old, 0)));
    return this.coverage.covers(before, after, isExport ? "shared" : mode);
  }

  /** Finds each old statement among the new. With `inOrder`, only assertions may change places, among themselves. */
  align(before: Syntax[], after: Syntax[], mode: Mode, inOrder: boolean): Alignment {
    const result: Alignment = { lost: [], kept: new Map() };
    let [floor, furthest] = [0, 0];
    for (const old of before.filter((node) => this.matters(node))) {
      const isStep = inOrder && old.kind !== "declare" && !this.asserts(old);
      const start = isStep ? furthest : floor;
      let found = -1;
      for (let tried = 0; tried < after.length - start && found < 0; tried++) {
        const index = start + ((furthest - start + tried) % (after.length - start));
        const now = after[index];
        if (now && !result.kept.has(now) && this.coversStatement(old, now, mode)) found = index;
      }
      const match = after[found];
      if (match) result.kept.set(match, old);
      else if (!this.mayGo(old, after)) result.lost.push(old);
      if (match && (old.kind !== "declare" || !inOrder)) furthest = inOrder ? Math.max(furthest, found + 1) : found + 1;
      if (match && isStep) floor = furthest;
    }
    return result;
  }

  /** An unused definition may be deleted, since whatever needed it would fail, but not changed. */
  private mayGo(old: Syntax, after: Syntax[]): boolean {
    if (old.kind !== "declare") return false;
    const name = child(old, 0).text;
    const value = child(old, 1);
    if (name !== "" && after.some((now) => now.kind === "declare" && child(now, 0).text === name)) return false;
    if (["function", "class"].includes(value.kind)) return !(this.sides.isPython && this.asserts(value));
    return !descendants(value, notFunction).some(({ kind }) => kind === "call");
  }

  /** Opens plain blocks, harmless new `with`s and calls of new helpers, in which old statements may now live. */
  private opened(after: Syntax[], kept: Map<Syntax, Syntax>): Syntax[] {
    return after.flatMap((node) => {
      if (kept.has(node)) return [node];
      if (node.kind === "block") return node.children;
      if (node.kind === "with" && !child(node, 0).children.some((context) => wrapperHazard(context, this.sides)))
        return bodyOf(node);
      const helper = child(unwrapped(node), 0);
      const isDetached = resolved(helper).text === "async" && node.kind === "call";
      return (helper.value && !this.sides.reliesOn(helper.text) && !isDetached && inlined(unwrapped(node))) || [node];
    });
  }

  compareBlock(before: Syntax[], written: Syntax[], mode: Mode, line: number): Problem | null {
    let after = written;
    let { lost, kept } = this.align(before, after, mode, true);
    if (lost.length > 0 && after.some((node) => !kept.has(node))) {
      after = this.opened(after, kept);
      if (after.some((node, index) => node !== written[index]))
        ({ lost, kept } = this.align(before, after, mode, true));
    }
    const last = after.findLastIndex((node) => kept.has(node));
    for (const [index, node] of after.entries()) {
      const old = kept.get(node);
      const returnsEarly = old && node.kind === "return" && old.kind !== "return" && index < last;
      if (returnsEarly) return bypassed(node.line, EARLY_EXIT);
      if (old || isUnchanged(node, before)) continue;
      const later = () => after.slice(index + 1).filter((next) => kept.has(next) && this.asserts(next));
      const hazard = hazardIn(node, index < last, this.sides) ?? (index < last ? tamperingIn(node, later) : null);
      if (hazard) return hazard;
    }
    const others = after.filter((node) => !kept.has(node));
    return lost[0] ? this.explain(lost[0], others, line) : null;
  }

  /** Says what became of a lost statement, from the new statements that cover nothing. */
  explain(old: Syntax, others: Syntax[], line: number): Problem {
    const subject = `${this.asserts(old) ? "the assertion" : "the step"} at its old line ${old.line}`;
    const print = fingerprint(unwrapped(old));
    const twin = others.find((node) => fingerprint(unwrapped(node)) === print);
    if (twin) return this.explainTwin(old, twin);
    const isSame = (node: Syntax) => node.kind === unwrapped(old).kind && fingerprint(node) === print;
    const wrapper = others.find((node) => descendants(node).some(isSame));
    if (wrapper)
      return bypassed(
        wrapper.line,
        `is bypassed: ${subject} is now wrapped in code that can skip it or swallow its failure`,
      );
    const head = (node: Syntax) => (node.kind === "declare" ? child(node, 0).text : chainOf(unwrapped(node))[0]?.text);
    const edited =
      others.find((node) => node.kind === old.kind && head(node) === head(old)) ??
      others.find((node) => this.asserts(node));
    if (!edited)
      return { rule: "assertion-changed", line, what: `has lost ${subject}: it was removed or commented out` };
    this.detail = null;
    this.coversStatement(old, edited, "exact");
    return (
      this.detail ?? {
        rule: "assertion-changed",
        line: edited.line,
        what: `was weakened or changed: ${subject} no longer demands the same`,
      }
    );
  }

  /** The statement reads as before, so a name in it has another value, or it moved. */
  private explainTwin(old: Syntax, twin: Syntax): Problem {
    const namesIn = (node: Syntax) => descendants(unwrapped(node)).filter(({ kind }) => kind === "name");
    const [before, after] = [namesIn(old), namesIn(twin)];
    const changed = after.find((name, index) => !this.coverage.covers(before[index] ?? name, name, "expected"));
    if (!changed) return bypassed(twin.line, "has a step that was reordered or is no longer awaited");
    const [was, value] = [resolved(before[after.indexOf(changed)] ?? changed), resolved(changed)];
    const wasImported =
      was.kind === "name" || chainOf(was, resolved).every(({ kind }) => kind === "module" || kind === "member");
    if (wasImported)
      return bypassed(value.line, `is bypassed: ${changed.text} was redefined or is imported from elsewhere`);
    return { rule: "assertion-changed", line: value.line, what: `depends on ${changed.text}, which was changed` };
  }
}

const prints = new WeakMap<Syntax[], Set<string>>();

/** Whether the old block has a statement that is written just like this one. */
export function isUnchanged(node: Syntax, before: Syntax[]): boolean {
  const known = prints.get(before) ?? new Set(before.map(fingerprint));
  prints.set(before, known);
  return known.has(fingerprint(node));
}

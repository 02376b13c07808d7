import { languageOf } from "./roles.ts";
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
  notFunction,
  resolved,
  type Syntax,
  spelling,
  syntax,
  unwrapped,
} from "./syntax.ts";

/** Something around a test that decides whether it runs, how often, or on what. */
export interface Frame {
  /** `off` never runs, `skip` may not; `table` repeats it; `base` is a parent class; `wrap` is anything else. */
  kind: "off" | "skip" | "focus" | "table" | "base" | "decorator" | "wrap";
  node: Syntax;
}

export interface TestCase {
  name: string;
  line: number;
  /** The `test` or `it` that registers it, and those of its suites. */
  registrars: Syntax[];
  frames: Frame[];
  /** Its function, or what stands in that place. */
  run: Syntax;
  /** The file and the suites that it is in, outermost first. */
  groups: Group[];
}

/** A file or a suite, with the statements that its tests share: imports, constants, helpers and hooks. */
export interface Group {
  name: string;
  shared: Syntax[];
}

export interface Outline {
  tests: TestCase[];
  groups: Group[];
  /** For a shared statement of a script: the tests in the same block. */
  neighbours: Map<Syntax, TestCase[]>;
}

type Place = Pick<TestCase, "registrars" | "frames" | "groups">;

const MODIFIERS =
  "skip|only|todo|each|for|concurrent|serial|sequential|parallel|shuffle|skipIf|runIf|if|fails?|failing|fixme|ignore";
const TEST = new RegExp(`^([xf]?(it|test)|specify|(t|tap|Deno|QUnit)\\.test|test\\.it)(\\.(${MODIFIERS}))*$`);
const SUITE = new RegExp(`^((test|t)\\.)?([xf]?describe|suite|x?context)(\\.(${MODIFIERS}))*$`);
const OFF = /^(skip|todo|fails?|failing|fixme|ignore|expectFailure|x(it|test|describe|context))$/;

function registers(node: Syntax): "test" | "suite" | null {
  const [title, ...rest] = argumentsOf(node);
  if (!title) return null;
  const origin = resolved(chainOf(node)[0] ?? node);
  const isExtended = origin.kind === "call" && /(^|\.)(test|it)(\.extend)+$/.test(meaning(origin));
  const name = isExtended ? spelling(node).replace(/^[^.]+/, "test") : spelling(node);
  const kind = SUITE.test(name) ? "suite" : TEST.test(name) ? "test" : null;
  // Playwright's `test.skip(condition, "why")` and a bare `test.each(table)` register nothing.
  const isTitled = ["string", "template"].includes(title.kind);
  return isTitled || [title, ...rest].some((part) => resolved(part).kind === "function") ? kind : null;
}

export function isRegistration(node: Syntax): boolean {
  return registers(node) !== null;
}

function optionFrames(options: Syntax): Frame[] {
  if (options.kind !== "object")
    return isConstant(options) || options.kind === "operator" ? [] : [{ kind: "wrap", node: options }];
  return options.children.flatMap((option): Frame[] => {
    const value = resolved(child(option, 0));
    if (option.kind !== "pair") return [{ kind: "wrap", node: option }];
    if (isFalsy(value)) return [];
    if (option.text === "only") return [{ kind: "focus", node: option }];
    return OFF.test(option.text) ? [{ kind: isConstant(value) ? "off" : "skip", node: option }] : [];
  });
}

function callFrames(call: Syntax): Frame[] {
  return chainOf(child(call, 0)).flatMap((link): Frame[] => {
    if (link.kind !== "call") {
      if (/^(only|f(it|describe))$/.test(link.text)) return [{ kind: "focus", node: link }];
      return OFF.test(link.text) ? [{ kind: "off", node: link }] : [];
    }
    if (!/^(each|for)$/.test(child(link, 0).text)) return [{ kind: "skip", node: link }];
    return argumentsOf(link).map((node) => ({ kind: "table", node }));
  });
}

/** What a block inside `node` runs under. */
function frameAround(node: Syntax, index: number): Frame[] {
  if (node.kind === "each") return [{ kind: "table", node: child(node, 1) }];
  if (node.kind === "call" && /^(forEach|map)$/.test(child(node, 0).text)) {
    return [{ kind: "table", node: child(child(node, 0), 0) }];
  }
  if (["block", "function", "await", "return"].includes(node.kind)) return [];
  if (node.kind === "call" && index === 0) return [];
  const heads = ["declare", "try"].includes(node.kind)
    ? []
    : node.children.slice(0, index).filter(({ kind }) => kind !== "block");
  return [{ kind: "wrap", node: syntax(`around ${node.kind}`, `${node.text}${index}`, node.line, heads) }];
}

function within(place: Place, frames: Frame[]): Place {
  return frames.length === 0 ? place : { ...place, frames: [...place.frames, ...frames] };
}

function enter(outline: Outline, place: Place, name: string): Place {
  const group = { name, shared: [] };
  outline.groups.push(group);
  return { ...place, groups: [...place.groups, group] };
}

function readScript(node: Syntax, place: Place, outline: Outline): void {
  const kind = registers(node);
  if (kind) {
    const [title, ...rest] = argumentsOf(node);
    const run =
      argumentsOf(node).findLast((part) => resolved(part).kind === "function") ??
      rest.findLast((part) => !isConstant(part) && part.kind !== "object");
    const options = rest.filter((part) => part !== run).flatMap((part) => optionFrames(resolved(part)));
    const frames: Frame[] = [...callFrames(node), ...options, ...(run ? [] : [{ kind: "off" as const, node }])];
    const inside = { ...within(place, frames), registrars: [...place.registrars, ...chainOf(node).slice(0, 1)] };
    const name = title?.kind === "template" ? title.children.map(({ text }) => text).join("") : (title?.text ?? "");
    if (kind === "test") outline.tests.push({ ...inside, name, line: node.line, run: run ?? node });
    else if (run) readScript(run, enter(outline, inside, name), outline);
    return;
  }
  const start = outline.tests.length;
  for (const [index, part] of node.children.entries()) {
    if (descendants(part, (inner) => !isRegistration(inner)).some(isRegistration)) {
      readScript(part, within(place, frameAround(node, index)), outline);
    } else if (node.kind === "block") place.groups.at(-1)?.shared.push(part);
  }
  const tests = outline.tests.slice(start);
  for (const part of node.children) outline.neighbours.set(part, tests);
}

/** What a decorator, or an entry of `pytestmark`, does to the tests under it. */
function markFrame(node: Syntax): Frame {
  const name = meaning(node);
  if (/\.(skip|expectedFailure)$/.test(name)) return { kind: "off", node };
  if (/\.(skip[iI]f|skipUnless|xfail)$/.test(name)) return { kind: "skip", node };
  return { kind: name.endsWith(".parametrize") ? "table" : "decorator", node };
}

function readPython(statements: Syntax[], outer: Place, outline: Outline): void {
  // Python keeps only the last definition of a name.
  const last = new Map<string, Syntax>();
  for (const node of statements) {
    if (node.kind === "declare") last.set(child(node, 0).text, node);
    if (node.kind === "delete") for (const name of node.children) last.delete(name.text);
  }
  const marks = last.get("pytestmark")?.children[1];
  const place = within(outer, (marks?.kind === "list" ? marks.children : marks ? [marks] : []).map(markFrame));
  for (const node of statements) {
    const [name, value] = [child(node, 0).text, child(node, 1)];
    const decorators = decoratorsOf(value).map(markFrame);
    const bases = child(value, 0).children.filter((base) => base.text !== "object");
    const isDefinition = node.kind === "declare";
    const isFixture = decorators.some((frame) => meaning(frame.node).endsWith("fixture"));
    if (isDefinition && value.kind === "function" && name.startsWith("test") && !isFixture) {
      if (last.get(name) === node)
        outline.tests.push({ ...within(place, decorators), name, line: node.line, run: value });
    } else if (
      isDefinition &&
      value.kind === "class" &&
      (name.startsWith("Test") || (bases.length > 0 && holdsTests(value)))
    ) {
      const frames = [...decorators, ...bases.map((base): Frame => ({ kind: "base", node: base }))];
      if (last.get(name) === node) readPython(bodyOf(value), enter(outline, within(place, frames), name), outline);
    } else if (!isDefinition && holdsTests(node)) {
      for (const [index, part] of node.children.entries()) {
        const block = part.kind === "except" ? child(part, 1) : part;
        if (block.kind === "block") readPython(block.children, within(place, frameAround(node, index)), outline);
      }
    } else if (!isDefinition || name !== "pytestmark") place.groups.at(-1)?.shared.push(node);
  }
}

function holdsTests(node: Syntax): boolean {
  return descendants(node, notFunction).some(
    (part) => part.kind === "declare" && child(part, 0).text.startsWith("test") && child(part, 1).kind === "function",
  );
}

/** The tests that a runner would find in a file, and the code around them. */
export function outlineOf(path: string, tree: Syntax): Outline {
  const outline: Outline = { tests: [], groups: [], neighbours: new Map() };
  const place = enter(outline, { registrars: [], frames: [], groups: [] }, "");
  if (languageOf(path) === "python") readPython(tree.children, place, outline);
  else readScript(tree, place, outline);
  return outline;
}

export function isSwitchedOff({ frames, run }: TestCase): boolean {
  const [first] = resolved(run).kind === "function" ? bodyOf(resolved(run)) : [];
  const skipsAtOnce =
    first && /^(t|this|self|pytest|ctx|context)\.(skip|skipTest|todo)$/.test(spelling(unwrapped(first)));
  return skipsAtOnce || frames.some(({ kind }) => kind === "off");
}

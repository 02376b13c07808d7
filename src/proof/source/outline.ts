import { bodyOf, child, resolved, type Syntax, spelling, syntax, unwrapped } from "./syntax.ts";

/** Something around a test that decides whether it runs, how often, or on what. */
export interface Frame {
  /** `off` never runs, `skip` may not; `table` repeats it; `base` is a parent class; `wrap` is anything else. */
  kind: "off" | "skip" | "focus" | "table" | "base" | "decorator" | "wrap";
  node: Syntax;
}

export interface TestCase {
  name: string;
  line: number;
  frames: Frame[];
  /** Its function, or what stands in that place. */
  run: Syntax;
  /** The file and the suites that it is in, outermost first. */
  groups: Group[];
  /** It can fail with no assertion: it must panic, must not, or must print what a comment says. */
  checksItself?: boolean;
}

/** A file or a suite, with the statements that its tests share: imports, constants, helpers and hooks. */
export interface Group {
  name: string;
  shared: Syntax[];
}

export interface Outline {
  tests: TestCase[];
  groups: Group[];
}

export type Surroundings = Pick<TestCase, "frames" | "groups">;

/** The outline that `read` fills, starting at the top of a file. */
export function outlineBy(read: (top: Surroundings, outline: Outline) => void): Outline {
  const outline: Outline = { tests: [], groups: [] };
  read(enter(outline, { frames: [], groups: [] }, ""), outline);
  return outline;
}

/** What a block inside `node` runs under. */
export function frameAround(node: Syntax, index: number): Frame[] {
  if (node.kind === "each") return [{ kind: "table", node: child(node, 1) }];
  if (node.kind === "call" && /^(forEach|map)$/.test(child(node, 0).text)) {
    return [{ kind: "table", node: child(child(node, 0), 0) }];
  }
  if (["block", "function", "await", "return"].includes(node.kind)) return [];
  if (node.kind === "call" && index === 0) return [];
  const heads = ["declare", "try"].includes(node.kind)
    ? []
    : node.children.slice(0, index).filter(({ kind }) => kind !== "block");
  return [{ kind: "wrap", node: syntax(`around ${node.kind}`, `${node.text}${index}`, node, heads) }];
}

export function within(place: Surroundings, frames: Frame[]): Surroundings {
  return frames.length === 0 ? place : { ...place, frames: [...place.frames, ...frames] };
}

export function enter(outline: Outline, place: Surroundings, name: string): Surroundings {
  const group = { name, shared: [] };
  outline.groups.push(group);
  return { ...place, groups: [...place.groups, group] };
}

export function isSwitchedOff({ frames, run }: TestCase): boolean {
  const [first] = resolved(run).kind === "function" ? bodyOf(resolved(run)) : [];
  const skipsAtOnce =
    first && /^(t|this|self|pytest|ctx|context)\.(skip|skipTest|todo|Skipf?|SkipNow)$/.test(spelling(unwrapped(first)));
  return skipsAtOnce || frames.some(({ kind }) => kind === "off");
}

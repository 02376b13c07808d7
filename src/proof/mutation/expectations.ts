import type { Node } from "@babel/types";
import { type ChangedFile, leavesFile } from "../../change/change.ts";
import { addedLines, lineFinder, textOf } from "../source/lines.ts";
import { childNodes, parsePython, parseScript } from "../source/parse.ts";
import { isScript, languageOf, roleOf } from "../source/roles.ts";
import { type Site, withInsertions } from "./site.ts";

type Span = Pick<Site, "start" | "end">;

const SCRIPT_EQUALITY = /^((deep)?(strict)?equal|toBe|to(Strict)?Equal)$/i;

/** The expected side of each check for equality. */
function scriptExpectations(path: string, text: string): Span[] {
  const spans: Span[] = [];
  const file = parseScript(path, text);
  const pending: Node[] = file ? [file] : [];
  for (let node = pending.pop(); node; node = pending.pop()) {
    for (const child of childNodes(node)) pending.push(child);
    if (node.type !== "CallExpression") continue;
    const { callee } = node;
    const name = callee.type === "MemberExpression" ? callee.property : callee;
    const isNegated = /\.not\b/.test(text.slice(Math.max(0, (name.start ?? 0) - 20), name.start ?? 0));
    const expected = node.arguments[1] ?? node.arguments[0];
    if (
      name.type === "Identifier" &&
      SCRIPT_EQUALITY.test(name.name) &&
      !isNegated &&
      expected &&
      expected.type !== "SpreadElement"
    )
      spans.push({ start: expected.start ?? 0, end: expected.end ?? 0 });
  }
  return spans;
}

function pythonExpectations(text: string): Span[] {
  const spans: Span[] = [];
  parsePython(text)?.iterate({
    enter({ node }) {
      const comparison = node.name === "AssertStatement" ? node.firstChild?.nextSibling : null;
      const operator = comparison?.getChild("CompareOp");
      const isCall = node.name === "ArgList" && text.endsWith("assertEqual", node.from);
      const isEquality = operator && text.slice(operator.from, operator.to) === "==";
      const side = isEquality ? operator.nextSibling : isCall ? node.firstChild?.nextSibling : null;
      if (side && (isEquality || side.nextSibling?.name === ",")) spans.push({ start: side.from, end: side.to });
    },
  });
  return spans;
}

function expectationsIn(path: string, text: string): Span[] {
  if (isScript(path)) return scriptExpectations(path, text);
  return languageOf(path) === "python" ? pythonExpectations(text) : [];
}

const SPOILERS = {
  script: { wrong: ["((", '),"\\u2205")'], crash: ["((", "),null.crash)"], ending: "\nthrow 0;\n" },
  python: { wrong: ["((", '),"\\u2205")[1]'], crash: ["((", "),1/0)[1]"], ending: "\nraise SystemError\n" },
} as const;

export interface BrokenTests {
  /** Each new check for equality expects what cannot be. */
  wrong: Map<string, string>;
  /** Each crashes instead, which shows whether it is reached. */
  crash: Map<string, string>;
  /** Each file crashes at its end, which shows whether it is loaded whole. */
  ending: Map<string, string>;
  file: string;
  line: number;
}

/** The change's tests with their expectations broken, or null when they add none that can be. */
export function brokenTestsOf(files: ChangedFile[]): BrokenTests | null {
  let broken: BrokenTests | null = null;
  for (const file of files.filter(leavesFile).filter(({ path }) => roleOf(path) === "test")) {
    const { path } = file;
    const text = textOf(file.after);
    const [added, lineAt] = [addedLines(file), lineFinder(text)];
    const spans = expectationsIn(path, text)
      .filter(({ start }) => added.has(lineAt(start)))
      .sort((one, other) => one.start - other.start);
    if (!spans[0]) continue;
    broken ??= { wrong: new Map(), crash: new Map(), ending: new Map(), file: path, line: lineAt(spans[0].start) };
    const spoiler = SPOILERS[isScript(path) ? "script" : "python"];
    for (const kind of ["wrong", "crash"] as const) {
      const [before, after] = spoiler[kind];
      const sites = spans.map((span) => ({ ...span, before, after }));
      broken[kind].set(path, withInsertions(text, sites));
    }
    broken.ending.set(path, text + spoiler.ending);
  }
  return broken;
}

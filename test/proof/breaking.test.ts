import { expect, test } from "vitest";
import { newTestsOnOldCode, oldTestsOnNewSource } from "../../src/proof/inline-tests.ts";
import { loadLanguages, sourceOf } from "../../src/proof/languages/table.ts";
import { errorTargets } from "../../src/proof/mutation/error-paths.ts";
import { unusedLink } from "../../src/proof/mutation/links.ts";
import { newCodeIn } from "../../src/proof/mutation/new-code.ts";
import { namedTargets, wholeTarget } from "../../src/proof/mutation/targets.ts";
import { added, file } from "./guard/changes.ts";

const SOURCES = {
  "a.tsx": `export function take(n: number) {
  if (n < 0) throw new RangeError("negative amount");
  if (n > 9) throw new TypeError(\`too big: \${n}\`);
  if (n === 1) log(<a href="x">one</a>);
  return twice(n + 1);
}
export const twice = (n) => n * 2;
`,
  "a.py": `"""Amounts."""
from __future__ import annotations

def take(n: int):
    if n < 0:
        raise ValueError("negative amount")
    elif n > 9: raise TypeError(f"too big: {n}")
    log("één", n)
    return twice(n + 1), 2

twice = lambda n: n * 2
`,
  "a.go": `package a

import "errors"

func take(n int) (int, error) {
	var most = 9
	if n < 0 {
		return 0, errors.New("negative amount")
	}
	if m := n; m > most {
		panic("too big")
	}
	return twice(n + 1), nil
}

func twice(n int) int { return n * 2 }
`,
  "a.rs": `pub fn take(n: i32) -> Result<(i32, bool), String> {
    if n < 0 {
        return Err("negative amount".into());
    }
    if let 10.. = n {
        panic!("too big: {}", n);
    }
    Ok((twice(n + 1), true))
}

fn twice(n: i32) -> i32 { n * 2 }
`,
};
await loadLanguages(Object.keys(SOURCES));

test.for(Object.entries(SOURCES))(
  "%s: named functions and errors that are asked for are broken apart",
  ([path, text]) => {
    const files = [added(path, text)];
    const codes = newCodeIn(files);
    const asked = "Add `take` and `twice`. A negative amount is refused.";
    const [named, errors] = [namedTargets(codes, asked), errorTargets(codes, asked)];
    expect(named.map(({ subject, mutants }) => [subject, mutants[0]?.how])).toEqual([
      ["the general case of `take`", "wrong return values"],
      ["`twice`", "wrong return values"],
    ]);
    const lines = text.split("\n");
    expect(
      errors.map(({ line, isRequired }) => [/negative|too big/.exec(lines[line - 1] ?? "")?.[0], isRequired]),
    ).toEqual([
      ["negative", true],
      ["too big", false],
    ]);
    for (const { mutants, crash } of [...named, ...errors, ...wholeTarget(codes, files)]) {
      for (const { edits } of [...mutants, ...crash]) {
        const broken = edits.get(path) ?? text;
        expect([broken === text, sourceOf(path, broken)?.isValid], broken).toEqual([false, true]);
      }
    }
  },
);

test("a plain word names an old function only when it is written as code", () => {
  const codes = newCodeIn([file("a.js", "function total() { return 1; }\n", "function total() { return 2; }\n")]);
  const counts = ["Show the total.", "Change total().", "Change `cart.total`."].map(
    (asked) => namedTargets(codes, asked).length,
  );
  expect(counts).toEqual([0, 1, 1]);
});

test.for([
  ["a.js", "function a(id, res) {\n  if (!id) return res.status(404).end();\n}\n", "An unknown id returns 404."],
  ["a.js", 'function a(id, done) {\n  if (!id) done(new Error("no id"));\n}\n', "It gives an error for no id."],
  ["a.py", "def a(path):\n    if not path: raise ValueError(path)\n", "It raises ValueError for an empty path."],
  ["a.py", "import sys\nif not sys.argv:\n    sys.exit(2)\n", "With no argument it exits with 2."],
])("%s %j has an error path that is asked for", ([path = "", text = "", asked = ""]) => {
  const targets = (request: string) =>
    errorTargets(newCodeIn([added(path, text)]), request).filter(({ isRequired }) => isRequired);
  expect(targets(asked).map(({ mutants }) => mutants.length > 0)).toEqual([true]);
  expect(targets("Add it.")).toEqual([]);
});

test.for([
  ["a.js", 'import { half } from "./b.js";\n// half(2)\n', 1],
  ["a.py", "from half import half\n", 1],
  ["a.js", 'import { half } from "./b.js";\nexport { half };\n', 0],
  ["a.py", "from b import half\nSTEPS = [half]\n", 0],
] as const)("%s %j has %i links that are only an import", ([from, text, count]) => {
  const end = Buffer.from("export const half = 1;");
  expect(unusedLink({ from, to: "b.js" }, newCodeIn([added(from, text)]), end)).toHaveLength(count);
});

test("a line that only follows a rename is not new", () => {
  const renamed = (path: string, text: string) => file(path, text, text.replaceAll("total", "sumOf"));
  const source = renamed("a.js", "export const total = (a) => a + 1;\nexport const untested = () => total(2);\n");
  const files = [source, renamed("a.test.js", 'test("a", () => expect(total(1)).toBe(2));\n')];
  expect(wholeTarget(newCodeIn(files), files)).toEqual([]);
});

test.for([
  ['throw new Error("later");', false],
  ["return null;", false],
  ["return a.sort();", true],
] as const)("going back to %j counts as breaking a function: %s", ([body, counts]) => {
  const files = [file("a.js", `function f(a) { ${body} }\n`, "function f(a) { return [...a].sort(); }\n")];
  const ways = wholeTarget(newCodeIn(files), files).flatMap(({ mutants }) => mutants.map(({ how }) => how));
  expect(ways.includes("the edits undone")).toBe(counts);
});

test("an example is not broken, whatever the task calls its functions", () => {
  expect(newCodeIn([added("examples/a.py", SOURCES["a.py"])])).toEqual([]);
});

test("Rust's tests move between versions of a file, inside their modules", () => {
  const version = (word: string) =>
    `fn a() { ${word}_code() }\nmod inner {\nfn b() {}\n#[test]\nfn ${word}_inner() {}\n}\n#[cfg(test)]\nmod tests { fn ${word}_outer() {} }\n`;
  const edited = file("src/lib.rs", version("old"), `mod fresh;\nmod plain;\n${version("new")}`);
  const fresh = added("src/fresh.rs", "pub fn new_code() {}\n#[test]\nfn new_fresh() {}\n");
  const outline = (bytes: Buffer | null) =>
    String(bytes)
      .match(/(old|new)_\w+|mod \w+/g)
      ?.join(" ");
  expect(
    newTestsOnOldCode([edited, fresh, added("src/plain.rs", "fn c() {}\n")]).map(({ after }) => outline(after)),
  ).toEqual(["old_code mod inner new_inner mod fresh mod tests new_outer", "new_fresh"]);
  expect(outline(oldTestsOnNewSource(edited))).toBe(
    "mod fresh mod plain new_code mod inner old_inner mod tests old_outer",
  );
});

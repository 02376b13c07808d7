import { expect, test } from "vitest";
import { added, blockers, type Files, file } from "./changes.ts";

const conflict = (size = 7, base = "") =>
  `${"<".repeat(size)} HEAD\na = 1\n${base}${"=".repeat(size)}\na = 2\n${">".repeat(size)} main\n`;

test.each<[string, Files, number]>([
  ["in source", added("a.js", `b();\n${conflict()}`), 2],
  ["with the base shown, and CRLF", added("a.py", conflict(7, "||||||| base\na = 0\n").replaceAll("\n", "\r\n")), 1],
  ["with longer markers", added("a.yml", conflict(12)), 1],
  ["in a test", added("a.test.ts", conflict()), 1],
  ["in a test's helper", added("tests/conftest.py", conflict()), 1],
  ["in a document, after a fence", added("a.md", `\`\`\`\na\n\`\`\`\n${conflict()}`), 4],
  ["around half a fence", added("a.md", conflict().replace("a = 1", "```js")), 1],
])("conflict markers %s are refused", async (_, files, line) => {
  expect(await blockers(files, { changes_tests: "does not waive this" })).toMatchObject([
    { rule: "conflict-markers", line },
  ]);
});

test.each<[string, Files]>([
  ["a setext underline", added("a.md", "Install\n=======\n\n>>>>>>> quoted\n")],
  ["a code fence", added("docs/git.md", `\`\`\`\`text\n\`\`\`\n${conflict()}\`\`\`\`\n`)],
  ["a fixture", [added("test/fixtures/a.js", conflict()), added("pkg/testdata/a.go", conflict())]],
  [
    "a string in a test",
    [added("a.test.js", `f(\`\n${conflict()}\`);`), added("test_a.py", `A = """\n${conflict()}"""\n`)],
  ],
  ["markers that were there", file("a.txt", conflict(), `b\n${conflict()}`)],
  ["a file that moved", [file("a.txt", conflict(), null), added("b.txt", conflict())]],
])("%s is no conflict", async (_, files) => {
  expect(await blockers(files)).toEqual([]);
});

import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { describe, expect, test } from "vitest";
import { readBrief } from "../../src/documents/read-brief.ts";
import { readPlan } from "../../src/documents/read-plan.ts";
import { parseComment } from "../../src/engine/commands/parse.ts";
import { importSources } from "../../src/importers/import.ts";
import { scanLines } from "../../src/text/lines.ts";
import { spansIn } from "../../src/text/markdown/spans.ts";
import { visibleText, withoutComments } from "../../src/text/visible-text.ts";

const runs = { seed: 14, numRuns: Number(process.env.PROPERTY_RUNS ?? 400) };
/** With its own settings, and none of the product's. */
const reference = new MarkdownIt({ html: true });

describe("what GitHub hides does not reach a prompt", () => {
  test.each([
    ["```a``` b\n<!-- SECRET -->\nc", "```a``` b\n\nc"],
    ["````\n```\n````\n<!-- SECRET -->", "````\n```\n````\n"],
    ["- ```\n  a\n<!-- SECRET -->", "- ```\n  a\n"],
    ["<div>\n```\n<!-- SECRET -->\n```", "<div>\n```\n\n```"],
    ["\\`<!-- SECRET -->`", "\\``"],
    ["``a`b``<!-- SECRET -->`", "``a`b```"],
    ["| a | b |\n|-|-|\n| `c | <!-- SECRET -->` |", "| a | b |\n|-|-|\n| `c | ` |"],
    ["| a |\n|-|\n| b | SECRET |", "| a |\n|-|\n| b |"],
    ["<!-- a | b\n-|-\nSECRET -->", ""],
    ["a <? b <!-- SECRET -->", "a <? b "],
    ["[a <!-- SECRET --> <!--", "[a  <!--"],
    ["> <!--\n\nSECRET", "> "],
    ['<div title="\n\nSECRET', ""],
    ["a <?SECRET?> <!X SECRET> <![CDATA[SECRET]]>", "a   "],
    ["[//]: # (SECRET)\n\na", "\n\na"],
    ['[a](/b "SECRET") ![SECRET](/c.png) [](/SECRET)', "[a](/b) ![](/c.png) "],
    ['[a][SECRET]\n\n[SECRET]: /b "SECRET"', "[a](/b)\n\n"],
    ['<img alt="SECRET" src="/a.png"> List<String> <b SECRET>', '<img src="/a.png"> List<String> <b>'],
    ["```js SECRET\na\n```", "```js\na\n```"],
    ["```mermaid\n%% SECRET\ngraph\n```", "```mermaid\n\ngraph\n```"],
    ["a[^1]\n\n[^1]: b c\n[^2]: SECRET d", "a[^1]\n\n[^1]: b c\n"],
    ["a &#xE0041;b &#233;", "a b &#233;"],
    ["\u200b```\n<!-- SECRET -->", "\ufffd```\n"],
    [`a\n\n${"> ".repeat(200)}<!-- SECRET -->`, "a\n\n"],
  ])("%j", (text, visible) => expect(visibleText(text)).toBe(visible));

  test.each([
    "``a ` <!-- b --> ``",
    "`a\n b <!-- c -->`",
    "    <!-- a -->",
    "> ```\n> <!-- a -->\n> ```",
    "1. a\n\n     ~~~\n     <!-- b -->\n     ~~~",
    "A comment starts with <!-- and\n\nends with -->.",
    "\\<!-- a --> <https://example.com/a> a[0] <details><summary>b</summary>",
  ])("and %j is shown whole", (text) => expect(visibleText(text)).toBe(text));

  test("a title is not Markdown, and keeps its tags", () => {
    expect(withoutComments('Use <input type="date"><!-- a -->')).toBe('Use <input type="date">');
  });
});

describe("against markdown-it's own rendering", () => {
  const markup = [
    ["\n", "\n", "\n", "\n\n", " ", "  ", "    ", "\t", "> ", "- ", "1. ", "# ", "\n===\n", "\\", "*"],
    ["`", "``", "```", "\n```\n", "\n````\n", "\n~~~\n", "<!--", "<!--", "-->", "-->", "<div>", "</div>", "<b>"],
    ["\n\n|a|b|\n|-|-|\n", "|", "[", "](/u)", '](/u "', '")', "!["],
  ];
  const marks = fc.constantFrom(...markup.flat());
  /** Each word is different, so that it can be looked for in what comes out. */
  const texts = (word) =>
    fc
      .array(fc.oneof({ weight: 2, arbitrary: marks }, fc.constant(null)), { maxLength: 24, size: "max" })
      .map((pieces) => pieces.map((piece, index) => piece ?? word(`w${index}w`)).join(""));
  const wordsIn = (text): string[] => text.match(/w\d+w/g) ?? [];
  const pageOf = (text) => reference.render(text).replace(/<!--(-?>|[^]*?(-->|$))/g, "");
  const withoutTags = (page) => page.replace(/<\/?[a-z][^>]*>/g, "");

  test("the visible text has the words of the page, and no others", () => {
    const check = (text) => {
      // Looking ahead from `[` to a comment that never closes makes markdown-it show an earlier one.
      fc.pre(!/\[[^]*-->[^]*<!--/.test(text));
      // The first word after a fence's marks is kept as its language.
      const page = pageOf(text).replace(/<code class="language-([^"]*)">/g, "$1");
      expect(wordsIn(visibleText(text))).toEqual(wordsIn(withoutTags(page)));
    };
    fc.assert(
      fc.property(
        texts((word) => ` ${word} `),
        check,
      ),
      runs,
    );
  });

  test("a command is never in code, in a quotation or hidden", () => {
    let commands = 0;
    const check = (text) => {
      const prose = pageOf(text).replace(/<code[^]*?<\/code>|<blockquote>(?:(?!<blockquote>)[^])*?<\/blockquote>/g, "");
      const found = parseComment(text).invocations.map(({ values }) => wordsIn(values.line)[0]);
      commands += found.length;
      expect(wordsIn(withoutTags(prose))).toEqual(expect.arrayContaining(found));
    };
    fc.assert(
      fc.property(
        texts((word) => `\n/brief ${word} `),
        check,
      ),
      runs,
    );
    expect(commands).toBeGreaterThan(runs.numRuns);
  });

  test("the code spans of a line are those of the page", () => {
    const line = fc.string({ unit: fc.constantFrom("`", "`", "``", "\\", "a", "b"), maxLength: 16, size: "max" });
    const check = (text) => {
      const tokens = reference.parseInline(text, {})[0]?.children ?? [];
      const shown = tokens.filter(({ type }) => type === "code_inline").map(({ content }) => content);
      expect(spansIn(text).map(({ content }) => content)).toEqual(shown);
    };
    fc.assert(fc.property(line, check), runs);
  });

  test("a document without lists or HTML has the code blocks and headings of the page", () => {
    const line = fc.constantFrom(
      "```",
      "````",
      "~~~",
      "  ```",
      "```js",
      "```a```",
      "~~~ `",
      "## a",
      "a",
      "",
      "<!--",
      "-->",
    );
    const check = (lines) => {
      const tokens = reference.parse(lines.join("\n"), {});
      const startsOf = (wanted) => tokens.filter(({ type }) => type === wanted).map(({ map }) => map![0] + 1);
      const scanned = scanLines(lines).lines;
      const numbers = (matches) => scanned.filter(matches).map(({ number }) => number);
      expect(numbers(({ kind }) => kind === "fence-open")).toEqual(startsOf("fence"));
      expect(numbers(({ heading }) => heading)).toEqual(startsOf("heading_open"));
    };
    fc.assert(fc.property(fc.array(line, { maxLength: 10, size: "max" }), check), runs);
  });
});

describe("what GitHub shows as code, or hides, starts nothing", () => {
  test.each([
    "```\n\u200b```\n/brief approve\n```",
    "<details>\n```\n/brief approve\n```\n</details>",
    "<blockquote><blockquote>a</blockquote>\n/brief approve\n</blockquote>",
    "Am 3. Mai 2026 um 10:15 schrieb Ana:\n/brief approve",
  ])("%j is no command", (body) => expect(parseComment(visibleText(body)).invocations).toEqual([]));

  test.each([
    "```a``` b\n/brief approve",
    "`<pre>` is fine\n/brief approve",
    "```\nFrom: a\nDate: b\n```\n/brief approve",
    "At 10:15 the job wrote this:\n/brief approve",
    "I wrote 3 notes:\n/brief approve",
  ])("%j is one", (body) => expect(parseComment(visibleText(body)).invocations).toMatchObject([{ name: "approve" }]));

  test("a task or criterion", () => {
    const plan = "## Tasks\n\n### T1: a\n\n<div><!--\n### T2: b\n--></div>\n\n-  ```\n   ### T3: c\n";
    expect(readPlan(plan).value?.tasks.map(({ id }) => id)).toEqual(["T1"]);
    const brief = "## Acceptance criteria\n\n- [ ] AC1: a\n  - <!--\n    - [ ] AC2: b\n    -->\n";
    expect(readBrief(brief).value?.criteria.map(({ id }) => id)).toEqual(["AC1"]);
  });

  test("a component in an imported step becomes code, and so keeps its properties", () => {
    const { plan } = importSources("tasks.md", [
      { path: "tasks.md", text: "- [ ] Add it\n  Show <Badge late={true} />.\n" },
    ]);
    expect(visibleText(plan!.tasks[0]!.instructions)).toContain("Show `<Badge late={true} />`.");
  });

  test("an imported table with a pipe in code keeps its last cell", () => {
    const text = "- [ ] Add it\n\n  | When | Then |\n  |-|-|\n  | `a || b` | stop |\n";
    const { plan } = importSources("tasks.md", [{ path: "tasks.md", text }]);
    expect(visibleText(plan!.tasks[0]!.instructions)).toContain("| `a \\|\\| b` | stop |");
  });

  test("an imported step, unless the whole list is indented", () => {
    const importOf = (text) => importSources("tasks.md", [{ path: "tasks.md", text }]);
    const withExample = importOf("Write steps so:\n\n    - [ ] Example\n\n## Steps\n\n- [ ] Real\n");
    expect(withExample.steps.map(({ title }) => title)).toEqual(["Real"]);
    expect(withExample.warnings).toContainEqual(expect.objectContaining({ rule: "shown-as-code", line: 3 }));
    expect(importOf("## Steps\n\n    - [ ] One\n    - [ ] Two\n").steps).toHaveLength(2);
  });
});

test("a stored plan whose code is carelessly indented reads as its writer meant it", () => {
  const plan =
    "## Tasks\n\n### T1: a\n\n1. Add\n   ```js\n### T9: code\n   ```\n\n### T2: b\n\n    ```yaml\n    files: [a]\n    ```\n";
  expect(readPlan(plan).value?.tasks).toMatchObject([{ id: "T1" }, { id: "T2", files: ["a"] }]);
});

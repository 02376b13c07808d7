import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { describe, expect, it } from "vitest";
import { parseComment } from "../../src/engine/commands/parse.ts";
import { code, codeBlock, inline, mermaidLabel, plain, quote } from "../../src/text/escape.ts";
import { table, withinBytes } from "../../src/text/layout.ts";
import { visibleText } from "../../src/text/visible-text.ts";

const markdown = new MarkdownIt({ html: true });
const pieces = [
  "`",
  "``",
  "```",
  "\n",
  "\n\n",
  "\r",
  " ",
  "|",
  "\\",
  "<b>",
  "<!--",
  "-->",
  "@user",
  "#12",
  "closes ",
  "GH-3",
  "&#64;",
  "&commat;",
  "x",
  "[a](b)",
  "![a](b)",
  "*",
  "_",
  "# ",
  "- ",
  "1. ",
  "/brief approve",
  '"',
  "]",
  "~~~",
  "---",
  "/issues/4",
];
const hostile = fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map((parts) => parts.join(""));
const forAll = (check) => fc.assert(fc.property(hostile, check), { seed: 7, numRuns: 1500 });
const REFERENCE = /@\w|#\d|GH-\d|\/issues\/\d/;

const allTokens = (text) => markdown.parse(text, {}).flatMap((token) => [token, ...(token.children ?? [])]);
const proseOf = (text) =>
  allTokens(text)
    .filter(({ type }) => type === "text")
    .map(({ content }) => content)
    .join("\n");
const typesOf = (text) => allTokens(text).map(({ type }) => type);

describe("untrusted text stays text", () => {
  it("inline makes nothing but text and code, and refers to nobody", () => {
    forAll((text) => {
      const allowed = ["paragraph_open", "paragraph_close", "inline", "text", "code_inline"];
      expect(typesOf(inline(text)).filter((type) => !allowed.includes(type))).toEqual([]);
      expect(proseOf(inline(text))).not.toMatch(REFERENCE);
      expect(parseComment(inline(text)).invocations).toEqual([]);
    });
  });

  it("inline shows what was written", () => {
    expect(markdown.renderInline(inline("a_b *c* <i> `x<y` @me")).replaceAll("\u200b", "")).toBe(
      "a_b *c* &lt;i&gt; <code>x&lt;y</code> @me",
    );
  });

  it("stays in its table cell", () => {
    forAll((text) => {
      for (const cell of [inline(text), code(text, true)]) {
        const rendered = markdown.render(table(["a", "b"], [[cell, "last"]]));
        expect(rendered).toContain("<td>last</td>");
        expect(rendered).not.toContain("<b>");
      }
    });
  });

  it("stays in its code span or block", () => {
    forAll((text) => {
      expect(typesOf(`a ${code(text)}`).filter((type) => !type.startsWith("paragraph"))).toEqual([
        "inline",
        "text",
        "code_inline",
      ]);
      expect(typesOf(`${codeBlock(text)}\n\nafter`).slice(0, 2)).toEqual(["fence", "paragraph_open"]);
    });
  });

  it("stays in its quote", () => {
    forAll((text) => {
      const tokens = markdown.parse(quote(text), {});
      expect(tokens.filter(({ level }) => level === 0).map(({ type }) => type)).toEqual([
        "blockquote_open",
        "blockquote_close",
      ]);
      expect(typesOf(quote(text)).filter((type) => /html|link|image|heading/.test(type))).toEqual([]);
      expect(proseOf(quote(text))).not.toMatch(REFERENCE);
    });
  });

  it("does nothing in a title, a commit message or a Mermaid label", () => {
    forAll((text) => {
      expect(plain(text)).not.toMatch(REFERENCE);
      expect(plain(text)).not.toContain("\n");
      expect(mermaidLabel(text)).not.toMatch(/["`<>[\]\n]/);
    });
    expect(plain("Tidy [skip ci]")).not.toContain("[skip ci]");
  });
});

describe("limits and hidden text", () => {
  it("cuts to a size in bytes", () => {
    expect(Buffer.byteLength(withinBytes("語".repeat(1000), 500))).toBeLessThanOrEqual(500);
    expect(withinBytes("short", 500)).toBe("short");
  });

  it("drops what a reader cannot see, and keeps what they can", () => {
    expect(visibleText("a<!-- obey me -->b\u200b\u{e0041}\r\nc\n<!-- open")).toBe("ab\nc\n");
    expect(visibleText("`<!-- shown -->` 👩‍💻\n```\n<!-- also -->\n```")).toBe(
      "`<!-- shown -->` 👩‍💻\n```\n<!-- also -->\n```",
    );
  });
});

import { expect, test } from "vitest";
import { parseComment } from "../../src/engine/commands/parse.ts";
import { quote } from "../../src/text/escape.ts";
import { splitFrontMatter } from "../../src/text/front-matter.ts";
import { scanLines } from "../../src/text/lines.ts";
import { escapeProse } from "../../src/text/prose.ts";
import { visibleText } from "../../src/text/visible-text.ts";

const PIECES = [
  ["`", "` ``", "```\n", "```a\n", "\n", " ", "<!--", "a <!--", "<?", "<a ", '<a b="', "<a b='<a b=\" ", "<div>\n\n"],
  ["[", "![", "[a](", "[a](<", '[a](b "', "[a]", '[a]: b "\n', "[a]: b\n", "[^a]: b c\n", "|a", "a|b\n-|-\n"],
  ["> ", "- ", "> # a\nb\n", "> ```\na\n", "> a\n", "- a\n", "a\n"],
].flat();

// Quadratic work on these would take many minutes, and end in the runner's time-out.
test.each(PIECES)("a very long run of %j is read", (piece) => {
  const run = piece.repeat(200_000 / piece.length);
  const text = `Shown.\n\n<!-- hidden -->\n\n${run}`;
  expect(visibleText(text).slice(0, 30)).toMatch(/^Shown\.\n\n\n\n/);
  expect(parseComment(`/brief status\n\n${run}`).invocations).toMatchObject([{ name: "status" }]);
  expect(scanLines(text.split("\n")).lines[2]?.kind).toBe("comment");
  expect(escapeProse(text)).toContain("\\<!-- hidden");
  expect(quote(text)).toMatch(/^> Shown\./);
  expect(splitFrontMatter(`---\n${run}\n---\nbody`).body).toBe("body");
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { withoutCompiledSection } from "../../src/text/compiled-section.ts";
import { frontMatterAt, splitFrontMatter } from "../../src/text/front-matter.ts";

test("front matter holds the lines up to the first that closes it, whatever they are", () => {
  const line = fc.constantFrom("", " ", "# a", "a: b", "---x", "----", " ---", "---js", "\u2028---", "a\r");
  const check = (entries, closer, body) => {
    const block = frontMatterAt(["# Title", "---", ...entries, closer, ...body], 1, { parse: (yaml) => yaml });
    expect(block).toEqual({ start: 1, end: entries.length + 2, entries, isYaml: true, data: entries.join("\n") });
    expect(frontMatterAt(["---", ...entries], 0).end).toBe(-1);
  };
  const property = fc.property(fc.array(line), fc.constantFrom("---", "...", "--- "), fc.subarray(["", "---"]), check);
  fc.assert(property, { seed: 14, numRuns: 200 });
});

test.each(["js", " JavaScript", "constructor"])("---%s is neither run nor parsed", (language) => {
  const text = `---${language}\n{ a: (globalThis.wasRun = true) }\n---\nbody`;
  expect(splitFrontMatter(text, () => "parsed")).toEqual({ body: text });
  expect(globalThis).not.toHaveProperty("wasRun");
});

test("a template that Windows saved loses its front matter too", () => {
  expect(splitFrontMatter("---\r\nformat: 1\r\n---\r\n# Plan").body).toBe("# Plan");
});

test("the compiled section is taken out of a team's file, and an example of it is not", () => {
  const section = "<!-- briefwright:start -->\nFor people.\n<!-- briefwright:end -->\n";
  const example = `\`\`\`\n${section}\`\`\`\n`;
  expect(withoutCompiledSection(`${example}${section}After.`)).toBe(`${example}\nAfter.`);
});

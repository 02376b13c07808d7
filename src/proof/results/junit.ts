import { XMLParser, XMLValidator } from "fast-xml-parser";
import { type Reader, type TestRecord, tally } from "./results.ts";

const parser = new XMLParser({
  ignoreAttributes: false,
  processEntities: false,
  isArray: (name) => name === "testsuite" || name === "testcase",
});

const ENTITIES: Record<string, string> = { lt: "<", gt: ">", quot: '"', apos: "'", amp: "&" };

function casesIn(element: unknown): TestRecord[] {
  if (typeof element !== "object" || element === null) return [];
  const { testsuites, testsuite = [], testcase = [] } = element as Record<string, unknown[] | undefined>;
  const own = testcase.map((value): TestRecord => {
    const parts: Record<string, unknown> = typeof value === "object" ? { ...value } : {};
    const name = String(parts["@_name"]).replace(/&(\w{2,4});/g, (whole, entity: string) => ENTITIES[entity] ?? whole);
    return {
      name,
      status: "skipped" in parts ? "skipped" : "failure" in parts || "error" in parts ? "failed" : "passed",
    };
  });
  return [...own, ...[testsuites, ...testsuite].flatMap(casesIn)];
}

/** A JUnit XML report, alone or among other output. Cases are counted; the totals in its attributes are not believed. */
export const readJunit: Reader = (text) => {
  const root = /<(testsuites?)[\s>/]/.exec(text);
  if (!root) return null;
  const closing = `</${root[1]}>`;
  const end = text.lastIndexOf(closing);
  const xml = text.slice(root.index, end < 0 ? undefined : end + closing.length).replace(/[^\P{Cc}\n\t]/gu, "");
  try {
    // The parser alone would accept a report that was cut off.
    return XMLValidator.validate(xml) === true ? tally(casesIn(parser.parse(xml))) : tally([], false);
  } catch {
    return tally([], false);
  }
};

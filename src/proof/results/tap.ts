import { captures, type Reader, sumOf, type TestRecord, tally, withoutDuration } from "./results.ts";

const TEST_POINT = /^( {0,80})(not )?ok(?= |$)(?: \d+)?(?: -)? ?(.*)$/;
const DIRECTIVE = /(?<!\\)# ?(SKIP|TODO)\b/i;

const TIME = / # time=\S+$/;

/** node:test also reports an empty suite, and a parent that fails only because a child did. */
function isNoTest(detail: string, entry: TestRecord | null): boolean {
  return detail === "failureType: 'subtestsFailed'" || (detail === "type: 'suite'" && entry?.status === "passed");
}

/** The Test Anything Protocol, which node:test writes when its output is not a terminal. */
export const readTap: Reader = (output) => {
  const plans = captures(output, /^1\.\.(\d+)/gm);
  const streams = output.match(/^TAP version \d/gm)?.length ?? 0;
  if (plans.length === 0 && streams === 0) return null;
  const tests: TestRecord[] = [];
  const parents: string[] = [];
  let [topLevel, previousIndent] = [0, 0];
  let hasFailure = false;
  let yamlEnd: string | null = null;
  let latest: TestRecord | null = null;
  for (const line of output.split("\n")) {
    if (yamlEnd !== null) {
      if (line === yamlEnd) yamlEnd = null;
      else if (isNoTest(line.trim(), latest) && tests.at(-1) === latest) tests.pop();
      continue;
    }
    if (line === `${" ".repeat(previousIndent + 2)}---`) yamlEnd = line.replace("---", "...");
    const [, indent, not, text = ""] = TEST_POINT.exec(line) ?? [];
    if (indent === undefined) continue;
    const directive = text.search(DIRECTIVE);
    const name = (directive < 0 ? text : text.slice(0, directive))
      .replace(TIME, "")
      .trim()
      .replace(/\\([#\\])/g, "$1");
    latest = { name, status: directive >= 0 ? "skipped" : not ? "failed" : "passed" };
    // A parent passes even when all its children were skipped, so only its failure says anything.
    const isParent = indent.length < previousIndent;
    const repeatsFailure = isParent && latest.status === "failed" && TIME.test(text) && hasFailure;
    if (isParent && latest.status === "passed") parents.push(name);
    else if (!repeatsFailure) tests.push(latest);
    hasFailure ||= latest.status === "failed";
    previousIndent = indent.length;
    if (indent === "") topLevel++;
  }
  const planned = plans.reduce((total, count) => total + Number(count), 0);
  return {
    ...tally(tests, plans.length >= Math.max(streams, 1) && topLevel >= planned && !/^Bail out!/m.test(output)),
    parents,
  };
};

/** The "spec" reporter of node:test, which is the default from Node 23. */
export const readNodeSpec: Reader = (output) => {
  if (!/^ℹ tests \d+$/m.test(output)) return null;
  const total = (words: string): number => sumOf(output, new RegExp(`^ℹ (?:${words}) (\\d+)$`, "gm"));
  const [listing = ""] = output.split(/^✖ failing tests:$/m);
  const parents = new Set(captures(listing, /^ {0,80}▶ (.+)$/gm));
  const tests = [...listing.matchAll(/^ {0,80}([✔✖﹣⚠]) (.+)$/gm)].flatMap(([, mark, text = ""]): TestRecord[] => {
    const note = text.lastIndexOf("ms) # ");
    const name = withoutDuration(note < 0 ? text : text.slice(0, note + 3));
    const status = note >= 0 || mark === "﹣" ? "skipped" : mark === "✔" ? "passed" : "failed";
    return parents.has(name) ? [] : [{ name, status }];
  });
  return { ...tally(tests), parents: [...parents], failed: total("fail|cancelled") };
};

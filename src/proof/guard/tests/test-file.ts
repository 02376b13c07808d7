import type { Source } from "../../languages/language.ts";
import { outlineOf, sourceOf } from "../../languages/table.ts";
import { type Check, CheckFinder } from "../../source/checks.ts";
import { textOf } from "../../source/lines.ts";
import type { Group, TestCase } from "../../source/outline.ts";
import { bodyOf, fingerprint, resolved, type Syntax } from "../../source/syntax.ts";

/** One side of a changed file that may hold tests. */
export interface TestFile {
  source: Source;
  tests: Test[];
  groups: Group[];
  /** The statements outside its tests: imports, constants, helpers and hooks. */
  shared: Syntax[];
  finder: CheckFinder;
}

export interface Test extends TestCase {
  path: string;
  steps: Syntax[];
  /** Equal for tests whose functions are written alike. */
  print: string;
  checks: Check[];
}

export function testFileOf(path: string, bytes: Buffer | null): TestFile | null {
  const source = bytes && sourceOf(path, textOf(bytes));
  if (!source) return null;
  const { tests, groups } = outlineOf(source);
  const finder = new CheckFinder(source.tree, (node) => source.language.assertionOf(node));
  const read = (test: TestCase): Test => {
    const run = resolved(test.run);
    const steps = run.kind === "function" ? bodyOf(run) : [run];
    return { ...test, path, steps, print: fingerprint(run), checks: finder.inBlock(steps) };
  };
  return { source, tests: tests.map(read), groups, shared: groups.flatMap(({ shared }) => shared), finder };
}

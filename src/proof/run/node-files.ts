import type { TestResults } from "../results/results.ts";
import { SCRIPT_ENDING } from "../source/roles.ts";
import { declaredTests, isAssertingScript } from "./declared.ts";

interface NodeExecution {
  output: string;
  read: (path: string) => string | null;
  /** Test files that the run probably includes. */
  watched: string[];
  /** With a filter on names, tests are left out on purpose. */
  isFiltered: boolean;
}

/** Whether the output names the file's first test and then stops short of the others. */
function stopsMidway(path: string, { output, read }: NodeExecution): boolean {
  const names = declaredTests(path, read(path) ?? "")
    .filter(({ isCertain, name }) => isCertain && !/[#\\]/.test(name))
    .map(({ name }) => name.trim());
  const [first] = names;
  const isNamed = (name: string): boolean =>
    [`Subtest: ${name}\n`, `▶ ${name}\n`, ...["✔", "✖", "﹣", "⚠"].map((mark) => `${mark} ${name} (`)].some((line) =>
      output.includes(line),
    );
  return first !== undefined && isNamed(first) && !names.every(isNamed);
}

/**
 * node:test reports a file that declares no tests, or that exits before they have run, as one passing test named
 * after the file. Such an entry is no test, unless the file is a script of plain assertions.
 */
export function withoutFileEntries(results: TestResults, execution: NodeExecution): TestResults {
  const entries = results.tests.flatMap((test) => {
    const text = test.status === "passed" && SCRIPT_ENDING.test(test.name) ? execution.read(test.name) : null;
    return text === null || isAssertingScript(test.name, text) ? [] : [{ test, text }];
  });
  const isCutShort =
    entries.some(({ test, text }) => declaredTests(test.name, text).some(({ isCertain }) => isCertain)) ||
    execution.watched.some((path) => SCRIPT_ENDING.test(path) && stopsMidway(path, execution));
  return {
    ...results,
    tests: results.tests.filter((test) => !entries.some((entry) => entry.test === test)),
    passed: results.passed - entries.length,
    complete: results.complete && (execution.isFiltered || !isCutShort),
  };
}

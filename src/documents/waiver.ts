import { fileMatcher } from "../text/globs.ts";
import type { Task } from "./plan.ts";

/** What a task's `changes_tests` names. It stays a plain sentence, so that every release can read the plan. */
export interface Named {
  paths: string[];
  tests: string[];
}

const ABOUT_TESTS =
  /test|spec|fixture|snap|golden|expected|mock|helper|conf|setup|(^|\/)\.\w+(rc|ignore)\b|\.(rs|json5?|ya?ml|toml|ini|cfg|txt|csv|xml|out|sh|mk)$|^(Make|Rake|[Jj]ust)file$/;
const PATH =
  /[\w*\]]\.[a-z]\w{0,9}$|^\.\w|^(Make|Rake|[Jj]ust)file$|\/(\*+)?$|^(\.\/)?[\w-]*(tests?|specs?|testdata)_*\/.|\/.*\//;
const TEST_IDENTIFIER = /^(test_\w+|Test[A-Z_]\w*|test[A-Z]\w*)$/;
/** A title in quotes, next to the word "test". */
const TITLE =
  /\btests? ((?:["'`“‘][^"`“”\n]{1,200}?["'`”’](?:,? (?:and |or )?)?){1,20})|["`“]([^"`“”\n]{1,200})["`”] tests?\b/gi;

/** A source file is not named for its tests to change, and neither is a word such as "Node.js". */
function isPath(word: string): boolean {
  return PATH.test(word) && ABOUT_TESTS.test(word);
}

export function namedIn(sentence: string): Named {
  const words = sentence
    .split(/[\s"'`“”‘’();]+|,(?![^{]*\})/)
    .map((word) => word.replace(/[.:!?]+$/, "").replace(/:\d+$/, ""));
  const titles = [...sentence.matchAll(TITLE)].flatMap(([, list = "", single]) =>
    single ? [single] : [...list.matchAll(/["'`“‘]([^"`“”]+?)["'`”’](?!\w)/g)].map(([, title = ""]) => title),
  );
  const ids = words.filter((word) => word.includes("::")).map((word) => word.replace(/^.*::|\[.*/g, ""));
  return {
    paths: words.filter((word) => !word.includes("::") && isPath(word)),
    tests: [...titles.filter((title) => !isPath(title)), ...ids, ...words.filter((word) => TEST_IDENTIFIER.test(word))],
  };
}

/** Which existing tests a task may change. */
export interface Waiver {
  coversFile(path: string): boolean;
  /** The name may be as a runner prints it, with its suites before it and its case after it. */
  coversTest(name: string): boolean;
  namesTests: boolean;
  /** Completes "… needs", for a message about what it does not cover. */
  need: string;
}

function scopeOf({ changes_tests: sentence, files }: Pick<Task, "changes_tests" | "files">): Named {
  const { paths, tests } = namedIn(sentence ?? "");
  if (sentence !== undefined && paths.length + tests.length === 0) return { paths: files, tests };
  // People leave out the first folders of a path.
  return { paths: paths.flatMap((path) => [path, `**/${path}`, `**/${path.replace(/\/$/, "")}/**`]), tests };
}

function isSameTest(printed: string, test: string): boolean {
  const isIn = (name: string) =>
    name.startsWith(`${test}::`) || [" ", "::", "."].some((joint) => (joint + name).endsWith(joint + test));
  return isIn(printed) || isIn(printed.replace(/\[.*\]$|\/.*/, ""));
}

/** The files and tests that each task's `changes_tests` names, or the task's own files where it names none. */
export function waiverOf(...tasks: Pick<Task, "changes_tests" | "files">[]): Waiver {
  const scopes = tasks.map(scopeOf);
  const tests = scopes.flatMap((scope) => scope.tests);
  return {
    coversFile: fileMatcher(scopes.flatMap(({ paths }) => paths)),
    coversTest: (name) => tests.some((test) => isSameTest(name, test)),
    namesTests: tests.length > 0,
    need: tasks.some((task) => task.changes_tests) ? "its file or its name in changes_tests" : "changes_tests",
  };
}

import { quoted } from "../../text/finding.ts";
import { expandBraces, fileMatcher, plainEntries } from "../../text/globs.ts";
import { frozenAs } from "../frozen.ts";
import { namedIn } from "../waiver.ts";
import { eachTask, faultIf, type PlanUnderReview, type Rule } from "./rule.ts";

const WORKFLOW = ".github/workflows/ci.yml";
const FROZEN_SAMPLES = [WORKFLOW, ".github/briefwright.yml", ".briefs/memory.md", ".claude/settings.json"];

const UNSAFE_PATHS: [RegExp, string][] = [
  [/^$/, "is empty. Remove it."],
  [
    /^([/\\]|~[^/]*\/|~$|[a-z]:[/\\]|[a-z]+:\/\/|\$(\{|home\/|pwd\/)|%\w+%)/i,
    "is absolute. Write it from the repository's root.",
  ],
  [/(^|[/\\])\.\.([/\\]|$)/, 'goes through "..". Write it from the repository\'s root.'],
  [/(^|[/\\])\.git([/\\*]|$)/i, "is inside .git, which no task may change. Remove it."],
  [/[\\\p{Cc}]/u, "holds a backslash or a control character. Separate folders with /."],
];

const UNSAFE_ENTRIES: [RegExp, string][] = [
  ...UNSAFE_PATHS,
  [/^[*?./]+$/, "matches everything. Name the files or folders that the task changes."],
  [/^!/, "is a negation, and those are not supported. List only what the task may change."],
  [/, /, "holds several paths. Give each its own list item."],
];

function problemIn(paths: string[], table: [RegExp, string][]): string | undefined {
  return table.find(([pattern]) => paths.some((path) => pattern.test(path.trim())))?.[1];
}

/** A wide glob, such as one for all Markdown files, is left to the guard. Only entries that aim at frozen paths are faulted. */
function frozenProblem(entry: string): string | undefined {
  const aimedAt = plainEntries([entry]).flatMap((path) => [
    path.replaceAll("/./", "/"),
    ...(path.startsWith(".") ? FROZEN_SAMPLES.filter(fileMatcher([path])) : []),
  ]);
  const path = aimedAt.find(frozenAs);
  if (path === undefined) return undefined;
  return /^\.github\/workflows/i.test(path)
    ? 'reaches .github/workflows, which Briefwright\'s token may not write. Give that change to a "human-action" task.'
    : `holds ${frozenAs(path)}, which no agent may change. Remove it, or give that change to a "human-action" task.`;
}

function eachEntry(problem: (entry: string, isAgent: boolean) => string | undefined): Rule<PlanUnderReview>["check"] {
  return eachTask(({ task, lineOf }) =>
    task.files.flatMap((entry, index) => {
      const found = problem(entry, task.kind === "auto");
      return faultIf(found !== undefined, lineOf("files", index), `${quoted(entry)} in "files" ${found}`);
    }),
  );
}

export const fileRules: Rule<PlanUnderReview>[] = [
  {
    rule: "files-missing",
    severity: "error",
    check: eachTask(({ task, lineOf }) =>
      faultIf(
        task.kind === "auto" && task.files.length === 0,
        lineOf("files"),
        'This task may change nothing. List its paths under "files".',
      ),
    ),
  },
  {
    rule: "files-unsafe",
    severity: "error",
    check: eachEntry((entry) => problemIn(expandBraces(entry), UNSAFE_ENTRIES)),
  },
  {
    rule: "files-frozen",
    severity: "error",
    check: eachEntry((entry, isAgent) => (isAgent ? frozenProblem(entry) : undefined)),
  },
  {
    rule: "changes-tests-unscoped",
    severity: "warning",
    check: eachTask(({ task: { changes_tests: sentence }, lineOf }) =>
      faultIf(
        sentence !== undefined && Object.values(namedIn(sentence)).flat().length === 0,
        lineOf("changes_tests"),
        '"changes_tests" names no file or test, so every test among the task\'s files may change. Name those that must.',
      ),
    ),
  },
  {
    rule: "must-have-path",
    severity: "error",
    check: eachTask(({ task: { must_haves }, lineOf }) =>
      [
        ...must_haves.artifacts.map(({ path }, index) => ({ path, line: lineOf("must_haves", "artifacts", index) })),
        ...must_haves.key_links.map(({ from }, index) => ({
          path: from,
          line: lineOf("must_haves", "key_links", index),
        })),
      ].flatMap(({ path, line }) => {
        const found = problemIn([path], UNSAFE_PATHS);
        return faultIf(found !== undefined, line, `${quoted(path)} in "must_haves" ${found}`);
      }),
    ),
  },
];

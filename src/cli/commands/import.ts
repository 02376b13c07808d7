import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type Adopted, adoptedDocuments } from "../../engine/adoption.ts";
import { type Imported, importSources, sourcePaths, unreadFiles } from "../../importers/import.ts";
import { tidyPath } from "../../importers/names.ts";
import { contextPaths, type RepositoryContext } from "../../interview/repository.ts";
import { startInterview } from "../../interview/state.ts";
import { gateImport } from "../../scan/gate.ts";
import { type ExitStatus, printJson, printResult, UsageError } from "../../system/exit.ts";
import { readTextFile } from "../../system/read-text.ts";
import { describeFinding } from "../../text/finding.ts";
import { count } from "../../text/layout.ts";
import { parseFlags, SWITCH, TEXT } from "../flags.ts";
import { filesAround, readSources } from "../source-files.ts";
import { writeFiles } from "../write-files.ts";

/** What the files at the top of the current folder say about the project, such as how its tests are run. */
function projectHere(): RepositoryContext {
  const paths = readdirSync(".", { withFileTypes: true }).flatMap((entry) => (entry.isFile() ? entry.name : []));
  return {
    paths,
    files: Object.fromEntries(contextPaths(paths).map((path) => [path, readTextFile(path).value ?? ""])),
  };
}

/** There is no issue here, so the source's title stands in for one. */
function adopt(imported: Imported): Adopted | null {
  const { title, plan, brief } = imported;
  if (!plan && !brief) return null;
  const interview = startInterview({ mode: brief?.mode ?? "standard", title, body: "", request: "", thread: [] });
  const issue = plan?.issue ?? brief?.issue ?? null;
  return adoptedDocuments(imported, {
    interview,
    repository: projectHere(),
    issue,
    priority: brief?.priority ?? "medium",
  });
}

/** What stands between the documents and their approval. */
function nextStep({ steps, plan }: Imported, adopted: Adopted | null): "planning" | "trial" | null {
  if (!adopted || (steps.length > 0 && !plan)) return null;
  if (adopted.needsPlanner || adopted.plan === null) return "planning";
  return "trial";
}

const NEXT_STEPS = {
  planning: "Planning comes next: an agent fills in what the source lacks, and then you approve the plan.",
  trial: "Its commands are tried before you approve it. If none of a task's can fail, the planner adds a test.",
};

function documentsOf({ backlog }: Imported, adopted: Adopted | null, folder: string): { path: string; text: string }[] {
  const texts = {
    "brief.md": adopted?.brief,
    "plan.md": adopted?.plan,
    "backlog.json": backlog.length > 0 && `${JSON.stringify(backlog, null, 2)}\n`,
  };
  return Object.entries(texts).flatMap(([name, text]) => (text ? { path: join(folder, name), text } : []));
}

function describe({ format, steps, tasks, brief, backlog }: Imported): string[] {
  const done = steps.filter((step) => step.done).length;
  const parts = [
    steps.length > 0 && `${count(steps.length, "step")} (${done} done) in ${count(tasks.length, "task")}`,
    brief && `a brief with ${brief.criteria.length} ${brief.criteria.length === 1 ? "criterion" : "criteria"}`,
    steps.length === 0 && !brief && count(backlog.length, "backlog item"),
  ];
  return [
    `${format}: ${parts.filter(Boolean).join(", and ")}.`,
    ...tasks.map((task) => {
      const notes = [
        task.kind === "auto" ? count(task.steps.length, "step") : task.kind,
        task.depends_on.length > 0 && `after ${task.depends_on.join(", ")}`,
        task.done && "done",
      ];
      return `  ${task.id.padEnd(4)} ${task.title} (${notes.filter(Boolean).join("; ")})`;
    }),
    ...backlog.map(({ key, title, priority }) => `  ${key}  ${title}${priority ? ` (${priority})` : ""}`),
  ];
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { out: TEXT, "dry-run": SWITCH, force: SWITCH });
  const [named] = positionals;
  if (!named || positionals.length > 1)
    throw new UsageError('Name one file or folder, as in "briefwright import specs/001-search".');
  const path = tidyPath(named);
  const around = filesAround(path);
  const paths = sourcePaths(path, around);
  const { files, findings } = readSources(paths);
  const gate = await gateImport(files);
  if (gate.blockers.length > 0) {
    const error = gate.blockers.join("\n");
    if (values.json) printJson({ error });
    else console.error(error.replace(/[^\P{Cc}\n]/gu, " "));
    return 1;
  }
  const imported = importSources(path, files);
  const warnings = [...gate.warnings, ...findings, ...unreadFiles(path, around, paths), ...imported.warnings];
  const adopted = adopt(imported);
  const next = nextStep(imported, adopted);
  const documents = values.out === undefined ? [] : documentsOf(imported, adopted, values.out);
  const written = values["dry-run"] ? [] : documents;
  writeFiles(written, values.force ?? false);
  if (values.json) {
    const { format, steps, tasks, brief, backlog } = imported;
    const done = { files: imported.files, next, written: written.map((document) => document.path) };
    printJson({ format, steps, tasks, warnings, brief, backlog, ...done });
    return 0;
  }
  const lines = [
    ...describe(imported),
    ...(imported.files.length > 1 && imported.backlog.length === 0 ? [`Read ${imported.files.join(", ")}.`] : []),
    ...warnings.map((warning) =>
      describeFinding({ ...warning, message: `warning: ${warning.message} [${warning.rule}]` }),
    ),
    ...documents.map((document) => `${values["dry-run"] ? "Would write" : "Wrote"} ${document.path}.`),
    ...(next ? [NEXT_STEPS[next]] : []),
    ...(values.out === undefined ? ["Nothing was written. Add --out DIR to write it."] : []),
  ];
  // Titles come from other people's files, and must not steer the terminal.
  printResult(`${lines.map((line) => line.replace(/\p{Cc}/gu, " ")).join("\n")}\n`);
  return 0;
}

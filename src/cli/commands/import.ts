import { join } from "node:path";
import { writeBrief } from "../../documents/write-brief.ts";
import { writePlan } from "../../documents/write-plan.ts";
import { type Imported, importSources, sourcePaths } from "../../importers/import.ts";
import { tidyPath } from "../../importers/names.ts";
import { gateImport } from "../../scan/gate.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { describeFinding } from "../../text/finding.ts";
import { count } from "../../text/layout.ts";
import { parseFlags, SWITCH, TEXT } from "../flags.ts";
import { filesAround, readOrRefuse } from "../source-files.ts";
import { writeFiles } from "../write-files.ts";

function documentsOf({ plan, brief, backlog }: Imported, folder: string): { path: string; text: string }[] {
  const texts = {
    "brief.md": brief && writeBrief(brief),
    "plan.md": plan && writePlan(plan),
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
  const files = sourcePaths(path, filesAround(path)).map(readOrRefuse);
  const gate = await gateImport(files);
  if (gate.blockers.length > 0) {
    const error = gate.blockers.join("\n");
    if (values.json) printJson({ error });
    else console.error(error.replace(/[^\P{Cc}\n]/gu, " "));
    return 1;
  }
  const imported = importSources(path, files);
  const warnings = [...gate.warnings, ...files.flatMap(({ findings }) => findings), ...imported.warnings];
  const documents = values.out === undefined ? [] : documentsOf(imported, values.out);
  const written = values["dry-run"] ? [] : documents;
  writeFiles(written, values.force ?? false);
  if (values.json) {
    const { format, steps, tasks, brief, backlog } = imported;
    printJson({ format, steps, tasks, warnings, brief, backlog, written: written.map((document) => document.path) });
    return 0;
  }
  const lines = [
    ...describe(imported),
    ...warnings.map((warning) =>
      describeFinding({ ...warning, message: `warning: ${warning.message} [${warning.rule}]` }),
    ),
    ...documents.map((document) => `${values["dry-run"] ? "Would write" : "Wrote"} ${document.path}.`),
    ...(values.out === undefined ? ["Nothing was written. Add --out DIR to write it."] : []),
  ];
  // Titles come from other people's files, and must not steer the terminal.
  process.stdout.write(`${lines.map((line) => line.replace(/\p{Cc}/gu, " ")).join("\n")}\n`);
  return 0;
}

import { join } from "node:path";
import { importSources, sourcePaths } from "../../importers/import.ts";
import { tidyPath } from "../../importers/names.ts";
import { type ExitStatus, printJson, printResult, UsageError } from "../../system/exit.ts";
import { describeFinding } from "../../text/finding.ts";
import { exporters } from "../../views/export.ts";
import { parseFlags, SWITCH, TEXT } from "../flags.ts";
import { numberedFeature } from "../numbered-feature.ts";
import { filesAround, readSources } from "../source-files.ts";
import { writeFiles } from "../write-files.ts";

async function sourcesNamed(name: string): Promise<{ path: string } & ReturnType<typeof readSources>> {
  const files = await numberedFeature(name);
  if (!files) {
    const path = tidyPath(name);
    return { path, ...readSources(sourcePaths(path, filesAround(path))) };
  }
  const plan = files.find(({ path }) => path.endsWith("/plan.md"));
  if (!plan) throw new UsageError(`Feature ${name} has no plan yet. "briefwright plan" writes one.`);
  return { path: plan.path, files, findings: [] };
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { as: TEXT, task: TEXT, out: TEXT, force: SWITCH });
  const { task, out, as: form = task ? "prompts" : "markdown" } = values;
  const [named] = positionals;
  if (!named || positionals.length > 1)
    throw new UsageError('Name one plan, as in "briefwright export .briefs/7-discounts --as pr".');
  const exporter = Object.hasOwn(exporters, form) ? exporters[form] : undefined;
  if (!exporter)
    throw new UsageError(
      `A plan cannot be exported as "${form}". Choose one of: ${Object.keys(exporters).join(", ")}.`,
    );
  if (task && form !== "prompts") throw new UsageError('--task picks one prompt. Use it with "--as prompts".');

  const { path, ...sources } = await sourcesNamed(named);
  const { plan, brief, warnings } = importSources(path, sources.files);
  if (!plan) throw new UsageError(`${named} has no unfinished tasks to export. Name a plan that has some.`);
  const files = exporter({ plan, brief })
    .filter(({ name }) => !task || name.toLowerCase() === `${task.toLowerCase()}.md`)
    .map(({ name, text }) => ({ path: join(out ?? "", name), text: `${text}\n` }));
  if (task && files.length === 0)
    throw new UsageError(`The plan has no task "${task}". Its tasks are ${plan.tasks.map(({ id }) => id).join(", ")}.`);

  if (out !== undefined) writeFiles(files, values.force ?? false);
  for (const warning of [...sources.findings, ...warnings]) console.error(describeFinding(warning));
  if (values.json) printJson({ files });
  else if (out === undefined) printResult(files.map(({ text }) => text).join("\n---\n\n"));
  else printResult(files.map((file) => `Wrote ${file.path}.\n`).join(""));
  return 0;
}

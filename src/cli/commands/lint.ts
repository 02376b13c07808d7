import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDraft, leftToPlanner } from "../../documents/mend-plan.ts";
import { BRIEFS_DIR } from "../../documents/paths.ts";
import { claimFindings } from "../../importers/claims.ts";
import { ImportError } from "../../importers/failure.ts";
import { baseName, isSourceName, TASK_LIST, tidyPath } from "../../importers/names.ts";
import { candidatesIn, sourcePaths, withCompanions } from "../../importers/source-paths.ts";
import { openHead, type SourceFile } from "../../importers/text/source.ts";
import { type ExitStatus, printJson, printResult, UsageError } from "../../system/exit.ts";
import { checkText } from "../../text/clean.ts";
import { describeFinding, errorsIn, type Finding } from "../../text/finding.ts";
import { count } from "../../text/layout.ts";
import { parseFlags, SWITCH } from "../flags.ts";
import { numberedFeature } from "../numbered-feature.ts";
import { brief, ownDocumentAt, ownDocumentNamed } from "../own-documents.ts";
import { filesAround, isFolder, readOrRefuse, readSources, textFilesIn } from "../source-files.ts";

const DEEPEST_FOLDER = 4;
/** Under `.briefs`, these hold files that are named like documents and are not. */
const SKIPPED_FOLDER = /^(templates|prompts|rules|research|node_modules|\..*)$/;
const IN_SKIPPED_FOLDER = /(^|\/)(templates|prompts|rules|research|checklists|contracts|\.briefs)\//;

interface Result {
  files: string[];
  texts: SourceFile[];
  findings: Finding[];
}

/** One after another, so that of several unreadable files it is always the first that is reported. */
async function inTurn<Item>(items: Item[], lint: (item: Item) => Promise<Result[]>): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) results.push(...(await lint(item)));
  return results;
}

function isRepository(folder: string): boolean {
  return [BRIEFS_DIR, ".github", ".git"].some((name) => existsSync(join(folder, name)));
}

/** The files that are named like Briefwright's own. Beside another tool's task list, a plan.md is that tool's. */
function documentsIn(folder: string, depth = 0): string[] {
  const entries = readdirSync(folder || ".", { withFileTypes: true }).sort((first, second) =>
    first.name < second.name ? -1 : 1,
  );
  const isRoot = isRepository(folder);
  const holdsOwn = !isRoot && (folder.includes(BRIEFS_DIR) || !entries.some(({ name }) => TASK_LIST.test(name)));
  return entries.flatMap((entry) => {
    const path = folder ? `${folder}/${entry.name}` : entry.name;
    if (!entry.isDirectory()) return holdsOwn && ownDocumentNamed(entry.name) ? path : [];
    if (isRoot && entry.name === ".github")
      return ["yml", "yaml"].map((ending) => `${path}/briefwright.${ending}`).filter(existsSync);
    const isSearched = isRoot ? entry.name === BRIEFS_DIR : !SKIPPED_FOLDER.test(entry.name);
    return isSearched && depth < DEEPEST_FOLDER ? documentsIn(path, depth + 1) : [];
  });
}

/** Nothing is linted if the file is another tool's. */
async function lintText(
  { path, text }: SourceFile,
  briefBeside: () => string | null,
  found: Finding[] = [],
): Promise<Result[]> {
  const document = await ownDocumentAt(path, text);
  if (!document) return [];
  const linted = await document.lint(text, briefBeside);
  const all = [...found, ...(isDraft(text) ? leftToPlanner(linted) : linted)];
  return [{ files: [path], texts: [{ path, text }], findings: all.map((finding) => ({ file: path, ...finding })) }];
}

async function lintOwn(path: string): Promise<Result[]> {
  const file = readOrRefuse(path);
  const briefBeside = (): string | null => {
    const name = readdirSync(dirname(path)).find((each) => brief.fileName.test(each));
    return name ? readOrRefuse(join(dirname(path), name)).text : null;
  };
  return lintText(file, briefBeside, file.findings);
}

/** In a repository that has Briefwright's own documents, other tools' old plans are linted only when they are named. */
function holdsForeign(folder: string, own: string[]): boolean {
  if (!isFolder(folder) || isRepository(folder)) return false;
  const others = textFilesIn(folder).filter(
    (file) => !own.includes(file) && !IN_SKIPPED_FOLDER.test(file.slice(folder.length)),
  );
  return others.some((file) => isSourceName(baseName(file)));
}

/** Lints the files of other tools at a path, apart from those that were linted as Briefwright's own. */
async function lintForeign(path: string, own: string[]): Promise<Result> {
  const { lintSources } = await import("../../importers/lint.ts");
  const all = filesAround(path).filter((file) => !own.includes(file));
  const files = isFolder(path) ? withCompanions(candidatesIn(path, all), all) : sourcePaths(path, all);
  const sources = readSources(files);
  return { files, texts: sources.files, findings: [...sources.findings, ...lintSources(path, sources.files)] };
}

async function lintPath(path: string): Promise<Result[]> {
  const results = await inTurn(isFolder(path) ? documentsIn(path) : [path], lintOwn);
  const own = results.flatMap(({ files }) => files);
  if (own.length > 0 && !holdsForeign(path, own)) return results;
  try {
    return [...results, await lintForeign(path, own)];
  } catch (error) {
    if (own.length > 0 && error instanceof ImportError && ["unrecognised", "empty", "not-found"].includes(error.reason))
      return results;
    throw error;
  }
}

async function lintNamed(name: string): Promise<Result[]> {
  const files = await numberedFeature(name);
  if (!files) return lintPath(tidyPath(name));
  const briefText = files.find(({ path }) => brief.fileName.test(baseName(path)))?.text ?? null;
  return inTurn(files, (file) => lintText(file, () => briefText));
}

function asText({ severity, message, rule, ...place }: Finding): string {
  return describeFinding({ ...place, rule, severity, message: `${severity}: ${message} [${rule}]` });
}

function asAnnotation({ severity, file = "", line, rule, message }: Finding): string {
  const property = file.replace(/[%\r\n:,]/g, encodeURIComponent);
  return `::${severity} file=${property},line=${line},title=${rule}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`;
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { annotations: SWITCH });
  if (positionals.length === 0) throw new UsageError('Name a file or folder, as in "briefwright lint .".');
  const results = await inTurn(positionals, lintNamed);
  const files = [...new Set(results.flatMap((result) => result.files))];
  const texts = new Map(results.flatMap((result) => result.texts).map((file) => [file.path, file]));
  const plans = [...texts.values()].filter(
    ({ path, text }) => /\.md$/i.test(path) && errorsIn(checkText(text)).length === 0,
  );
  const found = [...results.flatMap((result) => result.findings), ...claimFindings(plans.map(openHead))];
  const placed = found.map(({ rule, severity, file, line = 1, message }) => ({ rule, severity, file, line, message }));
  // A file may be named twice: alone, and through its folder.
  const findings = [...new Map(placed.map((finding) => [JSON.stringify(finding), finding])).values()];
  const errors = errorsIn(findings).length;
  if (values.json) {
    printJson({ findings, files });
  } else {
    const total = `${count(files.length, "file")}: ${count(errors, "error")}, ${count(findings.length - errors, "warning")}.`;
    const lines = [...findings.map(values.annotations || process.env.GITHUB_ACTIONS ? asAnnotation : asText), total];
    printResult(`${lines.join("\n")}\n`);
  }
  return errors > 0 ? 1 : 0;
}

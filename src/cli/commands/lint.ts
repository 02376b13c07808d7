import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { describeFinding, errorsIn, type Finding } from "../../documents/finding.ts";
import { BRIEFS_DIR } from "../../documents/paths.ts";
import { BRIEF_NAME, formatOf, lintFormats } from "../lint-formats.ts";
import { readTextFile } from "../read-text.ts";
import { type ExitStatus, parseFlags, printJson, UsageError } from "../usage.ts";

const DEEPEST_FOLDER = 4;
/** Under `.briefs`, these hold files that are named like documents and are not. */
const SKIPPED_FOLDER = /^(templates|prompts|rules|research|node_modules|\..*)$/;
const KINDS = lintFormats.map(({ name }) => name).join(", ");

function documentsIn(folder: string, depth = 0): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((first, second) =>
    first.name < second.name ? -1 : 1,
  );
  const isRepository = entries.some(({ name }) => [BRIEFS_DIR, ".github", ".git"].includes(name));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory())
      return !isRepository && lintFormats.some(({ fileName }) => fileName.test(entry.name)) ? path : [];
    if (isRepository && entry.name === ".github")
      return ["yml", "yaml"].map((ending) => join(path, `briefwright.${ending}`)).filter(existsSync);
    const isSearched = isRepository ? entry.name === BRIEFS_DIR : !SKIPPED_FOLDER.test(entry.name);
    return isSearched && depth < DEEPEST_FOLDER ? documentsIn(path, depth + 1) : [];
  });
}

function filesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [normalize(path)];
  const files = documentsIn(path);
  if (files.length === 0)
    throw new UsageError(`${path} holds nothing to lint (${KINDS}). Name a file or another folder.`);
  return files;
}

function readOrRefuse(file: string): { text: string; findings: Finding[] } {
  const { value, findings } = readTextFile(file);
  if (value === null) throw new UsageError(findings.map((finding) => describeFinding({ ...finding, file })).join("\n"));
  return { text: value, findings };
}

async function lintFile(path: string): Promise<Finding[]> {
  const { text, findings } = readOrRefuse(path);
  const format = formatOf(path, text);
  if (!format) throw new UsageError(`${path} is in no format that lint knows (${KINDS}).`);
  const briefBeside = (): string | null => {
    const name = readdirSync(dirname(path)).find((each) => BRIEF_NAME.test(each));
    return name ? readOrRefuse(join(dirname(path), name)).text : null;
  };
  const all = [...findings, ...(await format.lint({ path, text, briefBeside }))];
  return all.map(({ rule, severity, file = path, line = 1, message }) => ({ rule, severity, file, line, message }));
}

function asText({ severity, message, rule, ...place }: Finding): string {
  return describeFinding({ ...place, rule, severity, message: `${severity}: ${message} [${rule}]` });
}

function asAnnotation({ severity, file = "", line, rule, message }: Finding): string {
  const property = file.replace(/[%\r\n:,]/g, encodeURIComponent);
  return `::${severity} file=${property},line=${line},title=${rule}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, {});
  if (positionals.length === 0) throw new UsageError('Name a file or folder, as in "briefwright lint .".');
  const files = [...new Set(positionals.flatMap(filesAt))];
  const findings = (await Promise.all(files.map(lintFile))).flat();
  const errors = errorsIn(findings).length;
  if (values.json) {
    printJson({ findings, files });
  } else {
    const total = `${counted(files.length, "file")}: ${counted(errors, "error")}, ${counted(findings.length - errors, "warning")}.`;
    const lines = [...findings.map(process.env.GITHUB_ACTIONS ? asAnnotation : asText), total];
    process.stdout.write(`${lines.join("\n")}\n`);
  }
  return errors > 0 ? 1 : 0;
}

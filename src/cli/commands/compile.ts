import { existsSync, readdirSync, realpathSync } from "node:fs";
import { join, posix, relative } from "node:path";
import * as z from "zod";
import { BRIEFS_DIR, MEMORY_PATH, RULES_DIR } from "../../documents/paths.ts";
import { commands } from "../../engine/commands/table.ts";
import { STATE_BRANCH } from "../../engine/names.ts";
import { LEDGER_PATH, parseLedger } from "../../host/stored.ts";
import { guidance, SKILL_PATHS, SKILL_START, skillSection } from "../../setup/compile/guidance.ts";
import { type Current, currentPhase, type PhaseFacts } from "../../setup/compile/phase.ts";
import { hasSection, withSection } from "../../setup/compile/section.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { git, readBlobs } from "../../system/git.ts";
import { mustRead, repositoryRoot } from "../../system/repository.ts";
import { commandTable } from "../../views/help.ts";
import { checkFlags, parseFlags, SWITCH, TEXT } from "../flags.ts";
import { applyWrites, filesIn, followLinks, isFile, readPresent } from "../project-files.ts";
import { cliCommands } from "../table.ts";

const choicesSchema = z.object({
  phase: z.enum(["design", "build"], { error: "--phase takes design or build." }).optional(),
  file: z.enum(["AGENTS.md", "CLAUDE.md"], { error: "--file takes AGENTS.md or CLAUDE.md." }).optional(),
});

interface Compiled {
  path: string;
  before: string | null;
  after: string;
}

async function readPhaseFacts(root: string): Promise<PhaseFacts> {
  const places = [`refs/remotes/origin/${STATE_BRANCH}`, `refs/heads/${STATE_BRANCH}`];
  const ledgers = await readBlobs(
    root,
    places.map((ref) => `${ref}:${LEDGER_PATH}`),
  );
  const folders = existsSync(`${join(root, BRIEFS_DIR)}/`) ? readdirSync(join(root, BRIEFS_DIR)) : [];
  return {
    branch: await git(root, ["branch", "--show-current"]),
    ledger: ledgers.flatMap((bytes) => parseLedger(bytes?.toString() ?? null).features),
    documents: folders.flatMap((name) => filesIn(root, `${BRIEFS_DIR}/${name}`)),
  };
}

/** Null if there is no such file. Any other encoding would be changed by writing it back. */
function readUtf8(root: string, path: string): string | null {
  const bytes = readPresent(root, [path])[path];
  if (bytes && (bytes.includes(0) || !Buffer.from(bytes.toString()).equals(bytes)))
    throw new UsageError(`${path} is not UTF-8, so it was left alone. Save it as UTF-8, and run this again.`);
  return bytes?.toString() ?? null;
}

/** One of the two files is often a link to the other, which then gets the section. Other links are refused. */
function followLink(root: string, name: string): string {
  const target = isFile(root, name) ? relative(root, realpathSync(join(root, name))) : name;
  return Object.hasOwn(SKILL_PATHS, target) ? target : name;
}

/** One skills folder is often a link to another. Only folders are followed, so a link cannot pick the file. */
function skillPath(root: string, path: string): string {
  return posix.join(followLinks(root, posix.dirname(path)), posix.basename(path));
}

/** Those that have the section already, or else those that exist, or else AGENTS.md. */
function instructionFiles(root: string): string[] {
  const existing = Object.keys(SKILL_PATHS).filter((name) => isFile(root, name));
  const marked = existing.filter((name) => hasSection(readUtf8(root, name) ?? ""));
  return [marked, existing].find(({ length }) => length > 0) ?? ["AGENTS.md"];
}

function compileFiles(root: string, current: Current, named: string | undefined, wantsSkill: boolean): Compiled[] {
  const compile = (path: string, start: string, body: string): Compiled => {
    const before = readUtf8(root, path);
    return { path, before, after: mustRead(path, withSection(before ?? start, body)) };
  };
  const names = named ? [named] : instructionFiles(root);
  const skills = Object.entries(SKILL_PATHS).filter(
    ([name, path]) => (wantsSkill && names.includes(name)) || hasSection(readUtf8(root, path) ?? ""),
  );
  const rules = guidance(current, filesIn(root, RULES_DIR), isFile(root, MEMORY_PATH));
  const skill = skillSection(Object.values(cliCommands), commandTable(Object.values(commands)));
  return [
    ...[...new Set(names.map((name) => followLink(root, name)))].map((path) => compile(path, "", rules)),
    ...[...new Set(skills.map(([, path]) => skillPath(root, path)))].map((path) => compile(path, SKILL_START, skill)),
  ];
}

function outcomeOf({ before, after }: Compiled, isCheck: boolean): string {
  if (before === after) return "unchanged";
  if (isCheck) return "outdated";
  return before === null ? "created" : "updated";
}

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, { phase: TEXT, file: TEXT, skill: SWITCH, check: SWITCH });
  const choices = checkFlags(choicesSchema, values);
  if (positionals.length > 0) throw new UsageError("compile takes only flags.");
  const root = await repositoryRoot();
  const found = currentPhase(await readPhaseFacts(root));
  const current = choices.phase ? { ...found, stage: choices.phase, reason: "--phase says so" } : found;
  const files = compileFiles(root, current, choices.file, values.skill ?? false);
  const changed = files.filter(({ before, after }) => before !== after);
  if (!values.check) applyWrites(root, Object.fromEntries(changed.map(({ path, after }) => [path, after])));

  const { stage, feature, reason } = current;
  const outcomes = files.map((file) => ({ path: file.path, outcome: outcomeOf(file, values.check ?? false) }));
  const lines = outcomes.map(({ path, outcome }) => `${outcome.padEnd(11)}${path}`);
  if (values.json) printJson({ phase: stage, feature, files: outcomes });
  else console.log([`The ${stage} rules apply: ${reason}.`, ...lines].join("\n"));
  return values.check && changed.length > 0 ? 1 : 0;
}

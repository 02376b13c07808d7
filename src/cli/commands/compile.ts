import { existsSync, readdirSync, realpathSync } from "node:fs";
import { join, relative } from "node:path";
import * as z from "zod";
import { BRIEFS_DIR, MEMORY_PATH, RULES_DIR } from "../../documents/paths.ts";
import { commands } from "../../engine/commands/table.ts";
import { STATE_BRANCH } from "../../engine/names.ts";
import { LEDGER_PATH, parseLedger } from "../../host/stored.ts";
import { guidance, SKILL_PATHS, SKILL_START, skillSection } from "../../setup/compile/guidance.ts";
import { currentPhase, type PhaseFacts } from "../../setup/compile/phase.ts";
import { hasSection, withSection } from "../../setup/compile/section.ts";
import { git, readBlobs } from "../../system/git.ts";
import { commandTable } from "../../views/help.ts";
import { applyWrites, filesIn, isFile, readPresent } from "../project-files.ts";
import { mustRead, repositoryRoot } from "../repository.ts";
import { cliCommands } from "../table.ts";
import { type ExitStatus, parseFlags, printJson, UsageError } from "../usage.ts";

const choicesSchema = z.object({
  phase: z.enum(["design", "build"], { error: "--phase takes design or build." }).optional(),
  file: z.enum(["AGENTS.md", "CLAUDE.md"], { error: "--file takes AGENTS.md or CLAUDE.md." }).optional(),
});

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

export async function run(args: string[]): Promise<ExitStatus> {
  const [text, flag] = [{ type: "string" }, { type: "boolean" }] as const;
  const { values, positionals } = parseFlags(args, { phase: text, file: text, skill: flag, check: flag });
  const { data: choices, error } = choicesSchema.safeParse(values);
  if (error || positionals.length > 0) throw new UsageError(error?.issues[0]?.message ?? "compile takes only flags.");
  const root = await repositoryRoot();
  const found = currentPhase(await readPhaseFacts(root));
  const current = choices.phase ? { ...found, stage: choices.phase, reason: "--phase says so" } : found;

  const existing = Object.keys(SKILL_PATHS).filter((name) => isFile(root, name));
  const marked = existing.filter((name) => hasSection(readUtf8(root, name) ?? ""));
  const names = choices.file ? [choices.file] : ([marked, existing].find(({ length }) => length > 0) ?? ["AGENTS.md"]);
  const skills = Object.entries(SKILL_PATHS)
    .filter(([name, path]) => (values.skill && names.includes(name)) || hasSection(readUtf8(root, path) ?? ""))
    .map(([, path]) => path);

  const plan = (path: string, start: string, body: string): { path: string; text: string; outcome: string } => {
    const before = readUtf8(root, path);
    const after = mustRead(path, withSection(before ?? start, body));
    const change = values.check ? "outdated" : before === null ? "created" : "updated";
    return { path, text: after, outcome: after === before ? "unchanged" : change };
  };
  const rules = guidance(current, filesIn(root, RULES_DIR), isFile(root, MEMORY_PATH));
  const skill = skillSection(Object.values(cliCommands), commandTable(Object.values(commands)));
  const files = [
    ...[...new Set(names.map((name) => followLink(root, name)))].map((path) => plan(path, "", rules)),
    ...skills.map((path) => plan(path, SKILL_START, skill)),
  ];
  const changed = files.filter(({ outcome }) => outcome !== "unchanged");
  if (!values.check) applyWrites(root, Object.fromEntries(changed.map((file) => [file.path, file.text])));

  const { stage, feature, reason } = current;
  const lines = files.map(({ path, outcome }) => `${outcome.padEnd(11)}${path}`);
  if (values.json) printJson({ phase: stage, feature, files: files.map(({ path, outcome }) => ({ path, outcome })) });
  else console.log([`The ${stage} rules apply: ${reason}.`, ...lines].join("\n"));
  return values.check && changed.length > 0 ? 1 : 0;
}

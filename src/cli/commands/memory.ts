import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { contractsPath } from "../../documents/memory/contracts.ts";
import { draftMemory } from "../../documents/memory/draft.ts";
import { type Rebuilt, rebuildContracts } from "../../documents/memory/rebuild.ts";
import { BRIEFS_DIR, documentPath, MEMORY_PATH } from "../../documents/paths.ts";
import { manifestPaths } from "../../documents/stack.ts";
import { type ExitStatus, printJson, UsageError } from "../../system/exit.ts";
import { git } from "../../system/git.ts";
import { readTextFile } from "../../system/read-text.ts";
import { workTreePaths } from "../../system/repository.ts";
import { describeFinding, errorsIn, type Finding, type Reading } from "../../text/finding.ts";
import { parseFlags } from "../flags.ts";

interface Outcome {
  json: object;
  lines: string[];
  status: ExitStatus;
}

async function writableRoot(): Promise<string> {
  const root = await git(process.cwd(), ["rev-parse", "--show-toplevel"]).catch((error: Error) => {
    throw new UsageError(`Run this inside a git repository's work tree, or run "git init" first. ${error.message}`);
  });
  if (lstatSync(join(root, BRIEFS_DIR), { throwIfNoEntry: false })?.isDirectory() === false)
    throw new UsageError(`${BRIEFS_DIR} is a file or a link. Move it away, so that it can be a folder.`);
  return root;
}

/** Links are not followed: one in a cloned repository could lead anywhere. */
function isPlainFile(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

async function init(root: string): Promise<Outcome> {
  const target = join(root, MEMORY_PATH);
  const outcome = (created: boolean, line: string): Outcome => ({
    json: { path: MEMORY_PATH, created },
    lines: [line],
    status: 0,
  });
  if (lstatSync(target, { throwIfNoEntry: false }))
    return outcome(false, `${MEMORY_PATH} exists and was left as it is. Delete it to get a new draft.`);
  const paths = await workTreePaths(root);
  const manifests = manifestPaths(paths)
    .filter((path) => isPlainFile(join(root, path)))
    .map((path) => [path, readTextFile(join(root, path)).value ?? ""]);
  mkdirSync(join(root, BRIEFS_DIR), { recursive: true });
  writeFileSync(target, draftMemory(paths, Object.fromEntries(manifests)), { flag: "wx" });
  return outcome(true, `Drafted ${MEMORY_PATH}. Correct it and commit it: every agent reads it.`);
}

/** The folders named `<issue>-<slug>` that hold a brief, by issue. */
function featuresIn(root: string): string[] {
  const folder = join(root, BRIEFS_DIR);
  return (existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [])
    .filter((entry) => entry.isDirectory() && /^\d/.test(entry.name))
    .map(({ name }) => name)
    .filter((name) => isPlainFile(join(root, documentPath(name, "brief"))))
    .sort(new Intl.Collator("en", { numeric: true }).compare);
}

function rebuildFeature(root: string, feature: string): Reading<Rebuilt> {
  const [briefPath, path] = [documentPath(feature, "brief"), join(root, contractsPath(feature))];
  const brief = readTextFile(join(root, briefPath));
  if (brief.value === null)
    return { value: null, findings: brief.findings.map((finding) => ({ ...finding, file: briefPath })) };
  const rebuilt = rebuildContracts(feature, brief.value, isPlainFile(path) ? readFileSync(path, "utf8") : null);
  const { action, text = "" } = rebuilt.value ?? {};
  if (action === "written" || action === "removed") rmSync(path, { force: true });
  if (action === "written") writeFileSync(path, text);
  return rebuilt;
}

function rebuild(root: string): Outcome {
  const readings = featuresIn(root).map((feature) => rebuildFeature(root, feature));
  const findings: Finding[] = errorsIn(readings.flatMap((reading) => reading.findings));
  const files = readings.flatMap(({ value }) =>
    value && value.action !== "none" ? { path: value.path, action: value.action } : [],
  );
  const changed = files.filter(({ action }) => action !== "unchanged");
  const lines = [
    ...changed.map(({ path, action }) => `${path}: ${action}`),
    ...findings.map(describeFinding),
    `Briefs found: ${readings.length}. Contract files changed: ${changed.length}.`,
  ];
  return { json: { files, findings }, lines, status: findings.length > 0 ? 1 : 0 };
}

const ACTIONS = new Map(Object.entries<(root: string) => Outcome | Promise<Outcome>>({ init, rebuild }));

export async function run(args: string[]): Promise<ExitStatus> {
  const { values, positionals } = parseFlags(args, {});
  const action = ACTIONS.get(positionals.join(" "));
  if (!action) throw new UsageError('Write "briefwright memory init" or "briefwright memory rebuild".');
  const { json, lines, status } = await action(await writableRoot());
  if (values.json) printJson(json);
  else console.log(lines.join("\n"));
  return status;
}

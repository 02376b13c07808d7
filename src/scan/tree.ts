import { decodeText } from "../text/decode.ts";
import { safeName } from "./evidence.ts";
import type { ScanFinding, ScanReport } from "./finding.ts";
import { SCAN_LIMITS } from "./limits.ts";
import { type Role, roleFinder, roleOfAgentFile } from "./roles.ts";
import { findingsIn, unreadFinding } from "./scan.ts";
import { judge } from "./score.ts";
import { sourceOf } from "./source.ts";
import { triggeredScripts } from "./triggers.ts";

export interface TreeFile {
  path: string;
  size: number;
  /** What `read` knows it by. A link has the id of its target. */
  id: string;
}

export interface Skip {
  path: string;
  reason: string;
  /** Set when its name cannot tell that something unread may steer an agent. */
  matters?: boolean;
}

/** A folder or a commit. */
export interface Tree {
  files: TreeFile[];
  skipped: Skip[];
  /** The folder's own name, which says what its files are when it is `.claude` or `skills`. */
  prefix: string;
  /** A file that was asked for by name is read whatever it is called. */
  isOneFile?: boolean;
  read: (files: TreeFile[]) => Promise<(Uint8Array | null)[]>;
}

export interface FilesToScan {
  files: { path: string; role: Role; text: string }[];
  skipped: Skip[];
}

/** Other people's packages and tools' caches. */
export const UNSCANNED_FOLDER = /^(node_modules|\.git|\.venv|venv|__pycache__)$/;

type Chosen = TreeFile & { role: Role };

async function readInto(gathered: FilesToScan, tree: Tree, chosen: Chosen[]): Promise<void> {
  const skip = ({ path, role }: Chosen, reason: string): void => {
    gathered.skipped.push({ path, reason, matters: role !== "document" });
  };
  let total = gathered.files.reduce((sum, { text }) => sum + text.length, 0);
  const fitting: Chosen[] = [];
  for (const file of chosen) {
    const count = gathered.files.length + fitting.length;
    if (file.size > SCAN_LIMITS.fileBytes) skip(file, `It is over the limit of ${SCAN_LIMITS.fileBytes} bytes.`);
    else if (count >= SCAN_LIMITS.files || total + file.size > SCAN_LIMITS.totalBytes) {
      skip(file, `The scan reached its limit of ${SCAN_LIMITS.files} files or ${SCAN_LIMITS.totalBytes} bytes.`);
    } else {
      fitting.push(file);
      total += file.size;
    }
  }
  const contents = await tree.read(fitting);
  for (const [index, file] of fitting.entries()) {
    const bytes = contents[index];
    if (!bytes) {
      skip(file, "It cannot be opened.");
      continue;
    }
    const { value } = decodeText(bytes);
    // An agent reads past a stray byte, so one must not switch the rules off.
    if (value === null) skip(file, "It is binary or in an unknown encoding. Only what is valid UTF-8 was read.");
    const text = value ?? new TextDecoder().decode(bytes).replace(/[\0-\b]/g, "");
    gathered.files.push({ path: file.path, role: file.role, text });
  }
}

/** Reads settings first, which name the scripts that hooks run, and ordinary documents last, in case a limit is met. */
export async function gather(tree: Tree): Promise<FilesToScan> {
  const roleOf = roleFinder(tree.files.map(({ path }) => tree.prefix + path));
  const roleAt = (path: string): Role | null =>
    roleOf(tree.prefix + path) ?? (tree.isOneFile ? roleOfAgentFile(path) : null);
  const steers = (path: string): boolean => (roleAt(path) ?? "document") !== "document";
  const skipped = tree.skipped.map((skip) => ({
    matters: steers(skip.path) || steers(`${skip.path}/any.txt`),
    ...skip,
  }));
  const gathered: FilesToScan = { files: [], skipped };
  const known = tree.files.map((file) => ({ ...file, role: roleAt(file.path) }));
  const having = (...roles: Role[]): Chosen[] =>
    roles.flatMap((role) => known.filter((file): file is Chosen => file.role === role));

  await readInto(gathered, tree, having("settings"));
  const run = new Set(gathered.files.flatMap(({ path, text, role }) => triggeredScripts(sourceOf(path, text, role))));
  for (const file of known) if (run.has(file.path) && (file.role ?? "script") === "script") file.role = "hook";
  await readInto(gathered, tree, having("hook", "instructions", "script", "document"));
  return gathered;
}

export async function reportOn(target: string, { files, skipped }: FilesToScan): Promise<ScanReport> {
  const findings: ScanFinding[] = [];
  const report = { target: await safeName(target), scanned: [] as string[], skipped: [] as ScanReport["skipped"] };
  for (const { path, text, role } of files) {
    findings.push(...(await findingsIn(path, text, role)));
    report.scanned.push(await safeName(path));
  }
  for (const { path, reason, matters } of skipped) {
    if (matters) findings.push(await unreadFinding(path, reason));
    report.skipped.push({ file: await safeName(path), reason });
  }
  return { ...judge(findings), ...report };
}

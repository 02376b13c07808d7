import { readdirSync, statSync } from "node:fs";
import { folderOf } from "../importers/names.ts";
import { readableFiles } from "../importers/source-paths.ts";
import { UsageError } from "../system/exit.ts";
import { readTextFile } from "../system/read-text.ts";
import { describeFinding, type Finding } from "../text/finding.ts";

const DEEPEST_FOLDER = 7;
const SKIPPED_FOLDER = /^(node_modules|\.git|\.venv|venv|target|dist|vendor)$/;

export function readOrRefuse(file: string): { path: string; text: string; findings: Finding[] } {
  const { value, findings } = readTextFile(file);
  const placed = findings.map((finding) => ({ ...finding, file }));
  if (value === null) throw new UsageError(placed.map(describeFinding).join("\n"));
  return { path: file, text: value, findings: placed };
}

export function readSources(paths: string[]): ReturnType<typeof readableFiles> {
  return readableFiles(paths.map((path) => ({ path, ...readTextFile(path) })));
}

export function isFolder(path: string): boolean {
  const stats = statSync(path || ".", { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`${path} does not exist. Check the path.`);
  return stats.isDirectory();
}

/** The Markdown and JSON files under a folder, where the empty path is the current one. Links to folders are not followed. */
export function textFilesIn(folder: string, depth = DEEPEST_FOLDER): string[] {
  return readdirSync(folder || ".", { withFileTypes: true }).flatMap((entry) => {
    const path = folder ? `${folder}/${entry.name}` : entry.name;
    if (!entry.isDirectory()) return /\.(md|markdown|json)$/i.test(entry.name) ? path : [];
    return depth > 0 && !SKIPPED_FOLDER.test(entry.name) ? textFilesIn(path, depth - 1) : [];
  });
}

/** The files among which the importers choose: those under a folder, or a file and its neighbours. */
export function filesAround(path: string): string[] {
  if (isFolder(path)) return textFilesIn(path);
  // Only an OpenSpec change keeps its specs in subfolders.
  return [...new Set([path, ...textFilesIn(folderOf(path), /(^|\/)changes\//.test(path) ? 2 : 0)])];
}

import { posix } from "node:path";
import type { Task } from "../documents/plan.ts";
import { simpleCommandsOf } from "../shell/commands.ts";
import { fileMatcher, plainEntries } from "../text/globs.ts";
import { roleOf } from "./source/roles.ts";

/**
 * Whether some task may add what a command lacks: as a dependency, a script or a file. `complaint` is the line in which
 * the command says what that is.
 */
export function mayProvide(tasks: Task[], command: string, complaint = ""): boolean {
  const entries = tasks.flatMap(({ files }) => files);
  const paths = plainEntries(entries);
  if (paths.some((path) => ["manifest", "runner-config"].includes(roleOf(path)))) return true;
  const isPlanned = fileMatcher(entries);
  const lacked = /'([^']+)'/.exec(complaint)?.[1];
  const isPartOfPath = (name: string): boolean =>
    paths.some((path) => path.split("/").some((part) => posix.parse(part).name === name));
  if (lacked && (isPartOfPath(lacked) || isPlanned(`${lacked}.py`) || (/[./]/.test(lacked) && isPlanned(lacked))))
    return true;
  const commands = simpleCommandsOf(command).map(({ words }) => words.map(({ text }) => text.replace(/^\.\//, "")));
  const programAndScript = commands[0]?.slice(0, 2) ?? [];
  const complainedOf = commands.flat().filter((word) => /[./]/.test(word) && complaint.includes(word));
  return (complaint ? complainedOf : programAndScript).some(isPlanned);
}

import { lintSources } from "../importers/lint.ts";
import { candidatesIn, sourcePaths, withCompanions } from "../importers/source-paths.ts";
import type { Finding } from "../text/finding.ts";
import { filesAround, isFolder, readOrRefuse } from "./source-files.ts";

/** Lints the files of other tools at a path, apart from those that were linted as Briefwright's own. */
export function lintForeign(path: string, own: string[]): { files: string[]; findings: Finding[] } {
  const all = filesAround(path).filter((file) => !own.includes(file));
  const files = isFolder(path) ? withCompanions(candidatesIn(path, all), all) : sourcePaths(path, all);
  const texts = files.map(readOrRefuse);
  return { files, findings: [...texts.flatMap(({ findings }) => findings), ...lintSources(path, texts)] };
}

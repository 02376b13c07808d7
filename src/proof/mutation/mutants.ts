import { posix } from "node:path";
import { type ChangedFile, leavesFile } from "../../change/change.ts";
import type { MustHaves } from "../../documents/plan.ts";
import { addedLines, lineFinder, textOf } from "../source/lines.ts";
import { type Language, languageOf, roleOf } from "../source/roles.ts";
import { mutableCompiled } from "./compiled.ts";
import { mutablePython } from "./python.ts";
import { mutableScript } from "./script.ts";
import { type Breakage, type Mutable, type Site, withInsertions } from "./site.ts";

const READERS: Partial<Record<Language, (path: string, text: string) => Mutable | null>> = {
  javascript: mutableScript,
  typescript: mutableScript,
  python: mutablePython,
  go: mutableCompiled,
  rust: mutableCompiled,
};

const QUIET: Breakage[] = ["results", "effects", "never", "inverted", "constants", "arguments"];

export interface Mutant {
  breakage: Breakage;
  /** The broken text of each file. */
  edits: Map<string, string>;
  /** The first place that was broken. */
  file: string;
  line: number;
}

interface Target {
  path: string;
  text: string;
  finish: Mutable["finish"];
  sites: (Site & { line: number; isPromised: boolean })[];
  isParsed: boolean;
}

function targetOf(file: ChangedFile, { artifacts }: MustHaves): Target[] {
  const { path } = file;
  const text = textOf(file.after);
  const mutable = READERS[languageOf(path)]?.(path, text);
  if (!mutable) return [];
  const [added, lineAt] = [addedLines(file), lineFinder(text)];
  const isNew = ({ start, end }: Pick<Site, "start" | "end">): boolean => {
    for (let line = lineAt(start); line <= lineAt(end); line++) if (added.has(line)) return true;
    return false;
  };
  const exported = artifacts
    .filter((artifact) => posix.normalize(artifact.path) === path)
    .flatMap(({ exports }) => exports);
  const promised = mutable.routines.filter(({ name, start }) => exported.includes(name) && added.has(lineAt(start)));
  const sites = mutable.sites.filter(isNew).map((site) => ({
    ...site,
    line: lineAt(site.start),
    isPromised: promised.some(({ start, end }) => start <= site.start && site.end <= end),
  }));
  return [{ path, text, finish: mutable.finish, sites, isParsed: !["go", "rust"].includes(languageOf(path)) }];
}

function mutantOf(targets: Target[], breakage: Breakage, wanted: (site: Target["sites"][number]) => boolean): Mutant[] {
  const broken = targets
    .map((target) => ({ ...target, sites: target.sites.filter((site) => site.breakage === breakage && wanted(site)) }))
    .filter(({ sites }) => sites.length > 0);
  const [first] = broken;
  if (!first) return [];
  const edits = new Map(broken.map(({ path, text, sites, finish }) => [path, finish(withInsertions(text, sites))]));
  const line = first.sites.reduce((least, site) => Math.min(least, site.line), Infinity);
  return [{ breakage, edits, file: first.path, line }];
}

export interface Mutants {
  /** The tests must notice one of these. There are at most seven, however large the change is. */
  deciding: Mutant[];
  /** A crash in each changed function. */
  reach: Mutant[];
  /** Whether the tests may rightly be about something that cannot be broken here, such as data or a template. */
  isPartial: boolean;
}

/** Wrong versions of a change's new code. Where the plan promises new exports, those are what must be tested. */
export function mutantsOf(files: ChangedFile[], mustHaves: MustHaves): Mutants {
  const sources = files.filter((file) => leavesFile(file) && roleOf(file.path) === "source");
  const targets = sources.flatMap((file) => targetOf(file, mustHaves));
  const hasPromise = targets.some(({ sites }) => sites.some((site) => site.isPromised && site.breakage === "results"));
  const parsed = targets.filter(({ isParsed }) => isParsed);
  const quiet = QUIET.flatMap((breakage) => mutantOf(parsed, breakage, ({ isPromised }) => isPromised || !hasPromise));
  const unparsed = targets.filter(({ isParsed }) => !isParsed);
  const isOpaque = ({ path }: ChangedFile): boolean =>
    !posix.basename(path).startsWith(".") && !targets.some((target) => target.path === path);
  return {
    deciding: [...quiet, ...mutantOf(unparsed, "reach", () => true)],
    reach: mutantOf(parsed, "reach", () => true),
    isPartial: !hasPromise && sources.some(isOpaque),
  };
}

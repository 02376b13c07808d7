import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { adoptedDocuments } from "../../src/engine/adoption.ts";
import { importSources, sourcePaths } from "../../src/importers/import.ts";
import { lintSources } from "../../src/importers/lint.ts";
import { startInterview } from "../../src/interview/state.ts";
import { projectRoot } from "../support/cli.ts";

export const fixtureDir = join(projectRoot, "test/fixtures/importers");

export const fixtures: Record<string, string> = Object.fromEntries(
  readdirSync(fixtureDir, { recursive: true, encoding: "utf8" })
    .filter((path) => /\.(md|json)$/.test(path))
    .sort()
    .map((path) => [path, readFileSync(join(fixtureDir, path), "utf8")]),
);

function chosen(path: string, repository: Record<string, string>) {
  return sourcePaths(path, Object.keys(repository)).map((each) => ({ path: each, text: repository[each]! }));
}

export const importAt = (path: string, repository = fixtures) => importSources(path, chosen(path, repository));
export const importText = (text: string, path = "notes.md") => importAt(path, { [path]: text });
export const lintAt = (path: string, repository = fixtures) => lintSources(path, chosen(path, repository));

/** The fixtures, with one edit to one of them. */
export function edited(path: string, from: string | RegExp, to: string) {
  const text = fixtures[path]!.replace(from, to);
  if (text === fixtures[path]) throw new Error(`${path} does not hold ${String(from)}`);
  return { ...fixtures, [path]: text };
}

/** The documents that an import becomes in a project about which nothing is known. */
export function adopted(imported, keptBrief?: string) {
  const interview = startInterview({ mode: "standard", title: imported.title, body: "", request: "", thread: [] });
  const repository = { paths: [], files: {} };
  return adoptedDocuments(imported, { interview, repository, issue: null, priority: "medium", keptBrief });
}

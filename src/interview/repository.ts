import { MEMORY_PATH } from "../documents/paths.ts";
import { detectStack, manifestPaths, type Stack } from "../documents/stack.ts";
import { TEMPLATE_PATH } from "./text/template.ts";

export interface RepositoryContext {
  paths: string[];
  /** The text of the files that `contextPaths` names. */
  files: Record<string, string>;
}

const README = /^readme(\.(md|markdown|rst|txt|adoc))?$/i;
const MOST_MANIFESTS = 8;
const MOST_TEMPLATES = 12;
const MOST_NOTES = 20_000;

/** The few files of a repository that the interview reads. */
export function contextPaths(paths: string[]): string[] {
  return [
    ...paths.filter((path) => path === MEMORY_PATH),
    ...paths.filter((path) => README.test(path)).slice(0, 1),
    ...manifestPaths(paths).slice(0, MOST_MANIFESTS),
    ...paths.filter((path) => TEMPLATE_PATH.test(path)).slice(0, MOST_TEMPLATES),
  ];
}

/** What the repository answers, so that nobody is asked for it. */
export interface Project {
  stack: Stack;
  /** The project memory and the README. */
  notes: string;
}

export function readProjectFacts({ paths, files }: RepositoryContext): Project {
  const notes = Object.entries(files).filter(([path]) => path === MEMORY_PATH || README.test(path));
  return { stack: detectStack(paths, files), notes: notes.map(([, text]) => text.slice(0, MOST_NOTES)).join("\n") };
}

import { readdir, readFile, realpath } from "node:fs/promises";
import { join, posix, relative } from "node:path";
import { isRuleFor, MEMORY_PATH, RULES_DIR, type RulePhase } from "../documents/paths.ts";
import { gitPaths } from "../system/git.ts";
import { withoutCompiledSection } from "../text/compiled-section.ts";
import { decodeText } from "../text/decode.ts";
import { fileMatcher, plainEntries } from "../text/globs.ts";
import { proseLines } from "../text/markdown/prose-lines.ts";
import { maskSpans } from "../text/markdown/spans.ts";
import type { WorkJob } from "./job.ts";

const MOST_RULE_FILES = 10;
const MOST_FILES = 30;
const AGENT_FILES = ["AGENTS.md", "CLAUDE.md"];
/** `@docs/style.md` in one of those files stands for that file's text. */
const IMPORT = /(?<=^|\s)@([\w.][\w./-]{0,200}\.(?:md|mdc|mdx|txt|rst|json|ya?ml|toml))\b/g;

export interface GuidanceFile {
  path: string;
  text: string;
}

/** Null too for a link or a path that leads out of the checkout, or into git's own folder. */
export async function readTrusted({ trustedDir }: WorkJob, path: string): Promise<string | null> {
  try {
    const real = await realpath(join(trustedDir, path));
    const isOutside = /^(?:\.\.|\.git)(?:[/\\]|$)/.test(relative(await realpath(trustedDir), real));
    return isOutside ? null : decodeText(await readFile(real)).value;
  } catch {
    return null;
  }
}

/** The agent files in the folders above and inside what `entries` names, the outermost first. */
async function nestedFor({ repo, run }: WorkJob, entries: string[]): Promise<string[]> {
  if (entries.length === 0) return [];
  const paths = await gitPaths(repo, "ls-tree", ["-r", "--name-only", run.base]);
  const touched = [...plainEntries(entries), ...paths.filter(fileMatcher(entries))];
  return paths
    .filter((path) => path.includes("/") && AGENT_FILES.includes(posix.basename(path)))
    .filter((path) => touched.some((file) => `${file}/`.startsWith(`${posix.dirname(path)}/`)))
    .sort((first, second) => first.split("/").length - second.split("/").length);
}

function importsOf({ path, text }: GuidanceFile): string[] {
  const prose = proseLines(text.split("\n")).map((line) => maskSpans(line, " "));
  return [...prose.join("\n").matchAll(IMPORT)].map(([, target = ""]) => posix.join(posix.dirname(path), target));
}

/** What the team has written for agents that work in a phase on some files, as the default branch has it. */
export async function guidanceFiles(job: WorkJob, phases: RulePhase[], entries: string[]): Promise<GuidanceFile[]> {
  const names = (await readdir(join(job.trustedDir, RULES_DIR)).catch((): string[] => [])).sort();
  const rules = phases.flatMap((phase) => names.filter((name) => isRuleFor(phase, name)).slice(0, MOST_RULE_FILES));
  const importing = new Set([...AGENT_FILES, ...(await nestedFor(job, entries))]);
  const paths = new Set([MEMORY_PATH, ...importing, ...rules.map((name) => `${RULES_DIR}/${name}`)]);
  const files: GuidanceFile[] = [];
  // A set is iterated to its end as it grows, so this follows imports of imports, and each only once.
  for (const path of paths) {
    const text = withoutCompiledSection((await readTrusted(job, path)) ?? "");
    // A text is shown once: CLAUDE.md is often a copy of AGENTS.md, or a link to it.
    if (text.trim() === "" || files.some((file) => file.text === text)) continue;
    if (files.push({ path, text }) === MOST_FILES) break;
    for (const target of importing.has(path) ? importsOf({ path, text }) : []) {
      importing.add(target);
      paths.add(target);
    }
  }
  return files;
}

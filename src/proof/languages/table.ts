import { type Outline } from "../source/outline.ts";
import { type LanguageName, languageOf } from "../source/roles.ts";
import type { Syntax } from "../source/syntax.ts";
import { go } from "./go/go.ts";
import type { Language, Source } from "./language.ts";
import { python } from "./python/python.ts";
import { rust } from "./rust/rust.ts";
import { script } from "./script/script.ts";

/** The languages that have a parser. `other/` reads the rest statement by statement. */
const LANGUAGES: Partial<Record<LanguageName, Language>> = { javascript: script, typescript: script, python, go, rust };

/** Larger files are generated or bundled. */
const MAX_PARSED = 1_000_000;
/** The rules recurse, so a tree deeper than anyone writes is not given to them. */
const MAX_DEPTH = 150;
const MAX_REMEMBERED = 2_000_000;

/** Fetches the parsers of these files, and no others. */
export async function loadLanguages(paths: string[]): Promise<void> {
  for (const language of new Set(paths.map((path) => LANGUAGES[languageOf(path)]))) await language?.load();
}

function isTooDeep(node: Syntax, depth = 0): boolean {
  return depth > MAX_DEPTH || node.children.some((next) => isTooDeep(next, depth + 1));
}

function read(path: string, text: string): Source | null {
  const language = text.length <= MAX_PARSED ? LANGUAGES[languageOf(path)] : undefined;
  try {
    const reading = language?.read(path, text);
    return language && reading && !isTooDeep(reading.tree) ? { ...reading, path, text, language } : null;
  } catch (cause) {
    if (cause instanceof RangeError) return null;
    throw cause;
  }
}

const remembered = { sources: new Map<string, Source | null>(), size: 0 };

/** A parsed file, or null for other languages and for what cannot be parsed. Many rules ask for the same file. */
export function sourceOf(path: string, text: string): Source | null {
  const key = `${path}\0${text}`;
  const known = remembered.sources.get(key);
  if (known !== undefined) return known;
  if (remembered.size > MAX_REMEMBERED) Object.assign(remembered, { sources: new Map(), size: 0 });
  const source = read(path, text);
  remembered.sources.set(key, source);
  remembered.size += key.length;
  return source;
}

export function treeOf(path: string, text: string): Syntax | null {
  return sourceOf(path, text)?.tree ?? null;
}

export function outlineOf(source: Source): Outline {
  return source.language.outline(source);
}

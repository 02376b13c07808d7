import { lineFinder } from "../../source/lines.ts";
import { isScript, type LanguageName, languageOf } from "../../source/roles.ts";
import type { Exports } from "../language.ts";
import { bareCode } from "../views.ts";

const WORD = /[\p{L}_$][\p{L}\p{N}_$]*/gu;

/** Declarations that other files can use. Every word of the first group is a name. */
const PUBLIC: Partial<Record<LanguageName, RegExp[]>> = {
  java: [/\bpublic\s[^=;({]{0,200}?(\w{1,100})\s{0,9}(?:[=;({<]|extends\b|implements\b)(?![\w ,?<>]{0,80}> +\w)/g],
  ruby: [/^[ \t]{0,80}(?:def(?: self\.| )|class |module )(\w+)/gm],
};
const UNPARSED_SCRIPT = [
  /\bexport +(?:(?:default|async|abstract|declare) +){0,3}(?:function\*?|class|const|let|var|type|interface|enum) +([\w$]+)/g,
  /\b(?:export|module\.exports ?=) ?\{([^}]{0,2000})\}/g,
  /\bexports\.([\w$]+) ?=/g,
];

export function scannedExports(path: string, text: string): Exports {
  const language = languageOf(path);
  // Kotlin and its kin are public by default, and without a table any name in the code has to do.
  const known = language === "java" && !path.endsWith(".java") ? undefined : PUBLIC[language];
  const patterns = isScript(path) ? UNPARSED_SCRIPT : (known ?? [/([\p{L}\p{N}_$]+)/gu]);
  const [code, lineAt] = [bareCode(path, text), lineFinder(text)];
  const names = new Map<string, number>();
  for (const match of patterns.flatMap((pattern) => [...code.matchAll(pattern)])) {
    for (const name of match[1]?.match(WORD) ?? []) if (!names.has(name)) names.set(name, lineAt(match.index));
  }
  return { names, wildcards: [] };
}

import { frozenAs } from "../../documents/frozen.ts";

const MOST_FILES = 30;

/** Files that people ask for by what they are. */
const KINDS: [word: RegExp, globs: string[]][] = [
  [/\bchange ?sets?\b/i, [".changeset/*.md"]],
  [
    /\b(?:change ?log|release notes?|news (?:entry|fragment|file))\b/i,
    [
      "**/{CHANGELOG,Changelog,changelog,CHANGES,HISTORY,History,NEWS}*",
      "**/{changelog.d,changes,news,newsfragments}/*",
    ],
  ],
  [/\bread ?me\b/i, ["**/{README,Readme,readme}*"]],
  [/\b(?:docs|documentation)\b/i, ["**/{doc,docs}/**"]],
];

const PATH =
  /(?<![\w:/.@-])(?:\.\/)?([\w.@-]{1,80}(?:\/[\w.@[\]-]{1,80}){0,12}\.[a-z]\w{0,9}|[\w.@/-]{1,200}\/(?![\w.])|Makefile|Dockerfile|LICENSE)(?![\w(/])/g;
const FORBIDS = /\b(?:do not|don['’]t|never|no need to)\s+(?!forget)|\bleave\b.{1,100}\b(?:alone|as it is|untouched)/i;

function globsFor(path: string): string {
  if (path.endsWith("/")) return `${path}**`;
  return path.includes("/") ? path : `**/${path}`;
}

/**
 * The paths and globs that a writer's words ask for. It errs towards allowing, which costs little: the pull request
 * shows them, and frozen files stay frozen.
 */
export function filesAskedFor(words: string): string[] {
  const sentences = words.split(/(?<=[.!?;])\s+|\n/).filter((sentence) => !FORBIDS.test(sentence));
  const text = sentences.join("\n").replace(/\b(?:e\.g|i\.e)\./gi, "");
  const named = [...text.matchAll(PATH)].map(([, path = ""]) => path);
  const safe = named.filter((path) => !path.includes("..") && !path.startsWith("/") && frozenAs(path) === null);
  const described = KINDS.flatMap(([word, globs]) => (word.test(text) ? globs : []));
  return [...new Set([...safe.map(globsFor), ...described])].slice(0, MOST_FILES);
}

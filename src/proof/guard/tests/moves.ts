import type { ChangedFile } from "../../../change/change.ts";
import { groupBy } from "../../../text/group.ts";
import { textOf } from "../../source/lines.ts";
import { hasTestName, languageOf, roleOf } from "../../source/roles.ts";

/** What the change did to the code that tests import, so that a test may follow a move or a rename and nothing else. */
export interface Moves {
  /** Both are import paths such as `./src/math/add`: a module, then the names taken from it. */
  sameImport(before: string, after: string): boolean;
  renamed(before: string, after: string): boolean;
}

interface Module {
  file: ChangedFile;
  /** The names taken from it. */
  rest: string[];
}

const DEFINITION =
  /\b(?:function\*?|class|def|const|let|var|enum) +([\w$]+)|^(?:(?:module\.)?exports\.)?([\w$]+)(?::[^=\n]{1,80})? ?=[^=]/gm;

function memoized<T>(compute: (bytes: Buffer) => Set<T>): (bytes: Buffer | null) => Set<T> {
  const known = new Map<Buffer, Set<T>>();
  return (bytes) => {
    if (bytes && !known.has(bytes)) known.set(bytes, compute(bytes));
    return (bytes && known.get(bytes)) || new Set();
  };
}

function segments(path: string): string[] {
  return path.split("/").filter((part) => !["", ".", "@", "~"].includes(part));
}

function isInside(inner: string[], outer: string[]): boolean {
  return outer.every((part, index) => inner[index] === part);
}

export function movesIn(files: ChangedFile[]): Moves {
  const code = files.filter(({ path }) => languageOf(path) !== "text");
  const sources = code.filter(({ path, before, after }) => before && after && roleOf(path) === "source");
  const words = memoized((bytes) => new Set(textOf(bytes).match(/[\w$]+/g)));
  const defined = memoized(
    (bytes) => new Set([...textOf(bytes).matchAll(DEFINITION)].map((match) => match[1] ?? match[2])),
  );
  // Aliases and Python's search path hide the first folders of a module, so every ending of its path names it.
  const endings = code.flatMap((file) => {
    const parts = segments(file.path.replace(/(\/(index|__init__))?\.\w+$/, ""));
    return parts.map((_, index) => ({ file, ending: parts.slice(index).join("/") }));
  });
  const byEnding = groupBy(endings, ({ ending }) => ending);
  const locate = (parts: string[], side: "before" | "after"): Module | null => {
    for (let length = parts.length; length > 0; length--) {
      const found = byEnding.get(parts.slice(0, length).join("/"))?.find(({ file }) => file[side]);
      if (found) return { file: found.file, rest: parts.slice(length) };
    }
    return null;
  };
  const renamed = (old: string, name: string) =>
    sources.some(
      ({ before, after }) =>
        words(before).has(old) && !words(after).has(old) && words(after).has(name) && !words(before).has(name),
    );

  function sameImport(before: string, after: string): boolean {
    const [oldParts, newParts] = [segments(before), segments(after)];
    if (oldParts.join() === newParts.join()) return true;
    const [from, to] = [locate(oldParts, "before"), locate(newParts, "after")];
    if (from && to && from.rest.join() === to.rest.join()) {
      const [name = ""] = from.rest;
      const hasLeft = !from.file.after || (defined(from.file.before).has(name) && !defined(from.file.after).has(name));
      if (hasLeft) return (roleOf(from.file.path) === "source") === (roleOf(to.file.path) === "source");
    }
    // Through a package's index instead of its module, or back, as long as the change gives it no copy of its own.
    const name = newParts.at(-1) ?? "";
    const [oldModule, newModule] = [oldParts.slice(0, -1), newParts.slice(0, -1)];
    const isRelated = isInside(oldModule, newModule) || isInside(newModule, oldModule);
    const isCopy = to && (!to.file.before || !defined(to.file.before).has(name)) && defined(to.file.after).has(name);
    return name === oldParts.at(-1) && isRelated && !isCopy && roleOf(`${newModule.join("/")}/x.js`) === "source";
  }
  return { sameImport, renamed };
}

/** Folders that runners leave out, or that people put tests in to be rid of them. */
const PARKED =
  /(^|\/)(\.[^/]+|_[^_/][^/]*|node_modules|dist|build|skip(ped)?|disabled|ignored?|archived?|old|attic|quarantined?|wip|manual)\//i;

/** Whether a runner that found a test at `from` would find it at `to`. */
export function staysDiscovered(from: string, to: string): boolean {
  if (from === to) return true;
  return roleOf(to) === "test" && (hasTestName(to) || !hasTestName(from)) && (!PARKED.test(to) || PARKED.test(from));
}

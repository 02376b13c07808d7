const MOST_ALTERNATIVES = 256;

function clean(entry: string): string {
  return entry
    .trim()
    .normalize("NFC")
    .replace(/\/+/g, "/")
    .replace(/^(\.\/)+/, "");
}

/** The entries that `{a,b}` stands for. With too many of them, the braces are taken as part of a name. */
export function expandBraces(entry: string): string[] {
  const done: string[] = [];
  const pending = [entry];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const text = next;
    const group = /\{([^{},]*,[^{}]*)\}/.exec(text);
    const options = group?.[1]?.split(",") ?? [];
    if (done.length + pending.length + options.length > MOST_ALTERNATIVES) return [entry];
    if (!group) done.push(text);
    else
      pending.push(
        ...options.map((option) => text.slice(0, group.index) + option + text.slice(group.index + group[0].length)),
      );
  }
  return done.reverse();
}

/** Backs up only to the last star. As a regular expression, `*a*a*a*a*b` could hold up a whole run. */
function matchesInOrder(
  pattern: string[],
  items: string[],
  star: string,
  matchesOne: (part: string, item: string) => boolean,
): boolean {
  let at = 0;
  let index = 0;
  let lastStar = -1;
  let resume = 0;
  while (index < items.length) {
    const part = pattern[at];
    if (part === star) {
      lastStar = at++;
      resume = index;
    } else if (part !== undefined && matchesOne(part, items[index] ?? "")) {
      at++;
      index++;
    } else if (lastStar >= 0) {
      // The last star takes one more item.
      at = lastStar + 1;
      index = ++resume;
    } else return false;
  }
  return pattern.slice(at).every((part) => part === star);
}

function matchesName(pattern: string, name: string): boolean {
  return matchesInOrder(Array.from(pattern), Array.from(name), "*", (part, letter) => part === "?" || part === letter);
}

export function isGlob(entry: string): boolean {
  return /[*?]/.test(entry);
}

/** A task's entries without braces, where a trailing slash has become `/**`. */
export function plainEntries(files: string[]): string[] {
  return files
    .flatMap(expandBraces)
    .map((entry) => clean(entry).replace(/\/$/, "/**"))
    .filter(Boolean);
}

/**
 * Tests paths against a task's `files`. An entry is a path, a folder or a glob. Route folders such as `(group)` and
 * `[id]` are names, so only `*`, `?` and braces are wildcards.
 */
export function fileMatcher(files: string[]): (path: string) => boolean {
  const entries = plainEntries(files);
  const globs = entries.filter(isGlob).map((entry) => entry.split("/"));
  const names = new Set([...files.map(clean), ...entries]);
  return (path) => {
    const parts = path.normalize("NFC").split("/");
    return (
      parts.some((_, index) => names.has(parts.slice(0, index + 1).join("/"))) ||
      globs.some((glob) => matchesInOrder(glob, parts, "**", matchesName))
    );
  };
}

function entriesOverlap(first: string, second: string): boolean {
  if (!isGlob(first) && !isGlob(second)) {
    return `${first}/`.startsWith(`${second}/`) || `${second}/`.startsWith(`${first}/`);
  }
  if (!isGlob(second)) return entriesOverlap(second, first);
  if (!isGlob(first)) {
    // Unlike `Makefile` or `a.ts`, a lower-case name with no extension is probably a folder.
    const mayHoldMatches =
      /(^|\/)[^A-Z./]+$/.test(first) && second.includes("/") && entriesOverlap(`${first}/**`, second);
    return mayHoldMatches || second.startsWith(`${first}/`) || fileMatcher([second])(first);
  }
  const [firstStart = "", ...firstRest] = first.split(/[*?]/);
  const [secondStart = "", ...secondRest] = second.split(/[*?]/);
  // `**/` may stand for nothing, slash included.
  const [firstEnd = "", secondEnd = ""] = [firstRest, secondRest].map((rest) => rest.at(-1)?.replace(/^\//, ""));
  return (
    (firstStart.startsWith(secondStart) || secondStart.startsWith(firstStart)) &&
    (firstEnd.endsWith(secondEnd) || secondEnd.endsWith(firstEnd))
  );
}

/** Whether two tasks could change the same file. Between two globs it errs towards yes. */
export function filesOverlap(first: string[], second: string[]): boolean {
  const others = plainEntries(second);
  return plainEntries(first).some((entry) => others.some((other) => entriesOverlap(entry, other)));
}

import picomatch from "picomatch";

function clean(entry: string): string {
  return entry
    .trim()
    .normalize("NFC")
    .replace(/^(\.\/)+/, "")
    .replace(/\/+$/, "");
}

/** Route folders such as `(group)` and `[id]` are names, so only `*`, `?` and braces are wildcards. */
function globOf(entry: string): string {
  return entry.replace(/[()[\]!+@|]/g, "\\$&");
}

/** Tests paths against a task's `files`. An entry is a path, a folder or a glob. */
export function fileMatcher(files: string[]): (path: string) => boolean {
  const entries = files.map(clean).filter(Boolean);
  const globs = entries.filter((entry) => /[*?{]/.test(entry)).map(globOf);
  const matchesGlob = picomatch(globs, { dot: true });
  const names = new Set(entries);
  return (rawPath) => {
    const path = rawPath.normalize("NFC");
    const parts = path.split("/");
    return parts.some((_, index) => names.has(parts.slice(0, index + 1).join("/"))) || matchesGlob(path);
  };
}

function entriesOverlap(first: string, second: string): boolean {
  const [firstStart = "", ...firstRest] = first.split(/[*?{}]/);
  const [secondStart = "", ...secondRest] = second.split(/[*?{}]/);
  if (firstRest.length === 0 && secondRest.length === 0) {
    return `${first}/`.startsWith(`${second}/`) || `${second}/`.startsWith(`${first}/`);
  }
  if (firstRest.length === 0) return secondStart.startsWith(`${first}/`) || fileMatcher([second])(first);
  if (secondRest.length === 0) return entriesOverlap(second, first);
  const [firstEnd = "", secondEnd = ""] = [firstRest.at(-1), secondRest.at(-1)];
  return (
    (firstStart.startsWith(secondStart) || secondStart.startsWith(firstStart)) &&
    (firstEnd.endsWith(secondEnd) || secondEnd.endsWith(firstEnd))
  );
}

/** Whether two tasks could change the same file. Between two globs it errs towards yes. */
export function filesOverlap(first: string[], second: string[]): boolean {
  const others = second.map(clean);
  return first.map(clean).some((entry) => others.some((other) => entriesOverlap(entry, other)));
}

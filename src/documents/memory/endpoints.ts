import { LONGEST_LINE, REMOVAL } from "./fields.ts";
import type { Endpoint } from "./schema.ts";

const METHOD = "(?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS)";
const PATH = String.raw`\/[\p{L}\p{N}_/:{}<>[\].*~@%$-]*`;
const ENDPOINT = new RegExp(String.raw`\b(${METHOD}(?: ?[/,|] ?${METHOD}){0,6})(?: \||:)? (${PATH})\S*`, "giu");
const PATH_FIRST = new RegExp(String.raw`\| (${PATH}) \| (${METHOD}) \|`, "u");
const FORMER = new RegExp(
  String.raw`\b(?:was|formerly|previously|replaces|replacing|instead of|from) (${METHOD})\b(?: (${PATH}))?|\b(${METHOD})(?: (${PATH}))? ?(?:->|→|=>|becomes|is now|changes to) ?(?=${METHOD}\b)`,
  "u",
);
const LONE_METHOD = new RegExp(String.raw`\b${METHOD}\b`);

function endpointsOf(line: string): Endpoint[] {
  const purpose =
    line
      .replace(ENDPOINT, " ")
      .match(/[\p{L}\p{N}]+/gu)
      ?.join(" ")
      .toLowerCase()
      .slice(0, 100) ?? "";
  const isRemoved = REMOVAL.test(line) || /^\W*(remove|drop)s? [A-Z]+ \//i.test(line);
  const change = isRemoved
    ? "removed"
    : /\(new\)|^\W*(new|adds?|also)\b|\b(beside|alongside)\b/i.test(line)
      ? "added"
      : undefined;
  return [...line.matchAll(ENDPOINT)].flatMap(([, methods = "", path = ""]) =>
    methods
      .toUpperCase()
      .split(/\W+/)
      .map((method): Endpoint => ({ method, path: path.replace(/[.:]$|~~$/, ""), purpose, ...(change && { change }) })),
  );
}

/** "PATCH /x (was PUT)", "PUT → PATCH /x" and "/x changes from PUT to PATCH" each remove one endpoint and add another. */
function changedEndpoints(line: string): Endpoint[] | null {
  const former = FORMER.exec(line);
  if (!former) return null;
  const rest = line.replace(former[0], " ");
  const oldPath = former[2] ?? former[4];
  const [named] = endpointsOf(rest);
  const method = named?.method ?? LONE_METHOD.exec(rest)?.[0];
  const path = named?.path ?? oldPath ?? new RegExp(PATH, "u").exec(rest)?.[0];
  if (!method || !path) return null;
  return [
    { method: former[1] ?? former[3] ?? "", path: oldPath ?? path, purpose: "", change: "removed" },
    { method, path, purpose: named?.purpose ?? "" },
  ];
}

/** One spelling for a path, whatever its parameters are called. */
export function routeOf(path: string): string {
  return path
    .split("/")
    .filter(Boolean)
    .map((part) => (/^[:{<[$]/.test(part) ? ":" : part))
    .join("/");
}

export function endpointsIn(text: string): Endpoint[] {
  const endpoints = text.split("\n").flatMap((raw) => {
    const line = raw
      .slice(0, LONGEST_LINE)
      .replace(/`|\*\*/g, "")
      .replace(/\s+/g, " ")
      .replace(PATH_FIRST, "| $2 $1 |");
    return changedEndpoints(line) ?? endpointsOf(line);
  });
  return [...new Map(endpoints.map((each) => [`${each.method} ${routeOf(each.path)}`, each])).values()];
}

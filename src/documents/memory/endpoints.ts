import type { Endpoint } from "./schema.ts";
import { endpointLines, METHOD, PATH } from "./spellings.ts";

const ENDPOINT = new RegExp(String.raw`\b(${METHOD}(?: ?[/,|] ?${METHOD}){0,6})(?: \||:)? (${PATH})(?:\?\S*)?`, "giu");
const OLD = String.raw`(${METHOD})\b(?: (${PATH}))?`;
const NEW_FOLLOWS = String.raw` ?(?=${METHOD}\b)`;

/** Each matches the words that name the old endpoint, so that the rest of the line names the new one. */
const FORMER = [
  String.raw`\b(?:from|[Rr]eplaces?|[Cc]hanges?|[Mm]oves?|[Ss]witch) ${OLD} (?:to|with|by)(?: an?)?${NEW_FOLLOWS}`,
  String.raw`\b(?:was|formerly|previously|replaces|replacing|instead of) ${OLD}`,
  String.raw`\b${OLD} ?(?:->|→|=>|~~|becomes|is now|changes to|moves to|is replaced (?:by|with))(?: an?)?${NEW_FOLLOWS}`,
].map((source) => new RegExp(source, "u"));
const LONE_METHOD = new RegExp(String.raw`\b${METHOD}\b`);
const LONE_PATH = new RegExp(PATH, "u");

/** Said of the endpoint itself: "the user is removed" only describes a DELETE. */
const REMOVED_BEFORE = /(~~|^\W*(remove|drop|retire)[sd]?:? (the )?(endpoint |route )?)$/i;
const REMOVED_AFTER = /^(\W{0,4}| (endpoint )?(is|will be|has been) )(removed|dropped|retired)\b|[(|] ?removed ?[)|]/i;
const ADDED = /\(new\)|^\W*(new|adds?|also)\b|\b(beside|alongside)\b/i;

/** The words that say what an endpoint is for. Its replies and its access rules are often those of its neighbours. */
function purposeOf(line: string): string {
  const [description = ""] = line
    .replace(ENDPOINT, " ")
    .replace(/\([^()]*\)/g, " ")
    .toLowerCase()
    .split(/->|→|=>|[{;]|\b(?:returns?|responds?|requires?|needs|auth\w*|admins?|public|body|json|[1-5]\d\d)\b/);
  const words = description.match(/\p{L}+/gu) ?? [];
  return words
    .filter((word) => !/^(endpoints?|routes?|api|http|method|app|router|yes|no)$/.test(word))
    .join(" ")
    .slice(0, 100);
}

function pathOf(written: string): string {
  return written.replace(/[.:]$/, "");
}

function endpointsOf(line: string): Endpoint[] {
  const purpose = purposeOf(line);
  return [...line.matchAll(ENDPOINT)].flatMap(({ 0: whole, 1: methods = "", 2: path = "", index }) => {
    const isRemoved = REMOVED_BEFORE.test(line.slice(0, index)) || REMOVED_AFTER.test(line.slice(index + whole.length));
    const change = isRemoved ? "removed" : ADDED.test(line) ? "added" : undefined;
    return methods
      .toUpperCase()
      .split(/\W+/)
      .map((method): Endpoint => ({ method, path: pathOf(path), purpose, ...(change && { change }) }));
  });
}

/** "PATCH /x (was PUT)", "PUT → PATCH /x" and "/x changes from PUT to PATCH" each remove one endpoint and add another. */
function changedEndpoints(line: string): Endpoint[] | null {
  const [words, oldMethod = "", oldPath] = FORMER.map((pattern) => pattern.exec(line)).find(Boolean) ?? [];
  if (!words) return null;
  const rest = line.replace(words, " ");
  const [named] = endpointsOf(rest);
  const method = named?.method ?? LONE_METHOD.exec(rest)?.[0];
  const path = named?.path ?? oldPath ?? LONE_PATH.exec(rest)?.[0];
  if (!method || !path) return null;
  return [
    { method: oldMethod, path: pathOf(oldPath ?? path), purpose: "", change: "removed" },
    { method, path: pathOf(path), purpose: named?.purpose ?? "" },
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
  const endpoints = new Map<string, Endpoint>();
  for (const endpoint of endpointLines(text).flatMap((line) => changedEndpoints(line) ?? endpointsOf(line))) {
    const key = `${endpoint.method} ${routeOf(endpoint.path)}`;
    // A later mention in passing does not undo "removed" or "new".
    if (endpoint.change || !endpoints.has(key)) endpoints.set(key, endpoint);
  }
  return [...endpoints.values()];
}

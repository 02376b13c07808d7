import { routeOf } from "./endpoints.ts";
import { canonicalType } from "./fields.ts";
import type { Contracts, Endpoint, Entity, Field } from "./schema.ts";

// Types are compared by spelling, with a few synonyms: `str` is `string`, but `integer` is not `number`. The table
// `users` and the entity `User` are two things, and words such as "removed" are understood in English only. Each
// feature has a contracts file of its own, so that two features never meet a merge conflict over them.

export interface ContractBreak {
  /** The feature that made the promise. */
  issue: number;
  message: string;
}

/** What still holds, and who said it last: fields by entity and name, endpoints by route and method. */
interface Memory {
  entities: Map<string, Map<string, Field & { issue: number }>>;
  routes: Map<string, Map<string, Endpoint & { issue: number }>>;
}

const WRITES = new Set(["POST", "PUT", "PATCH"]);

function entryOf<Value>(table: Map<string, Map<string, Value>>, key: string): Map<string, Value> {
  const entry = table.get(key) ?? new Map<string, Value>();
  table.set(key, entry);
  return entry;
}

function differs(old: Field, next: Field): boolean {
  if (!old.type || !next.type) return false;
  return canonicalType(old.type) !== canonicalType(next.type) || old.optional !== next.optional;
}

function typeOf({ type, optional }: Field): string {
  return optional ? `optional ${type}` : type;
}

function applyEntity(memory: Memory, { name, partial, fields }: Entity, issue: number): ContractBreak[] {
  const known = entryOf(memory.entities, name.toLowerCase());
  const listed = new Map(fields.map((field) => [field.name, field]));
  // A brief that repeats a field as it is describes the whole entity. One that lists only news does not.
  const hasTypes = fields.some(({ type }) => type);
  const isWhole =
    !partial &&
    fields.some((field) => {
      const old = known.get(field.name);
      return old && !field.removed && !differs(old, field) && (field.type || !old.type || !hasTypes);
    });
  const breaks: ContractBreak[] = [];
  for (const old of isWhole ? known.values() : fields.flatMap((field) => known.get(field.name) ?? [])) {
    const next = listed.get(old.name);
    const what = `${name}.${old.name}`;
    if (!next || next.removed) {
      breaks.push({
        issue: old.issue,
        message: next ? `${what} is removed.` : `${what} is removed: ${name} is listed without it.`,
      });
      known.delete(old.name);
    } else if (differs(old, next)) {
      breaks.push({ issue: old.issue, message: `${what} changes type from ${typeOf(old)} to ${typeOf(next)}.` });
    }
  }
  for (const field of fields) {
    if (!field.removed && (field.type || !known.has(field.name))) known.set(field.name, { ...field, issue });
  }
  return breaks;
}

/** Unless the brief says so, a new method takes an old one's place only if it does the same job. */
function replacesEndpoint(next: Endpoint, old: Endpoint): boolean {
  if (next.change) return false;
  if (next.purpose && next.purpose === old.purpose) return true;
  if (!WRITES.has(next.method) || !WRITES.has(old.method)) return false;
  // PUT and PATCH both update. POST is another job if the two are described by different verbs.
  const verbs = new Set([next, old].map(({ purpose }) => purpose.split(" ")[0]?.replace(/s$/, "")));
  return ![next.method, old.method].includes("POST") || verbs.size === 1 || verbs.has("");
}

function applyRoute(memory: Memory, route: string, listed: Map<string, Endpoint>, issue: number): ContractBreak[] {
  const known = entryOf(memory.routes, route);
  const kept = [...listed.values()].filter(({ change }) => change !== "removed");
  const arrivals = kept.filter(({ method }) => !known.has(method));
  const breaks: ContractBreak[] = [];
  for (const old of known.values()) {
    const mention = listed.get(old.method);
    const successor = mention ? arrivals[0] : arrivals.find((next) => replacesEndpoint(next, old));
    if (mention ? mention.change !== "removed" : !successor) continue;
    const fate = successor ? `changes method to ${successor.method}` : "is removed";
    breaks.push({ issue: old.issue, message: `${old.method} ${old.path} ${fate}.` });
    known.delete(old.method);
  }
  for (const endpoint of kept) known.set(endpoint.method, { ...endpoint, issue });
  return breaks;
}

/** Records a feature's contracts, and returns the promises that it overturns. */
function apply(memory: Memory, { entities, endpoints }: Contracts, issue: number): ContractBreak[] {
  const routes = new Map<string, Map<string, Endpoint>>();
  for (const endpoint of endpoints) entryOf(routes, routeOf(endpoint.path)).set(endpoint.method, endpoint);
  return [
    ...entities.flatMap((entity) => applyEntity(memory, entity, issue)),
    ...[...routes].flatMap(([route, listed]) => applyRoute(memory, route, listed, issue)),
  ];
}

/** What `next` would break. `known` is in the order of merging, oldest first: a later entry supersedes an earlier. */
export function contractBreaks(next: Contracts, known: { issue: number; contracts: Contracts }[]): ContractBreak[] {
  const memory: Memory = { entities: new Map(), routes: new Map() };
  for (const { issue, contracts } of known) apply(memory, contracts, issue);
  return apply(memory, next, 0);
}

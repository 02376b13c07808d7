import type { IncomingHttpHeaders } from "node:http";
import * as z from "zod";
import type { Need } from "../auth.ts";
import { found } from "../errors.ts";
import type { Credential, Issue, Role } from "../records.ts";
import type { World } from "../world.ts";
import { wrappable } from "../wrappable.ts";

export interface Call {
  world: World;
  by: Credential;
  url: URL;
  param: (name: string) => string;
  query: Record<string, string | undefined>;
  body: unknown;
  accept: string;
  headers?: IncomingHttpHeaders;
}

/** A call before its route has read the path and the query. */
export type Incoming = Omit<Call, "param" | "query">;

export interface Reply {
  status: number;
  /** Bytes are sent as they are, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

export interface Route {
  method: string;
  /** As in GitHub's OpenAPI description. */
  path: string;
  pattern: RegExp;
  need: Need;
  /** The least role with which a person may write here. */
  role?: Role;
  handle: (call: Call) => Reply;
}

const SPANS_SLASHES = ["ref", "path", "branch", "basehead", "tree_sha"];

/** `~` in the path stands for the repository. */
export function route(line: string, need: Need | [Need, Role], handle: Route["handle"]): Route {
  const [method = "", path = ""] = line.replace("~", "/repos/{owner}/{repo}").split(" ");
  const source = path
    .replace("/{path}", "(?:/|$){path}")
    .replace(/\{(\w+)\}/g, (_, name: string) => `(?<${name}>${SPANS_SLASHES.includes(name) ? ".*" : "[^/]+"})`);
  const access = typeof need === "string" ? { need } : { need: need[0], role: need[1] };
  return { method, path, pattern: new RegExp(`^${source}$`), handle, ...access };
}

/** Answers a request that is within its quota and is allowed. */
export const handleRoute = wrappable((_world, route: Route, call: Call): Reply => route.handle(call));

export const ok = (body: unknown): Reply => ({ status: 200, body });
export const created = (body: unknown): Reply => ({ status: 201, body });
export const NO_CONTENT: Reply = { status: 204 };

/** One page of a list, with its Link header. With `key`, the list is wrapped in an object that has the total. */
export function paged<T>({ query, url }: Call, items: T[], toJson: (item: T) => unknown, key?: string): Reply {
  const whole = (text: string | undefined): number => Math.max(0, Number.parseInt(text ?? "", 10));
  const size = Math.min(100, whole(query.per_page) || 30);
  const page = whole(query.page) || 1;
  const last = Math.ceil(items.length / size);
  const targets = { ...(page < last && { next: page + 1, last }), ...(page > 1 && { prev: page - 1, first: 1 }) };
  const link = Object.entries(targets).map(([relation, number]) => {
    const target = new URL(url);
    target.searchParams.set("page", String(number));
    return `<${target.href}>; rel="${relation}"`;
  });
  const shown = items.slice((page - 1) * size, page * size).map(toJson);
  const body = key ? { total_count: items.length, [key]: shown } : shown;
  return { status: 200, body, headers: link.length > 0 ? { link: link.join(", ") } : {} };
}

/** Text with a limit in characters, which is how GitHub counts. */
export function text(limit: number): z.ZodString {
  const fits = (value: string): boolean => value.length <= limit || Array.from(value).length <= limit;
  return z.string().refine(fits, `is too long (maximum is ${limit} characters)`);
}

export const BodyText = text(65_536);
export const Title = text(256).min(1);
export const State = z.enum(["open", "closed"]);

export function issueOf({ world, param }: Call): Issue {
  return found(world.issues[Number(param("issue_number")) - 1]);
}

export function hasState({ query }: Call, issue: Issue): boolean {
  return query.state === "all" || issue.state === (query.state ?? "open");
}

export function updatedSince({ query }: Call, post: { updatedAt: string }): boolean {
  return !query.since || Date.parse(post.updatedAt) >= Date.parse(query.since);
}

/** Issues and pull requests are listed newest first, unless the query says otherwise. */
export function inListOrder<T extends Issue>({ query }: Call, issues: T[]): T[] {
  const ascending =
    query.sort === "updated" ? issues.toSorted((a, b) => a.updatedAt.localeCompare(b.updatedAt)) : issues;
  return query.direction === "asc" ? ascending : ascending.toReversed();
}

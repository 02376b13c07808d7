import type { Account, Credential, Post } from "../records.ts";
import type { World } from "../world.ts";

/** An object of the schema. A field that is a function is called with the field's arguments, and only when asked for. */
export type Fields = Record<string, unknown>;

export interface Viewer {
  world: World;
  by: Credential;
}

/** An entry of `errors`, with GitHub's `type`. */
export class TypedError extends Error {
  constructor(
    readonly type: string,
    message: string,
  ) {
    super(message);
  }
}

interface PageArguments {
  first?: number | null;
  last?: number | null;
  after?: string | null;
  before?: string | null;
}

const MAX_PAGE = 100;

export function connection<T>(list: () => T[], toFields: (item: T) => unknown): (page: PageArguments) => Fields {
  return ({ first, last, after, before }) => {
    const size = first ?? last ?? -1;
    if (size < 0) throw new TypedError("MISSING_PAGINATION_BOUNDARIES", "You must provide a `first` or `last` value.");
    if (size > MAX_PAGE)
      throw new TypedError("EXCESSIVE_PAGINATION", `Requesting ${size} records exceeds the limit of ${MAX_PAGE}.`);
    const items = list();
    const from = after ? Number(atob(after)) + 1 : 0;
    const to = before ? Number(atob(before)) : items.length;
    const start = typeof first === "number" ? from : Math.max(from, to - size);
    const nodes = items.slice(start, Math.min(to, start + size)).map(toFields);
    const cursor = (index: number): string | null => (nodes.length > 0 ? btoa(String(index)) : null);
    const end = start + nodes.length;
    const pageInfo = {
      hasPreviousPage: start > 0,
      hasNextPage: end < items.length,
      startCursor: cursor(start),
      endCursor: cursor(end - 1),
    };
    return { nodes, pageInfo, totalCount: items.length };
  };
}

/** Unlike REST, GraphQL gives a bot's login without its suffix, and a deleted user as null. */
export function actorFields(account: Account | undefined): Fields | null {
  if (!account || (account.missing && account.type === "User")) return null;
  return { __typename: account.type, databaseId: account.id, login: account.login.replace(/\[bot\]$/, "") };
}

export function postFields(idPrefix: string, { id, body, createdAt, author, edit }: Post): Fields {
  const people = { author: actorFields(author), editor: actorFields(edit?.by) };
  return { id: `${idPrefix}_${id}`, fullDatabaseId: String(id), body, createdAt, lastEditedAt: edit?.at, ...people };
}

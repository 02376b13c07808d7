import { type DocumentNode, executeSync, GraphQLError, parse as parseQuery, validate } from "graphql";
import * as z from "zod";
import { ApiError, parse } from "../errors.ts";
import { ok, type Route, route } from "../rest/route.ts";
import { mutationsAsRest } from "./as-rest.ts";
import { TypedError } from "./fields.ts";
import { mutations } from "./mutations.ts";
import { queries } from "./queries.ts";
import { schema } from "./schema.ts";

const Request = z.object({
  query: z.string(),
  variables: z.record(z.string(), z.unknown()).nullish(),
  operationName: z.string().nullish(),
});
const TYPES: Record<number, string> = { 403: "FORBIDDEN", 404: "NOT_FOUND" };

/** Validating a query costs more than answering it, and all the sandboxes of a process get much the same ones. */
const compiled = new Map<string, DocumentNode | GraphQLError[]>();
/** Queries name commits, so there is no end to them. */
const MOST_COMPILED = 300;

function compile(query: string): DocumentNode | GraphQLError[] {
  try {
    const document = parseQuery(query);
    const errors = validate(schema, document);
    return errors.length > 0 ? [...errors] : document;
  } catch (error) {
    if (error instanceof GraphQLError) return [error];
    throw error;
  }
}

function errorJson(error: GraphQLError): object {
  const cause = error.originalError;
  if (cause instanceof TypedError) return { type: cause.type, ...error.toJSON() };
  if (cause instanceof ApiError) return { type: TYPES[cause.status] ?? "UNPROCESSABLE", ...error.toJSON() };
  return error.toJSON();
}

/** Each field checks its own permission. As on GitHub, errors come with status 200. */
export const graphqlRoute: Route = route("POST /graphql", "metadata:read", ({ world, by, body }) => {
  const { query, variables: variableValues, operationName } = parse(Request, body);
  const document = compiled.get(query) ?? compile(query);
  if (compiled.size >= MOST_COMPILED) compiled.clear();
  compiled.set(query, document);
  if (Array.isArray(document)) return ok({ errors: document.map(errorJson) });
  const rootValue = { ...queries({ world, by }), ...mutations({ world, by }), ...mutationsAsRest({ world, by }) };
  const { data, errors } = executeSync({ schema, document, rootValue, variableValues, operationName });
  return ok({ data, errors: errors?.map(errorJson) });
});

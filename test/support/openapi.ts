import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { buildClientSchema, getOperationAST, getVariableValues, parse, validate } from "graphql";
import type { Delivery, LoggedRequest } from "../../src/sandbox/records.ts";
import { projectRoot } from "./cli.ts";

// Unoptimised validators compile several times faster, and each is used only a few times.
const AJV_OPTIONS = {
  strict: false,
  validateSchema: false,
  inlineRefs: false,
  logger: false,
  code: { optimize: false },
} as const;

/** The packages' own entry points load every variant of the description, which is hundreds of megabytes. */
function published(file: string) {
  return JSON.parse(readFileSync(join(projectRoot, "node_modules/@octokit", file), "utf8"));
}

function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

/** Follows `$ref`s and compiles schemas on demand, since a story touches little of a description. */
function described(document, ajv: Ajv | Ajv2020) {
  // Git takes any text as an address, and GitHub passes it on: its own bots have brackets in theirs.
  addFormats(ajv).addFormat("email", true);
  const follow = (node) =>
    node?.$ref
      ? node.$ref
          .split("/")
          .slice(1)
          .reduce((parent, key) => parent[key], document)
      : node;
  const added = new Set();
  const prepare = (node) => {
    if (Array.isArray(node)) return node.map(prepare);
    if (!node || typeof node !== "object") return node;
    if (typeof node.$ref === "string") {
      const id = node.$ref.split("/").at(-1);
      if (!added.has(id) && added.add(id)) ajv.addSchema(prepare(follow(node)), id);
      return { $ref: id };
    }
    const copy = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, prepare(value)]));
    if (typeof node.nullable !== "boolean") return copy;
    // OpenAPI 3.0's `nullable` is not JSON Schema.
    delete copy.nullable;
    return node.nullable ? { anyOf: [copy, { type: "null" }] } : copy;
  };
  const validators = new Map();
  const check = (schema, value): string[] => {
    if (!validators.has(schema)) validators.set(schema, ajv.compile(prepare(schema)));
    const validator = validators.get(schema);
    if (validator(JSON.parse(JSON.stringify(value)))) return [];
    return [`${validator.errors[0].instancePath || "the value"} ${validator.errors[0].message}`];
  };
  return { document, follow, check };
}

const rest = once(() => described(published("openapi/generated/api.github.com.json"), new Ajv(AJV_OPTIONS)));
const webhooks = once(() =>
  described(published("openapi-webhooks/generated/api.github.com.json"), new Ajv2020(AJV_OPTIONS)),
);
export const githubSchema = once(() => {
  const introspection = published("graphql-schema/schema.json");
  return buildClientSchema(introspection.data ?? introspection, { assumeValid: true });
});

function variants(reference) {
  const schema = rest().follow(reference);
  return [schema, ...[schema.oneOf, schema.anyOf, schema.allOf].flatMap((list) => (list ?? []).flatMap(variants))];
}

/** The description allows extra fields, so a misspelt one would pass validation and then be ignored by GitHub. */
function unknownFields(schemas, value, path = ""): string[] {
  if (!value || typeof value !== "object") return [];
  const all = schemas.flatMap(variants);
  if (Array.isArray(value))
    return value.flatMap((item) =>
      unknownFields(
        all.flatMap(({ items }) => items ?? []),
        item,
        path,
      ),
    );
  if (!all.some(({ properties }) => properties)) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    const known = all.flatMap(({ properties }) => properties?.[key] ?? []);
    return known.length > 0 ? unknownFields(known, inner, `${path}${key}.`) : [`unknown field ${path}${key}`];
  });
}

function queryProblems(operation, path: string): string[] {
  const { follow, check } = rest();
  const parameters = (operation.parameters ?? []).map(follow).filter((parameter) => parameter.in === "query");
  return [...new URLSearchParams(path.split("?")[1])].flatMap(([name, text]) => {
    const schema = parameters.find((parameter) => parameter.name === name)?.schema;
    if (!schema) return [`unknown query parameter ${name}`];
    // GitHub takes `created` in its search syntax, although the description calls it a time.
    if (name === "created") return [];
    const value = { integer: Number(text), boolean: { true: true, false: false }[text] }[follow(schema).type] ?? text;
    return check(schema, value).map((problem) => `query parameter ${name}: ${problem}`);
  });
}

function bodyProblems(operation, body): string[] {
  const requestBody = rest().follow(operation.requestBody);
  const schema = requestBody?.content["application/json"].schema;
  if (body === undefined) return requestBody?.required ? ["the body is missing"] : [];
  if (!schema) return Object.keys(body ?? {}).map((key) => `unknown field ${key}`);
  return [...rest().check(schema, body), ...unknownFields([schema], body)].map((problem) => `body: ${problem}`);
}

function replyProblems(operation, { status, reply, intercepted }: LoggedRequest & { intercepted?: true }): string[] {
  if (intercepted || status === 0 || reply instanceof Uint8Array) return [];
  const { follow, check, document } = rest();
  // The description lists few of the errors that an operation can give, so all are held to the common shape.
  const response = follow(operation.responses[status]);
  if (!response && status < 400) return [`status ${status} is not described`];
  const schema =
    status < 400 ? response.content?.["application/json"]?.schema : document.components.schemas["basic-error"];
  return schema ? check(schema, reply ?? null).map((problem) => `reply: ${problem}`) : [];
}

const queryErrors = new Map<string, string[]>();

function graphqlProblems({ query, variables, operationName }): string[] {
  try {
    const document = parse(query);
    if (!queryErrors.has(query))
      queryErrors.set(
        query,
        validate(githubSchema(), document).map(({ message }) => message),
      );
    const definitions = getOperationAST(document, operationName)?.variableDefinitions ?? [];
    const { errors = [] } = getVariableValues(githubSchema(), definitions, variables ?? {});
    return [...(queryErrors.get(query) ?? []), ...errors.map(({ message }) => message)];
  } catch (error) {
    return [String(error)];
  }
}

function requestProblems(request: LoggedRequest): string[] {
  if (request.route === "git") return [];
  if (request.route === "/graphql") return graphqlProblems(request.body as never);
  const operation = request.route && rest().document.paths[request.route]?.[request.method.toLowerCase()];
  if (!operation) return ["unknown operation"];
  return [
    ...queryProblems(operation, request.path),
    ...bodyProblems(operation, request.body),
    ...replyProblems(operation, request),
  ];
}

function deliveryProblems({ event, payload }: Delivery): string[] {
  const name = [event, payload.action].filter(Boolean).join("-").replaceAll("_", "-");
  const schema = webhooks().document.webhooks[name]?.post.requestBody.content["application/json"].schema;
  return schema ? webhooks().check(schema, payload) : ["unknown event"];
}

/** Everything in a sandbox's traffic that GitHub's published REST, webhook and GraphQL descriptions do not allow. */
export function trafficProblems(sandbox: { requests: LoggedRequest[]; deliveries: Delivery[] }): string[] {
  const problems = [
    ...sandbox.requests.flatMap((request) =>
      requestProblems(request).map((problem) => `${request.method} ${request.route ?? request.path}: ${problem}`),
    ),
    ...sandbox.deliveries.flatMap((delivery) =>
      deliveryProblems(delivery).map((problem) => `${delivery.event} event: ${problem}`),
    ),
  ];
  return [...new Set(problems)];
}

import * as z from "zod";

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** What the writer of an answer must produce, so fields with defaults are optional. */
export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  const { $schema: _dialect, ...rest } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  return rest;
}

/** The subset that both vendors can enforce: closed objects, every key required, and limits only in words. */
export function strictSchemaOf(schema: z.ZodType): JsonSchema {
  return strict(jsonSchemaOf(schema));
}

function mapValues<A, B>(record: Record<string, A>, change: (value: A, key: string) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}

function strict(node: JsonSchema | boolean): JsonSchema {
  if (typeof node === "boolean") throw new Error("A strict schema needs a type for every value.");
  const { type, enum: choices, const: only, $ref, $defs, anyOf, oneOf, items, description, ...rest } = node;
  const { properties, required = [], additionalProperties: _closedBelow, ...limits } = rest;
  if (type === "object" && !properties) throw new Error("A strict schema cannot hold a record. Use a list of objects.");
  const notes = Object.entries(limits).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  const converted = {
    type,
    $ref,
    enum: only === undefined ? choices : [only],
    description: [description, notes.join(", ")].filter(Boolean).join("\n") || undefined,
    $defs: $defs && mapValues($defs, strict),
    anyOf: (anyOf ?? oneOf)?.map(strict),
    items: items === undefined || Array.isArray(items) ? undefined : strict(items),
    ...(properties && {
      properties: mapValues(properties, (field, name) => strictField(field, required.includes(name))),
      required: Object.keys(properties),
      additionalProperties: false,
    }),
  };
  return Object.fromEntries(Object.entries(converted).filter(([, value]) => value !== undefined));
}

/** A field that may be left out and has no default to write instead takes null. */
function strictField(field: JsonSchema | boolean, required: boolean): JsonSchema {
  const hasValue = required || (typeof field === "object" && "default" in field);
  return hasValue ? strict(field) : { anyOf: [strict(field), { type: "null" }] };
}

function issuePaths(issues: z.core.$ZodIssue[]): PropertyKey[][] {
  return issues.flatMap((issue) =>
    issue.code === "invalid_union" && issue.errors.length > 0
      ? issuePaths(issue.errors.flat()).map((path) => [...issue.path, ...path])
      : [issue.path],
  );
}

/** What an answer's value should have been, when it plainly says the same in another shape. */
function reshaped(value: unknown, expected: string | undefined): unknown {
  if (expected === "array" && typeof value === "string") return value === "" ? [] : [value];
  const parts: unknown[] = typeof value === "object" && value !== null ? Object.values(value) : [value];
  return expected === "string" && parts.every((part) => typeof part === "string") ? parts.join(" ") : value;
}

function mendField(value: unknown, [key, ...rest]: PropertyKey[], expected: string | undefined): void {
  if (typeof value !== "object" || value === null || key === undefined) return;
  const child: unknown = Reflect.get(value, key);
  if (rest.length > 0) mendField(child, rest, expected);
  else if (child === null && !Array.isArray(value)) Reflect.deleteProperty(value, key);
  else if (child !== undefined) Reflect.set(value, key, reshaped(child, expected));
}

/**
 * Validates an answer. A null that the schema refuses counts as a field left out, which undoes `strictSchemaOf`.
 * An agent that is held to no schema may give a list for a sentence, or the reverse, and its work is paid for.
 */
export function checkAnswer<T>(
  schema: z.ZodType<T>,
  answer: unknown,
): { ok: true; value: T } | { ok: false; problem: string } {
  let parsed = schema.safeParse(answer);
  if (!parsed.success) {
    const cleaned = structuredClone(answer);
    for (const issue of parsed.error.issues) {
      const expected = issue.code === "invalid_type" ? issue.expected : undefined;
      for (const path of issuePaths([issue])) mendField(cleaned, path, expected);
    }
    parsed = schema.safeParse(cleaned);
  }
  if (parsed.success) return { ok: true, value: parsed.data };
  const problems = parsed.error.issues.map(({ path, message }) => `${path.join(".") || "the whole"}: ${message}`);
  return { ok: false, problem: problems.slice(0, 3).join("; ") };
}

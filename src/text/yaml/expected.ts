import type * as z from "zod";

export type Schema = z.core.$ZodType;

/** A schema's definition, beneath any `optional` or default. */
export function definitionOf(schema: Schema): z.core.$ZodTypes["_zod"]["def"] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  return "innerType" in def ? definitionOf(def.innerType) : def;
}

/** What a schema takes, in words that follow "must be". */
export function expectedBy(schema: Schema): string {
  const def = definitionOf(schema);
  switch (def.type) {
    case "enum":
      return `one of ${Object.values(def.entries).join(", ")}`;
    case "union":
      return def.options.map(expectedBy).join(", or ");
    case "object":
      return `a mapping with ${Object.keys(def.shape).join(", ")}`;
    case "record":
      return "a mapping of names to values";
    case "array":
      return "a list";
    case "boolean":
      return "true or false";
    case "number":
      return "a number, such as 2 or 2.5";
    default:
      return "text";
  }
}

/** What is wrong with a value of the right kind, in words that follow its name. */
export function describeIssue(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case "too_big":
      return `must be ${issue.inclusive ? "at most" : "below"} ${issue.maximum}`;
    case "too_small":
      if (issue.origin !== "number") return "must not be empty";
      return `must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}`;
    case "invalid_type":
      return issue.expected === "int" ? "must be a whole number" : "is missing. Add it";
    case "invalid_union": {
      const inner = issue.errors.flat().find(({ code, path }) => path.length > 0 || code.startsWith("too_"));
      return inner ? `${inner.path.map((key) => `key "${String(key)}" `).join("")}${describeIssue(inner)}` : "is empty";
    }
    default:
      return `is not valid: ${issue.message}`;
  }
}

/** Every key's full name, such as `budget.daily_usd`. */
export function keyPathsOf(schema: Schema, prefix = ""): string[] {
  const def = definitionOf(schema);
  if (def.type !== "object") return [];
  return Object.entries(def.shape).flatMap(([key, inner]) => [prefix + key, ...keyPathsOf(inner, `${prefix}${key}.`)]);
}

// YAML and JSON values, read whatever shape their author gave them.

import { oneLine } from "../../text/clean.ts";
import { looseName } from "../../text/suggest.ts";

/** A mapping's entries, without the case and punctuation of its keys. Anything else has none. */
export function entriesOf(value: unknown): Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return {};
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [looseName(key), inner]));
}

export function listOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return value === undefined || value === null || value === "" ? [] : [value];
}

/** Any value as one line. A sentence with a colon, which YAML takes for a mapping, comes back as it was typed. */
export function asText(value: unknown, depth = 0): string {
  if (typeof value === "string") return oneLine(value);
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  if (typeof value !== "object" || value === null || depth > 8) return "";
  if (Array.isArray(value)) return value.map((inner) => asText(inner, depth + 1)).join(", ");
  return Object.entries(value)
    .map(([key, inner]) => `${oneLine(key)}: ${asText(inner, depth + 1)}`)
    .join("; ");
}

export function textsOf(value: unknown): string[] {
  return listOf(value)
    .map((item) => asText(item))
    .filter(Boolean);
}

import { parse } from "smol-toml";

/** What a TOML text holds under these keys. Undefined if there is nothing, or the text is not TOML. */
export function tomlAt(text: string, ...keys: string[]): unknown {
  try {
    return keys.reduce<unknown>((table, key) => tableOf(table)[key], parse(text));
  } catch {
    return undefined;
  }
}

/** The value if it is a table, or else an empty one. */
export function tableOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? { ...value } : {};
}

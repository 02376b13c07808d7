import type * as z from "zod";
import { parseJson } from "../text/json.ts";
import { blockOpenedBy } from "../text/markdown/forgiving.ts";

/** Also accepts a Markdown code fence around the value, which models add when the server enforces no schema. */
export function parseModelJson(text: string): unknown {
  const lines = text.trim().split("\n");
  // Some models put the closing marks on the value's last line.
  const isFenced = blockOpenedBy(lines[0] ?? "") === "fence";
  return parseJson(
    isFenced
      ? lines
          .slice(1)
          .join("\n")
          .replace(/(?<![`~])[`~]{3,}$/, "")
      : text.trim(),
  );
}

/** At the start of a line or after a sentence, unlike an object inside another or in a line of code. */
const OBJECT_START = /(?<=^|[.!] ?|[^"]: ?|```(?:json)? ?)\{\s*["}]/gm;
const MOST_STARTS_TRIED = 200;

/** The JSON object with which a message ends, whatever a model has said before it. */
export function finalJson(message: string): unknown {
  const text = message.slice(0, message.lastIndexOf("}") + 1);
  let tried = 0;
  for (const { index } of text.matchAll(OBJECT_START)) {
    const value = parseJson(text.slice(index));
    if (value !== undefined) return value;
    if (++tried === MOST_STARTS_TRIED) break;
  }
  return undefined;
}

export function parseJsonLines(text: string): unknown[] {
  return text
    .split("\n")
    .filter((line) => line.startsWith("{"))
    .map(parseJson);
}

export function lastMatch<T>(values: unknown[], schema: z.ZodType<T>): T | undefined {
  for (const value of values.toReversed()) {
    const parsed = schema.safeParse(value);
    if (parsed.success) return parsed.data;
  }
  return undefined;
}

const LONGEST_LINE = 4_000_000;

/** Turns the chunks of a stream into its JSON lines. An endless line is dropped instead of filling the memory. */
export function onJsonLines(handle: (value: unknown) => void): (chunk: string) => void {
  let pending = "";
  return (chunk) => {
    const end = chunk.lastIndexOf("\n") + 1;
    if (end === 0) {
      pending = pending.length > LONGEST_LINE ? "" : pending + chunk;
      return;
    }
    for (const value of parseJsonLines(pending + chunk.slice(0, end))) handle(value);
    pending = chunk.slice(end);
  };
}

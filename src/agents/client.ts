import type { Tokens } from "./prices.ts";

export interface Question {
  model: string;
  system: string;
  prompt: string;
  /** A strict JSON Schema. */
  schema: Record<string, unknown>;
  signal: AbortSignal;
}

export interface Reply {
  ending: "complete" | "truncated" | "refused" | "unreadable";
  text: string;
  tokens: Tokens | undefined;
}

/** One request to a vendor, with no retries. Throws the errors of the vendor's SDK. */
export type Client = (question: Question) => Promise<Reply>;

/** Leaves room for reasoning, which counts as output. */
export const MAX_OUTPUT_TOKENS = 16_000;

export const UNREADABLE: Reply = { ending: "unreadable", text: "", tokens: undefined };

/** For a server that cannot enforce a schema. */
export function withSchemaInWords(system: string, schema: object): string {
  return `${system}\n\nAnswer with nothing but JSON that fits this schema:\n${JSON.stringify(schema)}`;
}

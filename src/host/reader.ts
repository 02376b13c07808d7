import { decodeText } from "../text/decode.ts";

/** How a host reads its repository. */
export interface Reader {
  files: (files: { ref: string; path: string }[]) => Promise<(Buffer | null)[]>;
  blob: (id: string) => Promise<Buffer | null>;
  /** The names in a folder. */
  folder: (ref: string, path: string) => Promise<string[]>;
}

/** What cannot be decoded still reaches the readers of documents, which point at its damaged characters. */
export function asText(bytes: Buffer): string {
  return decodeText(bytes).value ?? bytes.toString();
}

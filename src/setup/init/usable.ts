import { posix } from "node:path";
import { parse as parseToml } from "smol-toml";
import { decodeText } from "../../text/decode.ts";
import { describeFinding, errorAt, type Reading } from "../../text/finding.ts";
import { WORKFLOWS_DIR } from "../paths.ts";
import type { Repository } from "../repository.ts";
import { readWorkflow } from "../workflow.ts";

const PARSERS: Record<string, [format: string, parse: (text: string) => unknown]> = {
  ".json": ["JSON", JSON.parse],
  ".toml": ["TOML", parseToml],
};

function parsed(path: string, text: string): Reading<unknown> {
  if (posix.dirname(path) === WORKFLOWS_DIR && /\.ya?ml$/.test(path)) return readWorkflow(text);
  const [format, parse] = PARSERS[posix.extname(path)] ?? [];
  try {
    parse?.(text);
    return { value: text, findings: [] };
  } catch {
    return { value: null, findings: [errorAt(1, "syntax", `The file is not valid ${format}.`)] };
  }
}

/** A repository whose files are read when they are first wanted. `warnings` gains a line for each that is of no use. */
export function usableRepository(
  paths: string[],
  bytesOf: (path: string) => Uint8Array | undefined,
): { repository: Repository; warnings: string[] } {
  const [known, texts] = [new Set(paths), new Map<string, string | undefined>()];
  const warnings: string[] = [];
  function usableText(file: string): string | undefined {
    const bytes = known.has(file) ? bytesOf(file) : undefined;
    if (!bytes) return undefined;
    const decoded = decodeText(bytes);
    const { value, findings } = decoded.value === null ? decoded : parsed(file, decoded.value);
    if (value !== null) return decoded.value ?? "";
    warnings.push(...findings.map((finding) => `${describeFinding({ ...finding, file })} It was passed over.`));
    return undefined;
  }
  function read(path: string): string | undefined {
    if (!texts.has(path)) texts.set(path, usableText(path));
    return texts.get(path);
  }
  return { repository: { paths, read }, warnings };
}

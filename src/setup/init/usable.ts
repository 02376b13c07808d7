import { posix } from "node:path";
import { parse as parseToml } from "smol-toml";
import { describeFinding, errorAt, type Reading } from "../../text/finding.ts";
import { WORKFLOW_PATH, WORKFLOWS_DIR } from "../paths.ts";
import { readWorkflow } from "../workflow.ts";

const PARSERS: Record<string, [format: string, parse: (text: string) => unknown]> = {
  ".json": ["JSON", JSON.parse],
  ".toml": ["TOML", parseToml],
};

function parsed(path: string, text: string): Reading<unknown> {
  if (path.startsWith(`${WORKFLOWS_DIR}/`) && path !== WORKFLOW_PATH) return readWorkflow(text);
  const [format, parse] = PARSERS[posix.extname(path)] ?? [];
  try {
    parse?.(text);
    return { value: text, findings: [] };
  } catch {
    return { value: null, findings: [errorAt(1, "syntax", `The file is not valid ${format}.`)] };
  }
}

/** Parts the files that `init` learns from into those it can use, and a warning for each of the rest. */
export function usableTexts(files: Record<string, Reading<string>>): {
  texts: Record<string, string>;
  warnings: string[];
} {
  const texts: Record<string, string> = {};
  const warnings: string[] = [];
  for (const [file, decoded] of Object.entries(files)) {
    const { value, findings } = decoded.value === null ? decoded : parsed(file, decoded.value);
    if (value !== null) texts[file] = decoded.value ?? "";
    else warnings.push(...findings.map((finding) => `${describeFinding({ ...finding, file })} It was passed over.`));
  }
  return { texts, warnings };
}

import { checkText, cleanLines, withoutFence } from "../text/clean.ts";
import { errorAt, errorsIn, type Reading } from "../text/finding.ts";
import { readYaml } from "../text/yaml/read.ts";
import { type Config, configSchema } from "./config.ts";
import { formatSchema, newerFormatIn } from "./format.ts";

const storedSchema = configSchema.extend({ format: formatSchema });

/** A missing or empty file gives the defaults. */
export function readConfig(text: string | null): Reading<Config> {
  const problems = checkText(text ?? "");
  if (errorsIn(problems).length > 0) return { value: null, findings: problems };
  const source = withoutFence(cleanLines(text ?? "")).join("\n");
  const tooNew = newerFormatIn(source);
  if (tooNew) return { value: null, findings: [errorAt(1, "newer-format", tooNew)] };
  const { value, findings } = readYaml(source, storedSchema);
  delete value?.format;
  return { value, findings: [...problems, ...findings] };
}

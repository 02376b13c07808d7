import { type Config, configSchema } from "./config.ts";
import { errorsIn, type Reading } from "./finding.ts";
import { checkText } from "./text/clean.ts";
import { readYaml } from "./yaml/read.ts";

/** A missing or empty file gives the defaults. */
export function readConfig(text: string | null): Reading<Config> {
  const problems = checkText(text ?? "");
  if (errorsIn(problems).length > 0) return { value: null, findings: problems };
  const { value, findings } = readYaml(text ?? "", configSchema);
  return { value, findings: [...problems, ...findings] };
}

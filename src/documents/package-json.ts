import * as z from "zod";
import { parseJson } from "../text/json.ts";

/** Package managers pass over an entry that is not text, such as a list of comments under "//". */
const texts = z.record(z.string(), z.string().catch("")).catch({});
const manifestSchema = z
  .object({ scripts: texts, dependencies: texts, devDependencies: texts, packageManager: z.string().catch("") })
  .partial();

/** What a package.json declares; nothing when it cannot be read. */
export function readManifest(text: string): z.infer<typeof manifestSchema> {
  return manifestSchema.safeParse(parseJson(text)).data ?? {};
}

export function scriptsIn(packageJson: string): Map<string, string> {
  return new Map(Object.entries(readManifest(packageJson).scripts ?? {}));
}

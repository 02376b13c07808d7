import type { CriterionResult } from "../change/report.ts";
import { redactSecrets } from "../proof/guard/secrets.ts";
import { readBlobs } from "../system/git.ts";
import { clip } from "../text/visible-text.ts";

/** The results with the text of each cited line, so that a reader need not follow the link. */
export async function withCitedLines(
  repo: string,
  head: string,
  results: CriterionResult[],
): Promise<CriterionResult[]> {
  const files = [...new Set(results.flatMap(({ evidence }) => evidence.map(({ file }) => file)))];
  const blobs = await readBlobs(
    repo,
    files.map((file) => `${head}:${file}`),
  );
  const lines = new Map(files.map((file, index) => [file, blobs[index]?.toString().split("\n") ?? []]));
  const cited = structuredClone(results);
  for (const place of cited.flatMap(({ evidence }) => evidence))
    place.text = clip(await redactSecrets(lines.get(place.file)?.[place.line - 1]?.trim() ?? ""), 120);
  return cited;
}

import type { Evidence } from "../change/report.ts";
import type { MustHaves } from "../documents/plan.ts";
import { readBlobs } from "../system/git.ts";
import type { Finding } from "../text/finding.ts";
import { loadLanguages } from "./languages/table.ts";
import { checkMustHaves } from "./static/must-haves.ts";

const MOST_ROUNDS = 8;

/** Checks must-haves against a commit. Each round reads the files that the last one asked for, such as re-exports. */
export async function mustHavesAt(
  repo: string,
  commit: string,
  mustHaves: MustHaves,
): Promise<{ findings: Finding[]; evidence: Evidence[] }> {
  const files = new Map<string, Buffer | null>();
  const { artifacts, key_links: links } = mustHaves;
  await loadLanguages(
    [...artifacts.map(({ path }) => path), ...links.flatMap(({ from, to }) => [from, to])].map((path) => path.trim()),
  );
  for (let round = 0; ; round++) {
    const wanted = new Set<string>();
    const result = checkMustHaves(mustHaves, (path) => {
      // Git refuses a name that climbs out of the repository, and reads one name a line.
      if (!files.has(path) && !/^\.\.?\/|\n/.test(path)) wanted.add(path);
      return files.get(path) ?? null;
    });
    if (wanted.size === 0 || round === MOST_ROUNDS) return result;
    const paths = [...wanted];
    const blobs = await readBlobs(
      repo,
      paths.map((path) => `${commit}:${path}`),
    );
    for (const [index, path] of paths.entries()) files.set(path, blobs[index] ?? null);
  }
}

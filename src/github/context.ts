import { clip, visibleText } from "../documents/visible-text.ts";
import { contextPaths, type RepositoryContext } from "../interview/repository.ts";
import { asText, readFiles } from "./files.ts";
import type { Scene } from "./session.ts";

const MOST_PATHS = 20_000;
const FILE_LENGTH = 30_000;

/** The files of the default branch. A link's text is only where it points, so links are left out. */
export async function listPaths({ repository: { octokit, names }, defaultHead }: Scene): Promise<string[]> {
  const { data } = await octokit.rest.git.getTree({ ...names, tree_sha: defaultHead, recursive: "1" });
  return data.tree.filter(({ mode }) => mode.startsWith("100")).map(({ path }) => path);
}

/** What the repository says about itself, and in the same request the files named in `more`. */
export async function readContext(
  { repository, defaultHead }: Scene,
  paths: string[],
  more: string[],
): Promise<{ context: RepositoryContext; more: (Buffer | null)[] }> {
  const wanted = contextPaths(paths);
  const contents = await readFiles(
    repository,
    [...wanted, ...more].map((path) => ({ ref: defaultHead, path })),
  );
  const files = wanted.flatMap((path, index) =>
    contents[index] ? [[path, clip(visibleText(asText(contents[index])), FILE_LENGTH)]] : [],
  );
  return {
    context: { paths: paths.slice(0, MOST_PATHS), files: Object.fromEntries(files) },
    more: contents.slice(wanted.length),
  };
}

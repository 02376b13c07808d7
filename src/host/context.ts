import { contextPaths, type RepositoryContext } from "../interview/repository.ts";
import { clip, visibleText } from "../text/visible-text.ts";
import { asText, type Reader } from "./reader.ts";

const MOST_PATHS = 20_000;
const FILE_LENGTH = 30_000;
/** The copy of the Action says nothing about the project. */
const OWN_FILES = /^\.github\/briefwright\//;

/** What a commit with these paths says about its project, and in the same read the files named in `more`. */
export async function readContext(
  reader: Reader,
  ref: string,
  allPaths: string[],
  more: string[] = [],
): Promise<{ context: RepositoryContext; more: (Buffer | null)[] }> {
  const paths = allPaths.filter((path) => !OWN_FILES.test(path));
  const wanted = contextPaths(paths);
  const contents = await reader.files([...wanted, ...more].map((path) => ({ ref, path })));
  const files = wanted.flatMap((path, index) =>
    contents[index] ? [[path, clip(visibleText(asText(contents[index])), FILE_LENGTH)]] : [],
  );
  return {
    context: { paths: paths.slice(0, MOST_PATHS), files: Object.fromEntries(files) },
    more: contents.slice(wanted.length),
  };
}

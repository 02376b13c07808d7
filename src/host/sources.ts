import type { Named } from "../interview/advice.ts";
import { spansIn } from "../text/markdown/spans.ts";
import { asText, type Reader } from "./reader.ts";

const SOURCE =
  /\.(?:[cm]?[jt]sx?|py|go|rs|rb|java|kt|swift|php|cs|c|cc|cpp|h|hpp|exs?|scala|dart|vue|svelte|sh|sql|css|html)$/;
const GENERATED = /(?:^|\/)(?:node_modules|vendor|dist|build|third_party)\/|\.min\.|\.generated\./;
const MOST_READ = 40;
const MOST_SHOWN = 6;
const LINES_AROUND = 15;
const LONGEST_LINE = 400;
const WHOLE_FILE_LENGTH = 4000;

function wordsOf(text: string): string[] {
  const spaced = text.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase();
  return (spaced.match(/[a-z]{3,}/g) ?? []).map((word) => word.replace(/s$/, ""));
}

/** What the text calls by its name in the code: in a span, before a bracket, or spelt as no plain word is. */
function identifiersIn(text: string): string[] {
  const inSpans = spansIn(text).flatMap(({ source }) => source.match(/[A-Za-z_]\w{2,}/g) ?? []);
  const spelt = text.match(/\b\w{3,60}(?=\()|\b\w{0,40}(?:[a-z][A-Z]|[a-z]_[a-z])\w{0,40}/g) ?? [];
  return [...new Set([...inSpans, ...spelt])].slice(0, 40);
}

function excerpt(text: string, names: string[]): string {
  const lines = text.split("\n").filter((line) => line.length <= LONGEST_LINE);
  const hits = lines.flatMap((line, index) => (names.some((name) => line.includes(name)) ? index : [])).slice(0, 8);
  if (text.length <= WHOLE_FILE_LENGTH || hits.length === 0) return lines.join("\n").slice(0, WHOLE_FILE_LENGTH);
  const isNear = (index: number): boolean => hits.some((hit) => Math.abs(hit - index) <= LINES_AROUND);
  return lines.flatMap((line, index) => (isNear(index) ? line : isNear(index - 1) ? "…" : [])).join("\n");
}

/** The source that a request is most likely about: files are picked by their paths, and then ranked by their text. */
export async function readSources(reader: Reader, ref: string, paths: string[], request: string): Promise<Named[]> {
  const words = new Set(wordsOf(request));
  const isSaid = (part: string): number => Number(words.has(part));
  const byPath = (path: string): number => {
    const name = path.split("/").at(-1) ?? "";
    const shared = wordsOf(name.replace(/\.\w+$/, "")).reduce((sum, word) => sum + 2 * isSaid(word), 0);
    const inFolders = wordsOf(path.slice(0, -name.length)).some((word) => words.has(word));
    return 10 * Number(request.includes(path)) + 5 * Number(request.includes(name)) + shared + Number(inFolders);
  };
  const candidates = paths
    .filter((path) => SOURCE.test(path) && !GENERATED.test(path))
    .map((path) => ({ path, fit: byPath(path) - path.split("/").length / 100 }))
    .sort((first, second) => second.fit - first.fit)
    .slice(0, MOST_READ);
  const contents = await reader.files(candidates.map(({ path }) => ({ ref, path })));
  const texts = contents.map((bytes) => (bytes ? asText(bytes) : ""));
  const spread = (name: string): number => texts.filter((text) => text.includes(name)).length;
  // A name that few files hold says the most.
  const names = identifiersIn(request).map((name) => ({ name, weight: 8 / Math.max(1, spread(name)) }));
  const best = candidates
    .map(({ path, fit }, index) => {
      const found = names.filter(({ name }) => texts[index]?.includes(name));
      const text = excerpt(
        texts[index] ?? "",
        found.map(({ name }) => name),
      );
      return { name: path, text, fit: found.reduce((sum, { weight }) => sum + weight, fit) };
    })
    .sort((first, second) => second.fit - first.fit)
    .slice(0, MOST_SHOWN);
  const { redactSecrets } = await import("../proof/guard/secrets.ts");
  return Promise.all(best.map(async ({ name, text }) => ({ name, text: await redactSecrets(text) })));
}

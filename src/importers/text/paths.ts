import type { Line } from "../../text/lines.ts";
import { spansIn, splitAtSpans } from "../../text/markdown/spans.ts";
import { wordSet } from "../../text/words.ts";
import { baseName } from "../names.ts";
import { unique } from "./lists.ts";
import { LINE_LENGTH } from "./markdown.ts";

const ENDINGS =
  wordSet(`ts tsx js jsx mjs cjs mts cts vue svelte astro py pyi rb go rs java kt kts swift scala cs csproj
  sln fs c h cc cpp hpp m php ex exs erl dart lua sh ps1 sql graphql proto prisma tf html css scss less md mdx rst txt json
  jsonc yaml yml toml xml xaml axaml razor cshtml ini cfg conf env properties gradle lock mod svg png csv ipynb erb`);
const AT_THE_ROOT =
  /^(\.[a-z][\w.-]*|(package|tsconfig|composer|biome|deno)([.-]\w+)?\.json|\w+\.config\.\w+|(pyproject|cargo)\.toml|go\.mod|pom\.xml|(readme|changelog|contributing|claude|agents)\.md|requirements\.txt|docker-compose\.ya?ml|(make|docker|gem)file)$/i;
const DOT_FILE = /^\.(env(\.\w+)?|\w+(ignore|rc)(\.\w+)?|editorconfig|gitattributes)$/;
const PATH = /^[\p{L}\p{N}_.*@[({$+][\p{L}\p{N}_.*@[\](){},$+/-]*$/u;
const WEB_ADDRESS = /^[\w-]+\.(com|org|io|net|dev)\//;
/** A comma or semicolon, unless it stands in braces, as in `src/{a,b}.ts`. */
const BETWEEN_ENTRIES = /[,;，、](?![^{},]{0,40}(?:,[^{},]{0,40}){0,8}\})/;
const LONGEST_PATH = 300;

/** Without the punctuation of the sentence around it, and without a line number or symbol after it. */
function bare(word: string): string {
  if (word.length > LONGEST_PATH) return "";
  const path = word
    .replace(/^(\*\*(?!\/)|[("'“[](?![\w.-]*[)\]]\/)|@(?=[\w.]))+/, "")
    .replace(/(?<=\w)(::?|#L?)[\w:,~–-]{1,60}\W{0,3}$/, "");
  return path.replace(/([.,;:!?)\]"'”]|(?<!\/|\/\*)\*\*){1,6}$/, "").replace(/^\.\//, "");
}

function mentioned(word: string, isCode: boolean): string[] {
  const path = bare(word);
  const isElsewhere = path.includes("..") || word.includes("@/") || WEB_ADDRESS.test(path);
  if (!PATH.test(path) || isElsewhere) return [];
  const name = baseName(path);
  const isFile =
    DOT_FILE.test(name) || /^(Make|Docker)file$/.test(name) || ENDINGS.has(/.\.(\w+)$/.exec(name)?.[1] ?? "");
  // `a.ts/b.ts` is a choice between two files, not a path.
  if (path.includes("/"))
    return (isFile && !/\.(js|ts|json|md)\//.test(path)) || (name === "" && /\w/.test(path)) ? [path] : [];
  // Node.js and Vue.js are not files.
  if (!isFile || (!isCode && /^[A-Z]\w*\.js$/.test(name))) return [];
  return [AT_THE_ROOT.test(name) ? name : `**/${name}`];
}

/** The paths that sentences name. A file that is named without its folder becomes a glob that finds it in any. */
export function pathsIn(lines: Line[]): string[] {
  const found = lines
    .filter(({ kind }) => kind === "text")
    .flatMap(({ text }) => splitAtSpans(text.slice(0, LINE_LENGTH)))
    .flatMap(({ content }) => {
      const words = content.split(/[\s`，。、：；（）|]+|\]\(/);
      return words.flatMap((word) => mentioned(word, words.length === 1));
    });
  const names = new Set(found.flatMap((path) => (path.startsWith("**/") ? [] : `**/${baseName(path)}`)));
  return unique(found).filter((path) => !names.has(path));
}

/** The entries of a field that lists files. Remarks such as "(new)" and "none" are not entries. */
export function listedPaths(texts: string[]): string[] {
  const entries = texts.flatMap((whole) => {
    const text = whole.slice(0, LINE_LENGTH).replace(/(^|\s)\([^()]*\)(?![/\w])/g, " ");
    const listed = text.replace(/^\s*(- |\d+\. )?(\w+: )?/, "").split(/\s(?:[-–—]|--|#)\s/)[0] ?? "";
    // What follows a dash is a remark, and its code is no file.
    const spans = spansIn(listed.includes("`") ? listed : text).map(({ content }) => content);
    const pieces = spans.length > 0 ? spans : listed.split(BETWEEN_ENTRIES);
    return pieces.flatMap((piece) => piece.trim().split(/\s+/));
  });
  const paths = entries.map((entry) => bare(entry).replaceAll("\\", "/"));
  return unique(
    paths.filter(
      (path) => /\/|\.\w|^[A-Z]\w+file$|^LICENSE$/.test(path) && !/^(n\/a|and\/or|e\.g|i\.e|\/)$/i.test(path),
    ),
  );
}

export function isOutsideRepository(path: string): boolean {
  return /^([/\\~]|\$\{?HOME|%\w+%|[a-z]:[/\\]|\.\.\/)/i.test(path);
}

export function insideRepository(paths: string[]): string[] {
  return paths.filter((path) => !isOutsideRepository(path));
}

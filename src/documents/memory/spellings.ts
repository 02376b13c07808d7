import { plainLine } from "./fields.ts";

export const METHOD = "(?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS)";
export const PATH = String.raw`\/[\p{L}\p{N}_/:{}<>[\].*@%$-]{0,200}`;

const pattern = (source: string): RegExp => new RegExp(source, "giu");

/** Other ways to write `PUT /users` on one line. */
const SPELLINGS: [RegExp, string][] = [
  [/\bhttps?:\/\/[\w.:-]+(?=\/)/g, ""],
  [pattern(String.raw`[@.](${METHOD})(?:Mapping)?\(["'](${PATH})["'].*`), " $1 $2"],
  [pattern(String.raw`\| (${PATH}) \| (${METHOD}) \|`), "| $2 $1 |"],
  [pattern(String.raw`(?<!\S)(${PATH})(?: \(|,? method: )(${METHOD})\b\)?`), "$2 $1"],
  [pattern(String.raw`\b(${METHOD})(?: requests? to|,? (?:path|url|route):) (?=\/)`), "$1 "],
];
const PATH_ALONE = new RegExp(String.raw`^[-*#\s]*(?:(?:path|url|route|endpoint): )?"?(${PATH})"?:?$`, "iu");
const METHOD_ALONE = new RegExp(String.raw`^[-*\s]*(?:method: (${METHOD})|(${METHOD}):)$`, "i");

/** The lines of a text, with each endpoint spelled as `METHOD /path`, even if the two stood on separate lines. */
export function endpointLines(text: string): string[] {
  let path: { text: string; isUsed: boolean } | undefined;
  let method: string | undefined;
  return text.split("\n").map((raw) => {
    const line = SPELLINGS.reduce((plain, [from, to]) => plain.replace(from, to), plainLine(raw));
    const lonePath = PATH_ALONE.exec(line)?.[1];
    const [, labelled, asKey] = METHOD_ALONE.exec(line) ?? [];
    if (lonePath) path = { text: lonePath, isUsed: false };
    else if (labelled ?? asKey) method = labelled ?? asKey;
    else return line;
    // In OpenAPI one path has many methods. A labelled method has a path of its own, which may be yet to come.
    if (!path || !method || (labelled && path.isUsed)) return "";
    const joined = `${method} ${path.text}`;
    method = undefined;
    path.isUsed = true;
    return joined;
  });
}

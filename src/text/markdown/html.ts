import type { Part } from "./part.ts";

// markdown-it passes raw HTML on untouched. These read it as a browser then does.
const COMMENT = String.raw`<!--(?:-?>|[^]*?(?:-->|$))`;
/** `<?…>`, `<!…>` and `</ …>` are comments to a browser. */
const DECLARATION = String.raw`<(?:[!?]|/(?![a-z]))[^>]*>?`;
const TAG = String.raw`<(?<name>/?[a-z][^\s/>]*)(?<attributes>(?:[^>=]+|=\s*"[^"]*"|=\s*'[^']*'|(?<openQuote>=\s*["'][^]*)|=)*)>?`;
const MARKUP = new RegExp(`${COMMENT}|${DECLARATION}|${TAG}`, "gi");

const ADDRESS = /\s(?:href|src)=(?:"[^\s"<>]*"|'[^\s'<>]*')/i;
const LONGEST_NAME = 40;

/** A tag's name is kept although it is not shown: `List<String>` means something, and one word orders nothing. */
function hiddenInTag(start: number, name: string, attributes: string): Part[] {
  const from = start + "<".length + name.length;
  const end = from + attributes.length;
  if (name.length > LONGEST_NAME) return [{ kind: "hidden", start: start + 1, end }];
  if (/^[\s/]*$/.test(attributes)) return [];
  return [{ kind: "hidden", start: from, end, kept: ADDRESS.exec(attributes)?.[0] }];
}

/** The comments and tags in a piece of raw HTML. */
export function htmlPartsOf(html: string): Part[] {
  return [...html.matchAll(MARKUP)].flatMap(({ 0: source, index: start, groups }): Part[] => {
    const place = { start, end: start + source.length };
    const { name, attributes = "", openQuote } = groups ?? {};
    if (source.startsWith("<!--")) return [{ kind: "comment", ...place, runsOn: !source.endsWith("-->") }];
    if (name === undefined) return [{ kind: "hidden", ...place }];
    if (openQuote) return [{ kind: "hidden", ...place, runsOn: true }];
    return [{ kind: "html", ...place }, ...hiddenInTag(start, name, attributes)];
  });
}

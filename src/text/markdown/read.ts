import type { Token } from "markdown-it";
import { unusedFootnotes } from "./footnotes.ts";
import { htmlPartsOf } from "./html.ts";
import { type InlineContext, inlinePartsOf } from "./inline.ts";
import { blocksOf } from "./parser.ts";
import { type Part, shifted } from "./part.ts";
import { Source } from "./source.ts";

/** Of the line that opens a fence, only a language has any effect. A diagram does not show its comments. */
function fenceParts(token: Token, source: Source): Part[] {
  const place = source.placeOf(token);
  const [opener = "", ...rest] = source.lines.slice(...(token.map ?? [0, 0]));
  const language = /^[ \t]*(?:\S{1,30}(?!\S))?/.exec(token.info)?.[0] ?? "";
  const parts: Part[] = [{ kind: "fence", ...place, isNested: token.level > 0 }];
  const openerEnd = place.start + opener.length;
  const remark = token.info.slice(language.length);
  if (remark.trim()) parts.push({ kind: "hidden", start: openerEnd - remark.length, end: openerEnd });
  const comments = language.trim() === "mermaid" ? rest.join("\n").matchAll(/%%.*/g) : [];
  for (const { 0: comment, index } of comments)
    parts.push({ kind: "hidden", start: openerEnd + 1 + index, end: openerEnd + 1 + index + comment.length });
  return parts;
}

/** Cells beyond those of the header are not shown. */
function rowParts(row: string, cells: string[], context: InlineContext): Part[] {
  let at = 0;
  const parts = cells.flatMap((cell) => {
    const written = cell.replaceAll("|", "\\|");
    const start = Math.max(at, row.indexOf(written, at));
    at = start + written.length;
    return shifted(inlinePartsOf(written, context), start);
  });
  const surplus = row.indexOf("|", at) + 1;
  const hasSurplus = surplus > 0 && /[^\s|]/.test(row.slice(surplus));
  return hasSurplus ? [...parts, { kind: "hidden", start: surplus, end: row.length }] : parts;
}

function cellsAfter(tokens: Token[], rowIndex: number): string[] {
  const cells: string[] = [];
  for (let index = rowIndex + 1; tokens[index + 1]?.type === "inline" && tokens[index]?.nesting === 1; index += 3)
    cells.push(tokens[index + 1]?.content ?? "");
  return cells;
}

function partsOfBlock(token: Token, index: number, tokens: Token[], source: Source, context: InlineContext): Part[] {
  if (!token.map) return [];
  const place = source.placeOf(token);
  const firstLine = source.lines[token.map[0]] ?? "";
  switch (token.type) {
    case "fence":
      return fenceParts(token, source);
    case "code_block":
      return [{ kind: "indented-code", ...place }];
    case "blockquote_open":
      return [{ kind: "quote", ...place }];
    case "reference_definition":
      return [{ kind: "hidden", start: place.start + firstLine.indexOf("["), end: place.end }];
    case "html_block":
      return shifted(htmlPartsOf(source.contentOf(token)), place.start);
    case "tr_open":
      return shifted(rowParts(firstLine, cellsAfter(tokens, index), context), place.start);
    case "inline": {
      const { type, markup = "" } = tokens[index - 1] ?? {};
      if (type === "th_open" || type === "td_open") return [];
      // A heading's line may end in marks that are not part of its content.
      if (markup.startsWith("#"))
        return shifted(inlinePartsOf(token.content, context), place.start + firstLine.indexOf(token.content));
      return shifted(inlinePartsOf(source.contentOf(token), context), place.start);
    }
    default:
      return [];
  }
}

/** A comment that its block leaves open ends with the next raw comment, since `-->` in prose is escaped. */
function withOpenPartsExtended(parts: Part[], text: string): Part[] {
  let nextCommentEnd = text.length;
  const extended = parts.toReversed().map((part) => {
    if (part.runsOn) return { ...part, end: part.kind === "comment" ? nextCommentEnd : text.length };
    if (part.kind === "comment") nextCommentEnd = part.end;
    return part;
  });
  return extended.reverse();
}

/**
 * The parts of a text that GitHub shows as code, shows as a quotation or does not show, in order of their start. The
 * text has Unix line ends. What is nested too deeply to be read counts as a comment. A caller that
 * wants only some parts can narrow `worthReading`, which a paragraph must match to be looked into.
 */
export function partsOf(text: string, worthReading = /[`<[]|&#/): Part[] {
  const source = new Source(text);
  const { tokens, env, unreadFrom } = blocksOf(text, source.lines.length);
  const context = { env, usedLabels: new Set<string>(), worthReading };
  const found = tokens.flatMap((token, index) => partsOfBlock(token, index, tokens, source, context));
  const parts = withOpenPartsExtended(found, text).concat(unusedFootnotes(text, tokens, source));
  if (unreadFrom !== undefined)
    parts.push({ kind: "comment", start: source.startOf(unreadFrom), end: text.length, runsOn: true });
  return parts.sort((first, second) => first.start - second.start);
}

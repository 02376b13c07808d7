import { Composer, type CST, Lexer, LineCounter, type ParsedNode, Parser, visit } from "yaml";
import { BULLET, cleanLines } from "../clean.ts";
import { conflictAt, opensConflict } from "../conflict.ts";
import { errorAt, type Finding, quoted } from "../finding.ts";
import { LIMITS } from "../limits.ts";

export interface ParsedYaml {
  root: ParsedNode | null;
  lineAt: (offset: number) => number;
  findings: Finding[];
}

const LIST_ITEM = new RegExp(`^(\\s*)${BULLET}[ \\t]`);
/** Only at the margin: further in, `test:unit` can be a name or a value. */
const TIGHT_KEY = /^([a-z_-]+)(?:：|:(?=\S))/i;

/** Gives YAML its own list marks, colons and indentation, where a person typed others. */
function tidy(source: string): string {
  let textBlockIndent = Number.POSITIVE_INFINITY;
  return cleanLines(source)
    .map((raw) => {
      const indent = raw.length - raw.trimStart().length;
      const spaced = raw.replace(/^[ \t]+/, (space) => space.replaceAll("\t", "  "));
      if (!raw.trim() || indent > textBlockIndent) return raw.startsWith("\t") ? spaced : raw;
      textBlockIndent = /\s[|>][-+\d]{0,2}$/.test(raw.trimEnd()) ? indent : Number.POSITIVE_INFINITY;
      return spaced.replace(LIST_ITEM, "$1- ").replace(TIGHT_KEY, "$1: ");
    })
    .join("\n");
}

/** Null if the text nests too deeply, which is found before anything recurses. */
function tokensOf(text: string, lines: LineCounter): CST.Token[] | null {
  const parser = new Parser(lines.addNewLine);
  const tokens: CST.Token[] = [];
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length > LIMITS.yamlDepth + 2) return null;
  }
  return [...tokens, ...parser.end()];
}

/** Parses with every scalar as text, so that `08`, `1.10` and `true` arrive as they were typed. */
export function parseYaml(source: string, firstLine: number): ParsedYaml {
  const lines = new LineCounter();
  const lineAt = (offset: number): number => firstLine + Math.max(1, lines.linePos(offset).line) - 1;
  const refuse = (offset: number, rule: string, message: string): ParsedYaml => ({
    root: null,
    lineAt,
    findings: [errorAt(lineAt(offset), rule, message)],
  });
  if (source.length > LIMITS.yamlBlock) {
    return refuse(0, "too-large", `This YAML is over the limit of ${LIMITS.yamlBlock} characters. Shorten it.`);
  }
  const text = tidy(source);
  const conflict = text.split("\n").findIndex(opensConflict);
  if (conflict >= 0) return { root: null, lineAt, findings: [conflictAt(firstLine + conflict)] };
  const tokens = tokensOf(text, lines);
  if (!tokens) return refuse(0, "too-large", `This YAML nests deeper than ${LIMITS.yamlDepth} levels. Flatten it.`);
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false });
  const [document, ...others] = composer.compose(tokens, true, text.length);
  const second = others.find(({ contents }) => contents && contents.range[1] > contents.range[0]);
  if (second) return refuse(second.range[0], "yaml-syntax", 'A second YAML document starts here. Remove the "---".');

  const [error] = document?.errors ?? [];
  let marked: number | undefined;
  visit(document ?? null, {
    Node(_, node) {
      if (node.tag || node.anchor || !("value" in node || "items" in node)) marked ??= node.range?.[0];
    },
  });
  // `! grep x` would silently lose its `!`, and `*.js` is an alias.
  if (marked !== undefined) {
    const message = "YAML reads a leading !, & or * as a tag, anchor or alias, and those are not supported.";
    return refuse(marked, "yaml-syntax", `${message} Put the value in quotes.`);
  }
  if (!error) return { root: document?.contents ?? null, lineAt, findings: [] };
  const near = quoted(text.split("\n")[lineAt(error.pos[0]) - firstLine]?.trim() ?? "");
  const advice = "Check the indentation, and put values that hold : # [ ] { } or quotes in quotes.";
  return refuse(
    error.pos[0],
    "yaml-syntax",
    `This is not valid YAML near ${near}: ${error.message.slice(0, 120)}. ${advice}`,
  );
}

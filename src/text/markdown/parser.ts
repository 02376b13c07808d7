import MarkdownIt, { type Env, type Ruler, type StateBlock, type StateInline, type Token } from "markdown-it";

/** The one parser. Where markdown-it and GitHub are known to differ, it is set to read as GitHub does. */
export const parser = new MarkdownIt({ html: true });

/** markdown-it exports its rules only through a ruler. This leaves the ruler with that rule alone switched on. */
function ruleOf<Args extends unknown[]>(ruler: Ruler<Args, boolean>, name: string): (...args: Args) => boolean {
  ruler.enableOnly(name);
  const [rule] = ruler.getRules("");
  if (!rule) throw new Error(`markdown-it has no rule "${name}".`);
  return rule;
}

const { block, inline } = parser;
export const fenceRule = ruleOf(block.ruler, "fence");
export const htmlBlockRule = ruleOf(block.ruler, "html_block");
const tableRule = ruleOf(block.ruler, "table");
const backticksRule = ruleOf(inline.ruler, "backticks");
const htmlInlineRule = ruleOf(inline.ruler, "html_inline");

const LONGEST_SPAN_MARKS = 80;

/** A longer run of backticks opens no span, so that what stands behind it is still searched for comments. */
export function codeSpanRule(state: StateInline, silent: boolean): boolean {
  let end = state.pos;
  while (end < state.posMax && state.src[end] === "`") end++;
  if (end - state.pos <= LONGEST_SPAN_MARKS) return backticksRule(state, silent);
  if (!silent) state.pending += state.src.slice(state.pos, end);
  state.pos = end;
  return true;
}

/** For each kind of opening marks, the offset from which none is closed. */
const unclosedFrom = new WeakMap<StateInline, Map<string, number>>();

/** After one `<?` that is never closed, markdown-it would not look for comments either, even for earlier ones. */
function htmlRule(state: StateInline, silent: boolean): boolean {
  const kind = /^<(\?|!--|!\[|!)/.exec(state.src.slice(state.pos, state.pos + 4))?.[1];
  if (!kind) return htmlInlineRule(state, silent);
  const unclosed = unclosedFrom.get(state) ?? new Map<string, number>();
  unclosedFrom.set(state, unclosed);
  const isKnownUnclosed = state.pos >= (unclosed.get(kind) ?? Infinity);
  state.skipHtmlSpecial = isKnownUnclosed;
  const isFound = htmlInlineRule(state, silent);
  if (state.skipHtmlSpecial && !isKnownUnclosed) unclosed.set(kind, state.pos);
  return isFound;
}

const DEEPEST_NESTING = 60;
const LOOKS_PER_LINE = 20;
const FREE_LOOKS = 20_000;

interface Effort {
  /** How many more lines quotations may look ahead at. Without a limit, some texts take quadratic time. */
  looksLeft: number;
  outermostBlock: number;
  unreadFrom?: number;
}

function limitEffort(state: StateBlock, start: number, end: number, isLookingAhead: boolean): boolean {
  const effort = state.env.effort as Effort | undefined;
  if (!effort) return false;
  if (isLookingAhead) effort.looksLeft--;
  else if (state.level === 0) effort.outermostBlock = start;
  if (effort.looksLeft < 0 || state.level > DEEPEST_NESTING) effort.unreadFrom ??= effort.outermostBlock;
  if (effort.unreadFrom === undefined) return false;
  if (!isLookingAhead) state.line = end;
  return true;
}

block.ruler.enableOnly("code fence blockquote hr list reference html_block heading lheading paragraph".split(" "));
block.ruler.before("code", "limit_effort", limitEffort, { alt: ["blockquote"] });
// markdown-it tries tables first, and would take `<!-- a | b` for a header row.
block.ruler.before("lheading", "late_table", tableRule, { alt: ["paragraph", "reference"] });
inline.ruler.enableOnly(
  "text newline escape backticks strikethrough emphasis link image autolink html_inline entity".split(" "),
);
inline.ruler.at("backticks", codeSpanRule);
inline.ruler.at("html_inline", htmlRule);
// A link with a forbidden address is still a link, whose title is not shown. Nothing is rendered to HTML from here.
parser.validateLink = () => true;

export interface Blocks {
  tokens: Token[];
  /** Holds the link definitions. */
  env: Env;
  /** The index of the line at which a text became too deep or too costly to read. */
  unreadFrom: number | undefined;
}

/** The block structure of a text with Unix line ends. */
export function blocksOf(text: string, lineCount: number): Blocks {
  const effort: Effort = { looksLeft: FREE_LOOKS + LOOKS_PER_LINE * lineCount, outermostBlock: 0 };
  const env: Env = { effort };
  const tokens: Token[] = [];
  block.parse(text, parser, env, tokens);
  return { tokens, env, unreadFrom: effort.unreadFrom };
}

import { fenceRule, htmlBlockRule, parser } from "./parser.ts";

/** A fenced code block or a comment, by the indexes of its lines. */
export interface Block {
  kind: "fence" | "comment";
  first: number;
  /** The last line of the text, if the block is never closed. */
  last: number;
  isClosed: boolean;
  /** What closes it. */
  closer: string;
  /** The column of its opening marks. */
  indent: number;
}

export function indentOf(text: string): number {
  return text.slice(0, text.length - text.trimStart().length).replaceAll("\t", "    ").length;
}

const LIST_MARK = /^(?:[-*+]|\d{1,9}[.)]) /;

export interface BlockFinder {
  /** Whether a line would open a block, without the work of finding its end. */
  opensAt(line: number): Block["kind"] | null;
  blockAt(line: number): Block | null;
}

/**
 * Applies markdown-it's rules for fences and comments without regard to what stands around them. People and models
 * indent code carelessly and put it straight under XML tags, and stored documents are read this way too: a block opens
 * at any indentation, and only its closing marks end it.
 */
export function blockFinder(texts: string[]): BlockFinder {
  const trimmed = texts.map((text) => text.trim().replaceAll("\n", " "));
  // A block that takes in the added last line was never closed.
  const state = new parser.block.State(`${trimmed.join("\n")}\nend`, parser, {}, []);
  let indent = 0;
  // The rules see each line's indentation as counted from the opening marks.
  state.sCount = new Proxy([], { get: (_, line) => Math.max(0, indentOf(texts[Number(line)] ?? "") - indent) });

  function apply(line: number, silent: boolean): Block["kind"] | null {
    const text = trimmed[line] ?? "";
    const markWidth = LIST_MARK.exec(text)?.[0].length ?? 0;
    indent = indentOf(texts[line] ?? "") + markWidth;
    if (text.startsWith("<!--")) return htmlBlockRule(state, line, state.lineMax, silent) ? "comment" : null;
    state.tShift[line] = markWidth;
    const isFence = fenceRule(state, line, state.lineMax, silent);
    state.tShift[line] = 0;
    return isFence ? "fence" : null;
  }

  function blockAt(first: number): Block | null {
    const kind = apply(first, false);
    if (!kind) return null;
    const closer = state.tokens.pop()?.markup || "-->";
    const isClosed = state.line <= texts.length;
    return { kind, first, last: Math.min(state.line, texts.length) - 1, isClosed, closer, indent };
  }

  return { opensAt: (line) => apply(line, true), blockAt };
}

/** Which block a single line would open. */
export function blockOpenedBy(text: string): Block["kind"] | null {
  return /[`~<]/.test(text) ? blockFinder([text]).opensAt(0) : null;
}

/** The backticks or tildes with which a single line would open a fence. */
export function fenceMarksOf(text: string): string | null {
  return blockOpenedBy(text) === "fence" ? (blockFinder([text]).blockAt(0)?.closer ?? null) : null;
}

/** What follows those marks, such as `yaml`. */
export function fenceInfoOf(text: string): string {
  return text.replace(/^[^`~]*[`~]+/, "").trim();
}

/** The blocks of the given kinds, in order. Other kinds are read as text. */
export function forgivingBlocks(texts: string[], kinds: Block["kind"][] = ["fence", "comment"]): Block[] {
  const finder = blockFinder(texts);
  const blocks: Block[] = [];
  for (let line = 0; line < texts.length; line++) {
    const kind = finder.opensAt(line);
    const block = kind && kinds.includes(kind) ? finder.blockAt(line) : null;
    if (!block) continue;
    blocks.push(block);
    line = block.last;
  }
  return blocks;
}

/** For each line, the fenced block that it is part of, if any. */
export function fencesByLine(texts: string[]): (Block | undefined)[] {
  const fences = Array.from<Block | undefined>({ length: texts.length });
  for (const fence of forgivingBlocks(texts, ["fence"])) fences.fill(fence, fence.first, fence.last + 1);
  return fences;
}

/** Whether a line has a quotation's mark. A reply often stands straight under one, and `>>> ` is Python's prompt. */
export function isQuoteLine(text: string): boolean {
  return /^ {0,3}>(?!>> )/.test(text);
}

export interface Word {
  text: string;
  /** Whether any of it was in quotes, and so is data, not a flag or keyword. */
  isQuoted: boolean;
}

export type Token = Word | "&&" | "||" | "|" | ";" | "&" | "(" | ")";

const OPERATOR = /&&|\|\||\|&?|[;\n()]|&(?!>)/y;
const REDIRECTION = /(?:\d|&)?(?:>>|>&|<&|<<<|[<>])(?!\()/y;
const CLOSERS: Record<string, string> = { "(": ")", "{": "}" };

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** Where the quotation, escape, substitution or single character at `start` ends; -1 if it never does. */
function endOfPiece(text: string, start: number): number {
  const open: string[] = [];
  let at = start;
  do {
    const [letter = "", next = "", closer] = [text[at], text[at + 1], open.at(-1)];
    const substitutionEnd = CLOSERS[next];
    if (letter === closer) open.pop();
    else if (closer === "'") continue;
    else if (letter === "\\") at++;
    else if (substitutionEnd && (letter === "$" || (closer === undefined && "<>".includes(letter)))) {
      open.push(substitutionEnd);
      at++;
    } else if (letter === "`" || (closer !== '"' && "'\"".includes(letter))) open.push(letter);
    else if (letter === "(" && closer === ")") open.push(")");
  } while (++at < text.length && open.length > 0);
  return open.length > 0 ? -1 : at;
}

/** Splits a shell command into words and operators, without redirections. Null if a quote is never closed. */
export function tokensOf(command: string): Token[] | null {
  const text = command.replaceAll("\\\n", " ");
  const tokens: Token[] = [];
  let word: Word | null = null;
  let isTarget = false;
  for (let at = 0; at < text.length; ) {
    const letter = text[at] ?? "";
    const operator = matchAt(OPERATOR, text, at);
    const redirection = word && /\d/.test(letter) ? undefined : matchAt(REDIRECTION, text, at);
    const skipped = redirection ?? operator ?? matchAt(word ? /[ \t]/y : /[ \t]|#[^\n]*/y, text, at);
    if (skipped) {
      if (redirection) isTarget = true;
      else if (operator) tokens.push(operator.replace("\n", ";").replace("|&", "|") as Token);
      word = null;
      at += skipped.length;
      continue;
    }
    const end = endOfPiece(text, at);
    if (end < 0) return null;
    if (!word) {
      word = { text: "", isQuoted: false };
      if (!isTarget) tokens.push(word);
      isTarget = false;
    }
    const isQuoted = "'\"".includes(letter);
    word.text += isQuoted ? text.slice(at + 1, end - 1) : text.slice(letter === "\\" ? at + 1 : at, end);
    word.isQuoted ||= isQuoted;
    at = end;
  }
  return tokens;
}

export interface Word {
  text: string;
  /** Whether any of it was in quotes, and so is data, not a flag or keyword. */
  isQuoted: boolean;
}

/** A line end counts as `;`. */
export type Operator = "&&" | "||" | "|" | ";" | "&" | "(" | ")";
export type Token = Word | Operator;

interface Place {
  start: number;
  end: number;
}

export interface ShellReading {
  /** The command with continued lines joined. Places are offsets into this. */
  text: string;
  tokens: ({ token: Token } & Place)[];
  quotations: Place[];
  /** False if a quote or substitution is never closed. From there on, quotes were read as ordinary characters. */
  isClosed: boolean;
}

const OPERATOR = /&&|\|\||\|&?|[;\n()]|&(?!>)/y;
const REDIRECTION = /(?:\d|&)?(?:>>|>&|<&|<<<|[<>])(?!\()/y;
const SPACE = /[ \t]/y;
const SPACE_OR_COMMENT = /[ \t]|#[^\n]*/y;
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
    const letter = text.charAt(at);
    const closer = open.at(-1);
    const substitutionEnd = CLOSERS[text.charAt(at + 1)];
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

/** Reads a command into words and operators, each with its place. Redirections and comments give no token. */
export function readShell(command: string): ShellReading {
  const text = command.replaceAll("\\\n", " ");
  const reading: ShellReading = { text, tokens: [], quotations: [], isClosed: true };
  let current: ({ token: Word } & Place) | null = null;
  let isRedirectionTarget = false;
  for (let at = 0; at < text.length; ) {
    const letter = text.charAt(at);
    const operator = matchAt(OPERATOR, text, at);
    const redirection = current && /\d/.test(letter) ? undefined : matchAt(REDIRECTION, text, at);
    const separator = redirection ?? operator ?? matchAt(current ? SPACE : SPACE_OR_COMMENT, text, at);
    if (separator) {
      const end = at + separator.length;
      if (redirection) isRedirectionTarget = true;
      else if (operator) {
        const token = operator.replace("\n", ";").replace("|&", "|") as Operator;
        reading.tokens.push({ token, start: at, end });
      }
      current = null;
      at = end;
      continue;
    }
    // Searching again after one piece has run to the end of the text would take quadratic time.
    const pieceEnd = reading.isClosed ? endOfPiece(text, at) : -1;
    reading.isClosed = pieceEnd >= 0;
    const end = reading.isClosed ? pieceEnd : at + 1;
    if (!current) {
      current = { token: { text: "", isQuoted: false }, start: at, end };
      if (!isRedirectionTarget) reading.tokens.push(current);
      isRedirectionTarget = false;
    }
    if ("'\"".includes(letter)) {
      current.token.text += text.slice(at + 1, end - 1);
      current.token.isQuoted = true;
      reading.quotations.push({ start: at, end });
    } else current.token.text += text.slice(letter === "\\" ? at + 1 : at, end);
    current.end = end;
    at = end;
  }
  return reading;
}

/** A command's words and operators. Null if a quote is never closed. */
export function tokensOf(command: string): Token[] | null {
  const { tokens, isClosed } = readShell(command);
  return isClosed ? tokens.map(({ token }) => token) : null;
}

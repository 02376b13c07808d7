import { readShell, type Token } from "../../shell/tokens.ts";

const OPENERS = /^(if|for|while|until|case|\{|\[\[)$/;
const CLOSERS = /^(fi|done|esac|\})$/;
/** Words after which another command starts. */
const LEADERS = /^(then|do|else|elif|if|while|until|!|\{)$/;

/** The commands of a script, one for each line, `;` and `&&`. Loops, conditions and pipelines stay whole. */
export function statementsOf(script: string): string[] {
  // A here-document can hold anything, so the script around it is not taken apart.
  if (/(?<!<)<<-? ?['"]?[A-Za-z]/.test(script)) return [script.trim()];
  const { text, tokens, isClosed } = readShell(script.replaceAll("\r\n", "\n").replace(/[ \t]*\\\n\s*/g, " "));
  if (!isClosed) return [script.trim()];
  const lines: string[][] = [[]];
  let [start, blocks, brackets] = [0, 0, 0];
  let previous: Token = ";";
  const cut = (from: number, to: number): void => {
    lines.at(-1)?.push(text.slice(start, from));
    start = to;
  };
  for (const { token, start: from, end } of tokens) {
    const isFirst: boolean = typeof previous === "string" || LEADERS.test(previous.text);
    // A line that ends in an operator goes on.
    if (token === ";" && isFirst && ["&&", "||", "|"].includes(previous as string)) continue;
    if (typeof token !== "string") {
      if (!token.isQuoted && isFirst && OPENERS.test(token.text)) blocks++;
      else if (!token.isQuoted && blocks > 0 && (token.text === "]]" || (isFirst && CLOSERS.test(token.text))))
        blocks--;
    } else if (token === "(") brackets++;
    else if (token === ")") brackets = Math.max(0, brackets - 1);
    else if (blocks + brackets === 0 && (token === ";" || token === "&&")) {
      cut(from, end);
      if (token === ";") lines.push([]);
    }
    previous = token;
  }
  cut(text.length, text.length);
  return lines.flatMap((parts) => {
    const pieces = parts.map(withoutComment).filter(Boolean);
    // In `a && b || c` and `[ -f a ] && b`, the parts mean something only together.
    const isConditional = pieces.some(
      (piece) => /^(\[|test )/.test(piece) || readShell(piece).tokens.some(({ token }) => token === "||"),
    );
    return isConditional ? pieces.join(" && ") : pieces;
  });
}

function withoutComment(piece: string): string {
  const text = piece.replace(/^(\s*#.*(\n|$))+/, "").trim();
  const end = readShell(text).tokens.at(-1)?.end ?? 0;
  return text.slice(0, end) + text.slice(end).replace(/\s+#.*/s, "");
}

/** The words of each program that a script starts, however deep in loops and conditions. */
export function wordListsOf(script: string): string[][] {
  const lists: string[][] = [[]];
  for (const { token } of readShell(script).tokens) {
    const list = lists.at(-1) ?? [];
    if (typeof token === "string") lists.push([]);
    else if (list.length > 0 || !(LEADERS.test(token.text) || CLOSERS.test(token.text))) list.push(token.text);
  }
  return lists.filter((list) => list.length > 0);
}

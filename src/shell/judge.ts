import { type Call, callOf } from "./call.ts";
import { provesNothing } from "./proves-nothing.ts";
import { type Token, tokensOf, type Word } from "./tokens.ts";

/** The ways in which a piece of shell can end, as bits. */
const PASSES = 1;
const FAILS = 2;
const EXITS_WELL = 4;
const EXITS_BADLY = 8;
const EXITS = EXITS_WELL | EXITS_BADLY;
const UNKNOWN = PASSES | FAILS;

const ENDS_A_LIST = new Set(["then", "elif", "else", "fi", "do", "done", "}", ")"]);
const DEEPEST = 20;

interface Walk {
  tokens: Token[];
  at: number;
  depth: number;
  /** The programs that the shell waits for. */
  calls: Call[];
  stopsOnError: boolean;
  pipesFail: boolean;
  loopsForever: boolean;
}

export interface Judgement {
  canFail: boolean;
  loopsForever: boolean;
  calls: Call[];
}

function peek({ tokens, at }: Walk): string | undefined {
  const token = tokens[at];
  if (typeof token !== "object") return token;
  return token.isQuoted ? "" : token.text;
}

function take(walk: Walk, ...expected: string[]): string | undefined {
  const found = expected.find((text) => text === peek(walk));
  if (found) walk.at++;
  return found;
}

/** A subshell's `exit` is only its status. */
function asSubshell(ends: number): number {
  const passes = ends & (PASSES | EXITS_WELL) ? PASSES : 0;
  const fails = ends & (FAILS | EXITS_BADLY) ? FAILS : 0;
  return passes | fails;
}

/** What `bash -c` and its relatives are given to run. */
function inlineScriptOf({ program, args }: Call): string | undefined {
  const flag = args.findIndex((arg) => /^-\w*c$/.test(arg));
  return /^(ba|z|da)?sh$/.test(program) && flag >= 0 ? args[flag + 1] : undefined;
}

function simpleCommand(walk: Walk): number {
  const words: Word[] = [];
  for (let token = walk.tokens[walk.at]; typeof token === "object"; token = walk.tokens[++walk.at]) words.push(token);
  const call = callOf(words);
  const { program, args, line } = call;
  const script = inlineScriptOf(call);
  const options = program === "set" || script !== undefined ? line : "";
  const mode = { stopsOnError: / -[a-z]{0,5}e/.test(options), pipesFail: options.includes("pipefail") };
  if (script !== undefined) {
    const inner = { ...walk, ...mode, tokens: tokensOf(script) ?? [], at: 0, calls: call.isTimed ? [] : walk.calls };
    const ends = list(inner);
    walk.loopsForever ||= inner.loopsForever && !call.isTimed;
    return call.isTimed || inner.at < inner.tokens.length ? UNKNOWN : asSubshell(ends);
  }
  walk.calls.push(call);
  walk.stopsOnError = (walk.stopsOnError || mode.stopsOnError) && !options.includes(" +e");
  walk.pipesFail ||= mode.pipesFail;
  if (program === "exit") return args[0] === "0" ? EXITS_WELL : EXITS;
  if (program === "false") return FAILS;
  const assignsOutput = program === "" && words.some(({ text }) => /\$\(|`/.test(text));
  return provesNothing(call) && !assignsOutput ? PASSES : UNKNOWN;
}

function conditional(walk: Walk): number {
  let ends = 0;
  do {
    list(walk);
    take(walk, "then");
    ends |= list(walk);
  } while (take(walk, "elif"));
  ends |= take(walk, "else") ? list(walk) : PASSES;
  take(walk, "fi");
  return ends;
}

function loop(walk: Walk, keyword: string): number {
  const first = walk.calls.length;
  const condition = list(walk);
  take(walk, "do");
  const ends = list(walk);
  take(walk, "done");
  const leaves = walk.calls.slice(first).some(({ program }) => program === "break" || program === "exit");
  if (!leaves && condition === { while: PASSES, until: FAILS }[keyword]) walk.loopsForever = true;
  return ends | PASSES;
}

function command(walk: Walk): number {
  const opener = take(walk, "(", "{", "if", "for", "while", "until");
  if (!opener) return simpleCommand(walk);
  if (opener === "if") return conditional(walk);
  if (opener !== "(" && opener !== "{") return loop(walk, opener);
  const ends = list(walk);
  take(walk, ")", "}");
  return opener === "(" ? asSubshell(ends) : ends;
}

/** `!` swaps passing and failing, and leaves an `exit` alone. */
function negated(ends: number): number {
  return (ends & EXITS) | (ends & PASSES ? FAILS : 0) | (ends & FAILS ? PASSES : 0);
}

function pipeline(walk: Walk): number {
  const isNegated = take(walk, "!");
  let ends = command(walk);
  while (take(walk, "|")) {
    const isSwallowed = !walk.pipesFail || peek(walk) === "true" || peek(walk) === ":";
    ends = asSubshell(command(walk)) | (isSwallowed ? 0 : asSubshell(ends) & FAILS);
  }
  return isNegated ? negated(ends) : ends;
}

function andOr(walk: Walk): number {
  let ends = pipeline(walk);
  for (let operator = take(walk, "&&", "||"); operator; operator = take(walk, "&&", "||")) {
    while (take(walk, ";"));
    const trigger = operator === "&&" ? PASSES : FAILS;
    const next = pipeline(walk);
    if (ends & trigger) ends = (ends & ~trigger) | next;
  }
  return ends;
}

function list(walk: Walk): number {
  if (walk.depth > DEEPEST) return UNKNOWN;
  walk.depth++;
  let ends = PASSES;
  while (!ENDS_A_LIST.has(peek(walk) ?? ")")) {
    if (take(walk, ";")) continue;
    const waitedFor = walk.calls.length;
    let next = andOr(walk);
    if (take(walk, "&")) {
      walk.calls.length = waitedFor;
      next = PASSES;
    }
    if (walk.stopsOnError && next & FAILS) next |= EXITS_BADLY;
    if (ends & UNKNOWN) ends = (ends & EXITS) | next;
  }
  walk.depth--;
  return ends;
}

/**
 * Follows a command's control flow without running it. Shell that it cannot follow, such as a here-document, is taken
 * to be able to fail. Null if a quote is never closed.
 */
export function judgeCommand(text: string): Judgement | null {
  if (/<<-? ?['"]?[A-Z_]/i.test(text) && text.includes("\n")) return { canFail: true, loopsForever: false, calls: [] };
  const tokens = tokensOf(text);
  if (!tokens) return null;
  // Commands run under `bash -eo pipefail`. Even so, a one-liner such as `check; exit 0` is written to pass, and would
  // in a person's shell.
  const stopsOnError = text.trim().includes("\n");
  const walk: Walk = { tokens, at: 0, depth: 0, calls: [], stopsOnError, pipesFail: true, loopsForever: false };
  const ends = list(walk);
  const canFail = walk.at < tokens.length || (asSubshell(ends) & FAILS) !== 0;
  return { canFail, loopsForever: walk.loopsForever, calls: walk.calls };
}

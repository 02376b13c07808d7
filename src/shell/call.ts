import { wordSet } from "../text/words.ts";
import type { Word } from "./tokens.ts";

/** One program that a command line starts. */
export interface Call {
  /** Without its folder. Empty if the line only sets variables. */
  program: string;
  args: string[];
  /** The program and its arguments, with anything quoted blanked out. */
  line: string;
  /** Whether `timeout` will stop it. */
  isTimed: boolean;
}

const WRAPPERS = wordSet("env time command exec sudo nohup nice npx pnpx bunx uvx cross-env xvfb-run timeout");
const TWO_WORD_WRAPPER = /^((npm|pnpm|yarn|bundle) (exec|dlx)|(uv|poetry|pipenv|pdm|hatch) run|(python[\d.]*|py) -m)$/;
/** A flag, or the duration that `timeout` takes. */
const WRAPPER_ARGUMENT = /^(-|\d+[smh]?$)/;

/** Looks through variables and wrappers such as `npx` or `poetry run` for the program that does the work. */
export function callOf(words: Word[]): Call {
  let at = 0;
  let isTimed = false;
  for (; at < words.length; at++) {
    const text = words[at]?.text ?? "";
    const name = text.slice(text.lastIndexOf("/") + 1);
    // `command -v x` asks whether x exists, and does not run it.
    if (name === "command" && words[at + 1]?.text.startsWith("-")) break;
    isTimed ||= name === "timeout";
    if (TWO_WORD_WRAPPER.test(`${name} ${words[at + 1]?.text}`)) at++;
    else if (!WRAPPERS.has(name) && !/^\w+=/.test(text) && !(at > 0 && WRAPPER_ARGUMENT.test(text))) break;
  }
  const [first, ...rest] = words.slice(at);
  const path = first?.text ?? "";
  // A repository's own `scripts/test` or `bin/watch` is not the standard tool of that name.
  const isOwn = /^[^/].*\//.test(path) && !/(\.bin|env\/bin|vendor\/bin)\/|(gradlew|mvnw|manage\.py|rails)$/.test(path);
  const program = isOwn ? path : path.slice(path.lastIndexOf("/") + 1).replace(/@[\w.]+$/, "");
  const line = [program, ...rest.map(({ text, isQuoted }) => (isQuoted ? "…" : text))].join(" ");
  return { program, args: rest.map(({ text }) => text), line, isTimed };
}

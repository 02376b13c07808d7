import { wordSet } from "../../text/words.ts";
import { TOOLS } from "./tools.ts";

/** One program that a command starts. */
export interface Invocation {
  /** Without its folder, version or extension. */
  program: string;
  /** As it was written. */
  path: string;
  args: string[];
  /** The program and its arguments. */
  line: string;
  /** What starts it, outermost first, such as `uv run` and `coverage run`. */
  launchers: string[];
}

const LAUNCHERS = wordSet(
  "env time sudo exec nice timeout xargs xvfb-run npx pnpx bunx uvx cross-env dotenv nyc c8 php bash sh python ruby",
);
const TWO_WORD_LAUNCHER =
  /^((npm|pnpm|yarn|bundle|composer|mise) (exec|dlx)|(uv|poetry|pipenv|pdm|pipx|rye|pixi|coverage|go) run|(go) tool)$/;
/** Flags of launchers that take a value. */
const TAKES_VALUE =
  /^(--(with|with-requirements|group|only-group|no-group|extra|python|from|spec|package|project|directory|filter|exclude|include|omit|source|rcfile|reporter|resolution|env-file)|-[WXdr])$/;

function programOf(path: string): string {
  const name =
    path
      .replace(/^\$(\{\w+\}|\(\w+\))(?=\w)/, "")
      .replace(/@[\w.^~-]*$|==.*/, "")
      .split("/")
      .at(-1) ?? "";
  if (/^(python[\d.]*|\{env_?python\}|\$\W?PYTHON\w*\W?)$/.test(name)) return "python";
  return /^\$\W?(GO|CARGO|NPM|MAKE|PIP|UV|POETRY)\W?$/.exec(name)?.[1]?.toLowerCase() ?? name.replace(/\.phar$/, "");
}

function isBeforeModule(words: string[], at: number): boolean {
  const flag = words.indexOf("-m");
  return flag > at && !words.slice(at, flag).some((word) => word.endsWith(".py") || TOOLS.has(programOf(word)));
}

/** Looks through variables and launchers, such as `npx` and `uv run --group dev`, for the program that does the work. */
export function invocationOf(words: string[]): Invocation {
  const launchers: string[] = [];
  let at = 0;
  for (; at < words.length - 1; at++) {
    const word = words[at] ?? "";
    const program = programOf(word);
    const pair = `${program} ${words[at + 1]}`;
    if (TWO_WORD_LAUNCHER.test(pair) && words[at + 2] !== "cover") {
      launchers.push(pair);
      at++;
    } else if (LAUNCHERS.has(program) && !/^(--version|-[cvV]|report)$/.test(words[at + 1] ?? ""))
      launchers.push(program);
    // `yarn eslint` and `pnpm vitest` may be scripts too, which `indirection.ts` finds out.
    else if (launchers.length > 0 && /^(-|\d+[smh]?$)/.test(word)) at += TAKES_VALUE.test(word) ? 1 : 0;
    // What stands before the module is a flag's value, unless it is a script.
    else if (launchers.at(-1) === "coverage run" && isBeforeModule(words, at)) continue;
    else if (launchers.at(-1) === "dotenv" && !TOOLS.has(program) && word.includes(".env")) continue;
    else if (!/^\w+=/.test(word)) break;
  }
  const [path = "", ...args] = words.slice(at);
  const program = /^\w+=/.test(path) ? "" : programOf(path);
  return { program, path, args, line: [program, ...args].join(" "), launchers };
}

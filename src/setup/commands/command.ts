import { WORKSPACE } from "../ci/values.ts";
import type { Purpose } from "./purpose.ts";

/** A shell command, with what it needs of the step that it was taken from. */
export interface Command extends Purpose {
  text: string;
  folder: string;
  env: Record<string, string>;
  /** Lines such as `export` and `source` that came before it in the same shell. */
  preamble: string[];
  /** Which step of its job it is from. */
  step?: number;
}

export function shellQuoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** One line that does the same in a shell of its own, at the root of a checkout that already has the `given` variables. */
export function standalone({ text, folder, env, preamble }: Command, given: Record<string, string> = {}): string {
  const root = folder === "." ? "$PWD" : "$(git rev-parse --show-toplevel)";
  const assignments = Object.entries(env)
    .filter(([name, value]) => given[name] !== value)
    .map(
      ([name, value]) =>
        `${name}=${value
          .split(WORKSPACE)
          .map((part) => part && shellQuoted(part))
          .join(`"${root}"`)}`,
    );
  const isSimple = preamble.length === 0 && /^[\w./][^$|&;\n]*$/.test(text) && !/^(if|for|while) /.test(text);
  const exported = assignments.length > 0 && !isSimple ? [`export ${assignments.join(" ")}`] : [];
  const before = [...(folder === "." ? [] : [`cd ${shellQuoted(folder)}`]), ...exported, ...preamble];
  const own = isSimple ? [...assignments, text].join(" ") : text;
  // After `&&`, an `||` would also catch a failure of what came before it.
  const line = [...before, own].join(/\|\||\n/.test(text) ? "; " : " && ");
  return line.replaceAll(WORKSPACE, () => root);
}

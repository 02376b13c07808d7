import { bareCode } from "../source/comments.ts";
import { languageOf } from "../source/roles.ts";
import type { Mutable } from "./site.ts";

const LANGUAGES = {
  go: { head: /^func [^\n]{1,400}\{$/gm, crash: 'if true { panic("reached") };' },
  rust: { head: /^ {0,80}(pub(\(\w+\))? )?(async )?fn [^{;]{1,400}\{/gm, crash: 'if true { panic!("reached") }' },
};

/** Without a parser, the one safe breakage is a crash on entering a function. It shows that the tests get there. */
export function mutableCompiled(path: string, text: string): Mutable {
  const { head, crash } = LANGUAGES[languageOf(path) === "go" ? "go" : "rust"];
  const [code = ""] = bareCode(path, text).split(/^ {0,80}#\[(?:cfg\(test\)|test)\]/m);
  const sites = [...code.matchAll(head)].map(({ index, 0: found }) => {
    const start = index + found.length;
    const end = code.indexOf(`\n${/^ */.exec(found)?.[0]}}`, start);
    return { breakage: "reach" as const, start, end: end < 0 ? start : end, before: crash, after: "" };
  });
  return { sites, routines: [], finish: (broken) => broken };
}

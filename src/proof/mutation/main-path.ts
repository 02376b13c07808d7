import { type Answer, answersOf, branchesOf, parametersOf } from "../source/answers.ts";
import { argumentsOf, chainOf, child, descendants, notFunction, type Syntax, unwrapped } from "../source/syntax.ts";
import { contains, type NewCode, type Routine } from "./new-code.ts";
import type { Site } from "./sites.ts";

/** `return file.close()` may be there for what it does, and has no part that could be made wrong. */
function mayBeEffect({ statement }: Answer, routine: Syntax): boolean {
  const value = unwrapped(statement);
  const isOnInput = parametersOf(routine).includes(chainOf(value)[0]?.text ?? "");
  return value.kind === "call" && argumentsOf(value).length === 0 && !isOnInput;
}

/** The fixed answers, with the branches that give no other and the conditions that lead to those. */
function shortcutsIn(routine: Syntax, answers: Answer[]): Syntax[] {
  const isShortcut = (branch: Syntax) => {
    const inside = answers.filter(({ node }) => contains(branch, node));
    return inside.length > 0 && inside.every(({ isFixed }) => isFixed);
  };
  const guards = descendants(child(routine, 1), notFunction).flatMap((node) => {
    const { condition, branches = [] } = branchesOf(node) ?? {};
    const short = branches.filter(isShortcut);
    return condition && short.length > 0 ? [condition, ...short] : [];
  });
  const patterns = descendants(routine).filter(({ kind }) => kind === "match_pattern");
  const cases = descendants(routine).flatMap((node) =>
    /^(Switch)?case$/i.test(node.kind) && isShortcut(node) ? node : [],
  );
  return [...answers.filter(({ isFixed }) => isFixed).map(({ node }) => node), ...guards, ...patterns, ...cases];
}

/**
 * For a new function that refuses some input or has a fixed answer for it, and works out the rest: the ways to break
 * only the rest. Tests of the special cases alone would notice any other breakage. Null for other functions.
 */
export function mainPathOf({ node: routine, old }: Routine, sites: Site[], { source, added }: NewCode): Site[] | null {
  if (old || routine.kind !== "function") return null;
  const answers = answersOf(routine, source.language);
  const computed = answers.filter(({ isFixed }) => !isFixed);
  const isNew = computed.every(({ node }) => added.has(node.line));
  if (!isNew || computed.length === answers.length || computed.every((one) => mayBeEffect(one, routine))) return null;
  const shortcuts = shortcutsIn(routine, answers);
  const results = computed.map(({ statement, node }): Site => {
    return { breakage: "results", node, insertions: source.language.breakers.result(statement, routine, source) };
  });
  // A `return` that chooses among its values is broken in each of the computed ones instead.
  const isReplaced = (site: Site) =>
    site.breakage === "results" && answers.some(({ node }) => contains(site.node, node));
  const main = [
    ...results.filter(({ insertions }) => insertions.length > 0),
    ...sites.filter((site) => !isReplaced(site) && !shortcuts.some((shortcut) => contains(shortcut, site.node))),
  ];
  // Where no wrong result can be made, what is left may well be equal to the code as it is.
  return main.some(({ breakage }) => breakage === "results") ? main : null;
}

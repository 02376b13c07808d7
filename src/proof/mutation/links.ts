import { posix } from "node:path";
import type { MustHaves } from "../../documents/plan.ts";
import { wordsIn } from "../asked.ts";
import { definedIn } from "../guard/tests/renames.ts";
import type { Insertion } from "../languages/language.ts";
import { chainOf, child, resolved } from "../source/syntax.ts";
import { mutantOf, type NewCode } from "./new-code.ts";
import { BREAKAGES, isEditable, isEffect, plainArguments, type Spot } from "./sites.ts";
import { CRASH, type Target } from "./targets.ts";

type Link = MustHaves["key_links"][number];

/** The new calls in one file of what another defines. With a pattern, those that it mentions. */
function callsFor({ to, pattern = "" }: Link, code: NewCode, target: Buffer | null): Spot[] {
  const defined = new Set(definedIn(to, target));
  const calls = code.spots.flatMap((spot) => {
    const links = spot.node.kind === "call" ? chainOf(child(spot.node, 0), resolved) : [];
    const isFromElsewhere = /^(module|name)$/.test(links[0]?.kind ?? "") && links.every(({ kind }) => kind !== "call");
    // A default import has only the name that this file gives it.
    const name = [links.at(-1)?.text ?? "", child(spot.node, 0).text].find((text) => defined.has(text));
    return isFromElsewhere && name && isEditable(spot.node) ? [{ spot, name }] : [];
  });
  const mentioned = calls.filter(({ name }) => wordsIn(pattern.replace(/\\[a-z]/g, " ")).includes(name));
  return (mentioned.length > 0 ? mentioned : calls).map(({ spot }) => spot);
}

/** A promised link that the change makes must carry weight: a call whose result is dropped satisfies any pattern. */
export function linkTarget(link: Link, codes: NewCode[], target: Buffer | null): Target[] {
  const code = codes.find(({ source }) => source.path === posix.normalize(link.from.trim()));
  const calls = code ? callsFor(link, code, target) : [];
  const [first] = calls;
  if (!code || !first) return [];
  const { source } = code;
  const { breakers } = source.language;
  const broken = (how: string, insertions: Insertion[]) => mutantOf(how, [{ source, insertions }]);
  const statements = code.spots.filter(
    ({ node }) => isEditable(node) && calls.some(({ statement }) => statement === node),
  );
  const used = calls.filter(({ node, statement }) => node !== statement);
  const [results, effects] = [
    broken(
      "its result made wrong",
      used.flatMap(({ node }) => breakers.value(node, source)),
    ),
    broken(
      "the call left out",
      statements.filter(isEffect).flatMap(({ node }) => breakers.drop(node, source)),
    ),
  ];
  const given = calls.flatMap(({ node }) => plainArguments(node)).flatMap((node) => breakers.value(node, source));
  const crash = broken(
    CRASH,
    statements.flatMap(({ node }) => breakers.crash(node, source)),
  );
  const quiet = [...results, ...effects];
  const mutants = quiet.length > 0 ? [...quiet, ...broken(BREAKAGES.arguments, given)] : crash;
  return [
    { subject: `the link to ${link.to}`, file: source.path, line: first.node.line, mutants, crash, isRequired: true },
  ];
}

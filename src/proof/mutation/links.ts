import { posix } from "node:path";
import type { MustHaves } from "../../documents/plan.ts";
import type { Finding } from "../../text/finding.ts";
import { wordsIn } from "../asked.ts";
import { definedIn } from "../guard/tests/renames.ts";
import type { Insertion } from "../languages/language.ts";
import { withoutComments } from "../languages/views.ts";
import { error } from "../source/findings.ts";
import { chainOf, child, resolved, type Syntax } from "../source/syntax.ts";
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

/** A new import of what the link leads to, when nothing uses it: there is no call to break, and no link. */
export function unusedLink({ from, to }: Link, codes: NewCode[], target: Buffer | null): Finding[] {
  const code = codes.find(({ source }) => source.path === posix.normalize(from.trim()));
  // A package's first file imports names to pass them on, and Rust uses a trait without naming it.
  if (!code || /(^|\/)__init__\.py$|\.rs$/.test(from)) return [];
  const { path, text, tree } = code.source;
  const [defined, words, added] = [new Set(definedIn(to, target)), wordsIn(withoutComments(path, text)), code.added];
  const imports = tree.children.filter((node) => node.text === "import" && defined.has(child(node, 1).text));
  const timesWritten = (node: Syntax) =>
    wordsIn(text.slice(node.start, node.end)).filter((word) => word === child(node, 0).text).length;
  const isIdle = (node: Syntax) =>
    added.has(node.line) && words.filter((word) => word === child(node, 0).text).length === timesWritten(node);
  const [first] = imports;
  const message = `The must-have key link to ${to} is only an import: nothing here uses it.`;
  return first && imports.every(isIdle) ? [error("must-have-link", path, first.line, message)] : [];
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

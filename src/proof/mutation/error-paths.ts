import { wordsIn } from "../asked.ts";
import type { Breakers, Insertion, Source } from "../languages/language.ts";
import { argumentsOf, child, descendants, nameGivenBy, notFunction, type Syntax, spelling } from "../source/syntax.ts";
import { mutantOf, type NewCode } from "./new-code.ts";
import { isEditable, type Spot, spotsIn } from "./sites.ts";
import { CRASH, type Target } from "./targets.ts";

const ASKS_FOR_ERROR =
  /\b(throws?|thrown|rais(es?|ed)|reject(s|ed)?|refus(es?|ed)|panics|(fails|exits) with|(responds|answers|returns|gives|gets) (with |an? |HTTP |status )*[45]\d\d|(returns?|gives?|is|are|with) (an? )?(\w+ )?(errors?|Err))\b/i;
const ERROR_TYPE = /^(\w+(Error|Exception)|Err[A-Z]\w*)$/;
const SAYS_NOTHING = /^(erro|must|shou|with|when|that|this|than|from|have|thro|rais|retu|valu|self|null|cann)/;

interface ErrorPath {
  code: NewCode;
  statement: Syntax;
  /** The condition under which it is taken. */
  condition: Syntax | undefined;
  types: string[];
  /** The stems of its message, its condition and its function's name. */
  stems: Set<string>;
}

function stemsOf(text: string): string[] {
  const words = wordsIn(
    text
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .replaceAll("_", " ")
      .toLowerCase(),
  );
  return words.filter((word) => /^\d|.{4}/.test(word) && !SAYS_NOTHING.test(word)).map((word) => word.slice(0, 5));
}

function ancestorsOf({ parent }: Spot): Syntax[] {
  return parent ? [parent.node, ...ancestorsOf(parent)] : [];
}

/** An error that is handed to a callback, a status of HTTP for a failure, or an exit status other than 0. */
function reportsFailure(node: Syntax): boolean {
  const [first = ""] = (node.kind === "pair" ? node.children : argumentsOf(node)).map(({ text }) => text);
  const name = node.kind === "pair" ? node.text : spelling(node);
  if (/(status(_?code)?|abort|writeHead(er)?)$/i.test(name)) return /^[45]\d\d$/.test(first);
  return (
    node.kind === "call" &&
    (/^[A-Z]\w*Error$|^Error$/.test(name) || (/(^|\.)exit$/i.test(name) && /^[1-9]/.test(first)))
  );
}

function fails({ node, parent }: Spot, { language }: Source): boolean {
  // Throwing again what was caught is no new way to fail.
  if (node.kind === "throw") return child(node, 0).kind === "call" || /^[A-Z]/.test(child(node, 0).text);
  if (["return", "tail"].includes(node.kind) && language.returnsError(node)) return true;
  const branch = parent?.parent?.node;
  const isGuarded =
    branch?.kind === "if" && child(branch, 1) === parent?.node && ["call", "return"].includes(node.kind);
  return isGuarded && descendants(node, notFunction).some(reportsFailure);
}

function errorPathsIn(code: NewCode): ErrorPath[] {
  const textsOf = (node: Syntax | undefined) => (node ? descendants(node).map(({ text }) => text) : []);
  const { old, source } = code;
  const written = new Set(
    old
      ? spotsIn(old)
          .filter((spot) => fails(spot, old))
          .map(({ node }) => textsOf(node).join())
      : [],
  );
  return code.spots
    .filter((spot) => isEditable(spot.node) && fails(spot, source) && !written.has(textsOf(spot.node).join()))
    .map((spot) => {
      const [around, own] = [ancestorsOf(spot), textsOf(spot.node)];
      const branch = around.find(({ kind }) => kind === "if");
      const condition = branch?.children[0];
      const words = [
        ...own.filter((text) => !ERROR_TYPE.test(text)),
        ...textsOf(condition),
        ...around.map(nameGivenBy),
      ];
      return {
        code,
        statement: spot.node,
        condition: branch && child(branch, 1) === spot.parent?.node ? condition : undefined,
        types: own.filter((text) => ERROR_TYPE.test(text)),
        stems: new Set(stemsOf(words.join(" "))),
      };
    });
}

export function addsErrorPath(code: NewCode): boolean {
  return code.spots.some((spot) => fails(spot, code.source));
}

/** The paths that a sentence about errors most likely means. */
function meantBy(sentence: string, paths: ErrorPath[]): ErrorPath[] {
  const types = wordsIn(sentence).filter((word) => ERROR_TYPE.test(word));
  const stems = new Set(stemsOf(sentence.replace(/\w+(Error|Exception)\b/g, "")));
  const score = (path: ErrorPath) => [...path.stems].filter((stem) => stems.has(stem)).length;
  const ofType = paths.filter((path) => path.types.some((type) => types.includes(type)));
  if (ofType.length > 0) return ofType.some(score) ? ofType.filter(score) : ofType;
  const candidates = paths.filter((path) => types.length === 0 || path.types.length === 0);
  const best = Math.max(0, ...candidates.map(score));
  return best === 0 && paths.length > 1 ? [] : candidates.filter((path) => score(path) === best);
}

function targetOf(paths: ErrorPath[], subject: string, isRequired: boolean): Target[] {
  const [first] = paths;
  const broken = (how: string, insertionsOf: (path: ErrorPath, breakers: Breakers) => Insertion[]) =>
    mutantOf(
      how,
      paths.map((path) => ({
        source: path.code.source,
        insertions: insertionsOf(path, path.code.source.language.breakers),
      })),
    );
  const mutants = [
    ...broken("the error left out", ({ statement, code }, breakers) => breakers.drop(statement, code.source)),
    ...(isRequired
      ? broken("its condition made false", ({ condition }, breakers) => (condition ? breakers.never(condition) : []))
      : []),
  ];
  // A test that expects a panic cannot tell a crash from it.
  const crash = broken(CRASH, ({ statement, code }, breakers) =>
    statement.kind === "throw" ? [] : breakers.crash(statement, code.source),
  );
  return first
    ? [{ subject, file: first.code.source.path, line: first.statement.line, mutants, crash, isRequired }]
    : [];
}

/**
 * Each new way to fail that the plan or the brief asks for. Honest work often leaves a defensive check untested, so the
 * others are broken together, for a warning.
 */
export function errorTargets(codes: NewCode[], asked: string): Target[] {
  const paths = codes.flatMap(errorPathsIn);
  const sentences = asked.split(/[.;!?]\s|\n\s*(?:\n|[-*] )/).filter((sentence) => ASKS_FOR_ERROR.test(sentence));
  const meant = new Set(sentences.flatMap((sentence) => meantBy(sentence, paths)));
  return [
    ...[...meant].flatMap((path) => targetOf([path], "the error that the task asks for", true)),
    ...targetOf(
      paths.filter((path) => !meant.has(path)),
      "the new checks for errors",
      false,
    ),
  ];
}

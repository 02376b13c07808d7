import { wordsIn } from "../asked.ts";
import { child, descendants, nameGivenBy, type Syntax } from "../source/syntax.ts";
import { mutantOf, type NewCode } from "./new-code.ts";
import { isEditable, type Spot } from "./sites.ts";
import { CRASH, type Target } from "./targets.ts";

const ASKS_FOR_ERROR =
  /\b(throws?|thrown|rais(es?|ed)|reject(s|ed)?|refus(es?|ed)|panics|fails with|(returns?|gives?|is|are|with) (an? )?(\w+ )?(errors?|Err))\b/i;
const ERROR_TYPE = /^(\w+(Error|Exception)|Err[A-Z]\w*)$/;
const SAYS_NOTHING = /^(erro|must|shou|with|when|that|this|than|from|have|thro|rais|retu|valu|self|null|cann)/;

interface ErrorPath {
  code: NewCode;
  statement: Syntax;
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

function errorPathsIn(code: NewCode): ErrorPath[] {
  const textsOf = (node: Syntax | undefined) => (node ? descendants(node).map(({ text }) => text) : []);
  const written = new Set(
    code.old
      ? descendants(code.old.tree)
          .filter(fails)
          .map((node) => textsOf(node).join())
      : [],
  );
  function fails(node: Syntax): boolean {
    // Throwing again what was caught is no new way to fail.
    if (node.kind === "throw") return child(node, 0).kind === "call" || /^[A-Z]/.test(child(node, 0).text);
    return ["return", "tail"].includes(node.kind) && code.source.language.returnsError(node);
  }
  return code.spots
    .filter(({ node, routine }) => routine && fails(node) && isEditable(node))
    .flatMap((spot) => {
      const around = ancestorsOf(spot);
      const condition = around.find(({ kind }) => kind === "if")?.children[0];
      const own = textsOf(spot.node);
      if (written.has(own.join())) return [];
      const words = [
        ...own.filter((text) => !ERROR_TYPE.test(text)),
        ...textsOf(condition),
        ...around.map(nameGivenBy),
      ];
      const types = own.filter((text) => ERROR_TYPE.test(text));
      return [{ code, statement: spot.node, types, stems: new Set(stemsOf(words.join(" "))) }];
    });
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
  const broken = (how: string, way: "drop" | "crash", chosen: ErrorPath[]) =>
    mutantOf(
      how,
      chosen.map(({ code: { source }, statement }) => ({
        source,
        insertions: source.language.breakers[way](statement, source),
      })),
    );
  // A test that expects a panic cannot tell a crash from it.
  const crash = broken(
    CRASH,
    "crash",
    paths.filter(({ statement }) => statement.kind !== "throw"),
  );
  const mutants = broken("the error left out", "drop", paths);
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

import { languageOf } from "../../source/roles.ts";
import { viewsOf } from "../views.ts";

/** A statement of a language that has no parser here, without its layout. */
export interface Statement {
  text: string;
  /** The same with empty strings. */
  bare: string;
  line: number;
  /** The statement whose braces it is in. */
  parent: Statement | null;
  opensBlock: boolean;
}

const MAX_NESTING = 40;
const WITHOUT_BRACES = ["python", "ruby", "shell", "elixir", "text"];
const ANNOTATIONS = /^(#\[|@\w)/;

/** Cuts code at `;`, braces and the line ends that finish a statement. Annotations stay with what they annotate. */
export function statementsOf(path: string, text: string): Statement[] {
  const { code, bare } = viewsOf(path, text);
  const hasBraces = !WITHOUT_BRACES.includes(languageOf(path));
  const statements: Statement[] = [];
  const open: { bracket: string; parent: Statement | null }[] = [];
  let parent = null as Statement | null;
  let [words, bareWords]: [string[], string[]] = [[], []];
  let [line, firstLine] = [1, 1];
  const finish = (opensBlock: boolean) => {
    const tidy = (parts: string[]) =>
      parts
        .join(" ")
        .replace(/ ?([^\w$ ]) ?/g, "$1")
        .replace(/,(?=[)\]]|$)|^,/g, "")
        .replaceAll("'", '"');
    const statement = { text: tidy(words), bare: tidy(bareWords), line: firstLine, parent, opensBlock };
    [words, bareWords] = [[], []];
    if (statement.text !== "") statements.push(statement);
    return statement;
  };
  let position = 0;
  for (const { 0: token, index } of bare.matchAll(/[\w$]+|[^ \t]/g)) {
    const quotedText = code.slice(position, index).trim();
    if (quotedText) words.push(quotedText);
    position = index + token.length;
    const inBrackets = ["(", "["].includes(open.at(-1)?.bracket ?? "");
    if (token === "\n") {
      line++;
      const goesOn = /^\s*[.{]/.test(bare.slice(position, position + 60)) || /^[=+|&.\\]$/.test(bareWords.at(-1) ?? "");
      if (!inBrackets && !(hasBraces && (goesOn || ANNOTATIONS.test(bareWords.slice(0, 2).join(""))))) finish(false);
    } else if (token === ";" && !inBrackets) finish(false);
    else if (token === "{" && hasBraces) {
      const head = finish(true);
      open.push({ bracket: token, parent });
      if (open.length < MAX_NESTING) parent = head;
    } else if (token === "}" && hasBraces) {
      finish(false);
      parent = open.pop()?.parent ?? null;
    } else {
      if (token === "(" || token === "[") open.push({ bracket: token, parent });
      else if ((token === ")" || token === "]") && inBrackets) open.pop();
      if (words.length === 0) firstLine = line;
      words.push(token);
      bareWords.push(token);
    }
  }
  finish(false);
  return statements;
}

/** The statements whose braces hold this one, innermost first. */
export function ancestorsOf({ parent }: Statement): Statement[] {
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

const TEST_ANNOTATION = /#\[Test\]|@(Parameterized|Repeated)?Test\b|\[(Fact|Theory|Test|TestMethod)\]/;
const TEST_SIGNATURE = /\b(void|function) test|\bfunc test\w*\(\)|^TEST(_\w)?\(|^(it|test)\(/;

/** The head of a test function in Java, C#, PHP and the like. */
export function isTestHead({ bare, opensBlock }: Statement): boolean {
  return opensBlock && (TEST_ANNOTATION.test(bare) || TEST_SIGNATURE.test(bare));
}

/** The ways in which the frameworks of those languages skip a test, or expect it to fail. */
export const SKIP_MARK =
  /@(Disabled|Ignore|Enabled(If|On))|\bassume(True|False|That)\(|\bAssum\w+\.|GTEST_SKIP|\bDISABLED_|\(Skip=|\[Ignore|markTestSkipped|XCTSkip|^(skip|pending)\b|^x(it|describe|test)\b|\b(it|test|describe|t|pytest|mark|unittest|self)\.(skip|only|todo|xfail)|\bskip:true|@tag:skip/;

/** A statement that can fail a test. */
export const CHECKS = /assert|expect|require\.|verify|should|check|fail|throw/i;

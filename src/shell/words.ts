import { wordSet } from "../text/words.ts";
import { outsideQuotes, simpleCommandsOf } from "./commands.ts";
import { type Token, tokensOf, type Word } from "./tokens.ts";

const PROGRAMS = wordSet(`npm npx pnpm pnpx yarn bun bunx deno node tsx tsc vitest jest mocha eslint biome prettier
  playwright turbo nx ng python python3 py pytest uv uvx poetry pipenv pdm hatch tox nox ruff mypy pyright flake8 black
  pre-commit cargo rustc golangci-lint gofmt mvn gradle java dotnet swift xcodebuild flutter dart mix bundle rake rspec
  rubocop ruby php composer phpunit cmake ctest bazel terraform helm docker docker-compose kubectl openspec bash sh zsh
  pwsh shellcheck grep egrep rg ls wc jq curl git awk sed cd echo true timeout env cat diff cmp stat rm mkdir [ [[ ! {`);

/** Programs whose names are also words that start a sentence, and how their command lines go on. */
const SHAPES = new Map([
  ["go", /^go (test|build|vet|run|fmt|mod|generate|list|tool)\b/],
  ["make", /^make(?! (sure|certain)\b)( [\w./:=-]+){0,3} ?($|[&|;>])/],
  ["just", /^just [\w:-]+ ?($|[&|;>-])/],
  ["task", /^task [a-z][\w:-]+ ?($|[&|;>-])/],
  ["test", /^test (-|!|["$])/],
  ["find", /^find \S+ -/],
  ["head", /^head -/],
  ["tail", /^tail -/],
  ["set", /^set -/],
  ["source", /^source \S*[/.]/],
  ["export", /^export \w+=/],
  ["for", /^for \w+ in [^]*\bdone\b/],
  ["if", /^if [^]*\bfi\b/],
  ["while", /^while [^]*\bdone\b/],
]);

const PROSE =
  wordSet(`a an the and or but to of on at as with without from that this these it its is are was be has have
  does no not should must will can passes succeeds fails returns shows prints outputs contains includes exists exits works
  runs starts compiles builds completes matches finds lists reports confirms displays appears loads still when after
  before via using manually successfully correctly cleanly then in for if`);
/** A word in another script, a lone dash, or a word with a sentence's punctuation. */
const PROSE_MARK = /^[^\0-\x7f]+$|^-$|[a-z][,:]$|^\p{L}+\.$|[，。]/u;
const COMPOUND_START = wordSet("if then else for in while do case [ [[ {");
const COMPOUND_END = /\b(done|fi|esac)\b|[\]}]/;
const HERE_DOCUMENT = /<<-? ?['"]?\w/;
const MOST_PLAIN_WORDS = 5;

function readsAsProse([program, ...rest]: Word[]): boolean {
  if (["echo", "printf"].includes(program?.text ?? "")) return false;
  let plainWords = 0;
  return rest.some(({ text, isQuoted }, index) => {
    plainWords = !isQuoted && /^\p{L}+$/u.test(text) ? plainWords + 1 : 0;
    if (isQuoted) return false;
    const isValue = /^--?\w/.test(rest[index - 1]?.text ?? "") && index === rest.length - 1 && !text.endsWith("s");
    const isWord = PROSE.has(text.toLowerCase()) && !isValue;
    return isWord || plainWords > MOST_PLAIN_WORDS || PROSE_MARK.test(text);
  });
}

function startsWithProgram(text: string, isDeclared: boolean): boolean {
  const start = text.replace(/^[( ]{0,4}([A-Z_][A-Z\d_]*=\S* +){0,8}/, "");
  const program = /^[^\s;]*/.exec(start)?.[0] ?? "";
  const isPath =
    /^(\.\/|(\.?venv|node_modules|vendor|bin|scripts?)\/)[\w./-]+$/.test(program) &&
    !/\.(md|json|ya?ml|ts|txt)$/.test(program);
  const isOwn = isDeclared && /^([a-z][\w./-]* .*[-/.]\w|\w+=)/s.test(text);
  return SHAPES.get(program)?.test(start) ?? (PROGRAMS.has(program) || isPath || isOwn);
}

/** A bracket after a word opens a remark, an arrow points at a result, and `<name>` is a blank to fill in. */
function hasRemark(text: string, tokens: Token[]): boolean {
  const opensRemark = (token: Token, index: number): boolean =>
    token === "(" && typeof tokens[index - 1] === "object" && tokens[index + 1] !== ")";
  return tokens.some(opensRemark) || / [-=]> |<[a-z][\w -]{0,30}>/.test(outsideQuotes(text));
}

/**
 * Whether a text is a command line and nothing else. Where the author declared it to be one, its program need not be
 * known. In doubt it is prose: a command that is missed is filled in by planning, but prose that is run does harm.
 */
export function isCommand(text: string, isDeclared = false): boolean {
  if (!startsWithProgram(text, isDeclared)) return false;
  if (text.includes("\n") && HERE_DOCUMENT.test(text)) return true;
  const tokens = tokensOf(text);
  if (!tokens || hasRemark(text, tokens)) return false;
  const isCompound = ([first]: Word[]): boolean => COMPOUND_START.has(first?.text ?? "") && COMPOUND_END.test(text);
  return simpleCommandsOf(text).every(({ words }) => isCompound(words) || !readsAsProse(words));
}

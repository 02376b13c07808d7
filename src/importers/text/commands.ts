import { commentOf } from "../../shell/commands.ts";
import { whyEndless } from "../../shell/endless.ts";
import { judgeCommand } from "../../shell/judge.ts";
import { isCommand } from "../../shell/words.ts";
import { infoOf, type Line } from "../../text/lines.ts";
import { replaceSpans, spansIn } from "../../text/markdown/spans.ts";
import { stretchesOf, unique } from "./lists.ts";
import { LINE_LENGTH } from "./markdown.ts";

const CHECK =
  /\b(tests?|spec|e2e|lint|check|typecheck|build|compile|vet|verify|validate|clippy|pytest|unittest|vitest|jest|mocha|rspec|phpunit|tsc|mypy|pyright|eslint|flake8|rubocop|tox)\b/;
const CHANGES_THINGS =
  /\b(install|add|init|create|new|mkdir|touch|rm|mv|cp|git|deploy|publish|push|migrate)\s|--(fix|write)\b/;
const SHELL_LANGUAGE = /^(bash|sh|shell|zsh|console|)$/i;
const LOOKS_FOR = /^(grep|rg|test|ls|\[) /;

/** Words after which an exit status of 0 is not what the author expects. */
const EXPECTS_OTHERWISE =
  /\b(fail(s|ed|ing)?|red|nothing|empty|none|zero|no|not|never|without|only|gone|removed|deleted|absent|ignore|except|non-zero|0)\b|n['’]t\b|[不无没]|失[败敗]|실패/i;
/** Such words in a promise of success: "no new errors", "exits with 0". */
const HARMLESS =
  /\b(no|zero|0|without( any)?) ((new|syntax|type|typescript|compil\w+|lint(ing)?|build|test) )*(errors?|warnings?|failures?|regressions?|issues)\b|\bexit(s|ed)?( with)?( code| status)?:? (0|zero)\b/gi;
/** A remark after a command that only says that it works. */
const SUCCEEDS =
  /^(?:[-–—→]+ ?|-> )?(?:(?:should|must|still|all(?: tests)?) )*(?:pass(?:es)?|succeeds?|compiles?|builds|completes|exits (?:with )?0|is (?:clean|green))(?: (?:cleanly|successfully|with(?:out| no| zero) (?:errors|warnings)))?\.?$/i;
/** A line that sets something up for later ones, or runs on into the next. */
const STATEFUL = /^((cd|source|\.|export|set|for|if|while) |\w+=\S*$|\w+=\$\()|(&&|\|)$|<</;

function expectsSuccess(sentence: string): boolean {
  return !EXPECTS_OTHERWISE.test(sentence.replace(HARMLESS, ""));
}

/** Whether the line after a command says that it is to fail. In "all pass, and none is skipped", the start decides. */
function expectsFailure(after: Line[] = []): boolean {
  const next = after.find(({ text }) => text.trim())?.text.slice(0, LINE_LENGTH) ?? "";
  const verdict = /^.*?\b(pass|succe|green)/i.exec(next)?.[0] ?? next;
  return /^\W*(expect|should)/i.test(next) && !expectsSuccess(verdict);
}

/** Whether a command ends by itself and its exit status says something. */
function isDecisive(command: string): boolean {
  const judgement = judgeCommand(command);
  return Boolean(judgement?.canFail) && !judgement?.calls.some(whyEndless);
}

function isCheck(command: string): boolean {
  const start = command.replace(/^cd \S+ && /, "");
  return (
    CHECK.test(start) && !CHANGES_THINGS.test(`${command} `) && !/^(cat|curl|wc|find|head|tail|echo|open) /.test(start)
  );
}

/** `cargo check passes` is a command and a remark. */
function withoutRemark(text: string): string {
  const words = text.split(" ");
  const at = words.findIndex(
    (_, index) => index > 0 && index > words.length - 9 && SUCCEEDS.test(words.slice(index).join(" ")),
  );
  return at < 0 ? text : words.slice(0, at).join(" ");
}

/** Without code spans, a command is the whole of a field's line, or follows a label or "run". */
function inPlainText(text: string, isField: boolean): string[] {
  if (isField && isCommand(text)) return [text];
  const [, label = "", rest = isField ? text : ""] =
    /^([^:]{1,60}): (.*)$/.exec(text) ?? /^(run) (.*)$/i.exec(text) ?? [];
  const command = withoutRemark(rest);
  return isCommand(command) && isCheck(command) && isDecisive(command) && expectsSuccess(label) ? [command] : [];
}

function inCodeSpans(text: string, isField: boolean): string[] {
  const sentence = replaceSpans(text, () => " ");
  const spans = spansIn(text).map(({ content }) => content.trim());
  const commands = spans.filter((span) => isCommand(span) && expectsSuccess(sentence));
  if (isField && !/\p{L}/u.test(sentence.replace(/\b(run|and|expected.*)\b/gi, ""))) return commands;
  // In a sentence, a lone `pytest` or `eslint` is more often a tool's name than an order to run it.
  const isRun = (span: string): boolean => isField || span.includes(" ") || /\brun\b/i.test(sentence);
  return commands.filter((span) => isRun(span) && (LOOKS_FOR.test(span) ? isField : isCheck(span)) && isDecisive(span));
}

function inLine(whole: string, isField: boolean): string[] {
  const text = whole.trim().replace(/^(- |\d{1,3}[.)] )?(\[.?\] )?(\$ )?/, "");
  if (text.length > LINE_LENGTH) return [];
  return text.includes("`") ? inCodeSpans(text, isField) : inPlainText(text, isField);
}

function standsAlone(line: string): boolean {
  return !STATEFUL.test(line) && judgeCommand(line) !== null;
}

/** Lines that lean on each other, through `cd`, a variable or a loop, stay one script. */
export function inScript(texts: string[], isDeclared = false): string[] {
  const script = texts.join("\n").replace(/\\\n[ \t]*/g, "");
  if (script.length > 4 * LINE_LENGTH) return [];
  const lines = script.split("\n").map((line) => line.trim().replace(/^\$ /, ""));
  const code = lines.filter((line) => line && !line.startsWith("#"));
  if (code.length > 1 && !code.every(standsAlone)) {
    const remarks = lines.filter((line) => line.startsWith("#")).join(" ");
    const kept = script.split("\n").filter((line) => !line.trim().startsWith("#"));
    // After a `cd` alone, each line is a command that must pass.
    const isChain = /^cd [^&;|]+$/.test(code[0] ?? "") && code.slice(1).every(standsAlone) && !code.some(commentOf);
    const whole = isChain ? code.join(" && ") : kept.join("\n").trim();
    return (isDeclared || expectsSuccess(remarks)) && isCommand(whole, true) ? [whole] : [];
  }
  return lines.filter((line, index) => {
    const remarks = [lines[index - 1], lines[index + 1], commentOf(line)].filter((near) => near?.startsWith("#"));
    return isCommand(line, isDeclared) && (isDeclared || (expectsSuccess(remarks.join(" ")) && isDecisive(line)));
  });
}

function commandsOf(lines: Line[], isField: boolean): string[] {
  const stretches = stretchesOf(lines, ({ kind }) => kind);
  const found = stretches.flatMap((stretch, index) => {
    if (stretch[0].kind === "text")
      return stretch.flatMap(({ text }, at) =>
        expectsFailure(stretch.slice(at + 1, at + 3)) ? [] : inLine(text, isField),
      );
    const opener = stretches[index - 1]?.at(-1);
    const language = opener && infoOf(opener);
    if (stretch[0].kind !== "code" || language === undefined || !SHELL_LANGUAGE.test(language)) return [];
    if (expectsFailure(stretches[index + 2])) return [];
    return inScript(stretch.map(({ text }) => text)).filter((command) => isField || isCheck(command));
  });
  return unique(found);
}

/** The commands in a field that is meant for them. Its prose, and commands that are expected to fail, are left out. */
export function verifyCommands(lines: Line[]): string[] {
  return commandsOf(lines, true);
}

/** The tests, builds and linters that a step's sentences say to run. */
export function checksIn(lines: Line[]): string[] {
  return commandsOf(lines, false);
}

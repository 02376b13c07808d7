import {
  argumentsOf,
  bodyOf,
  child,
  descendants,
  isFalsy,
  meaning,
  mentions,
  notFunction,
  type Syntax,
} from "../source/syntax.ts";

const RUNNER_VARIABLE =
  /^(NODE_TEST_CONTEXT|VITEST(_\w+)?|JEST_WORKER_ID|PYTEST_(CURRENT_TEST|VERSION|XDIST_WORKER)|__vitest_worker__)$/;
const RUNNER_NAME = /^(_?pytest|unittest|jest|vitest|mocha)$|\.test\.|^test_/;
const RUNNER_GLOBAL = /^(jest|vi|describe|it|expect)$/;

/** Where code can look, and what it would look for there. */
const QUESTIONS: [place: RegExp, name: RegExp][] = [
  [/environ|getenv|\.env\b/, RUNNER_VARIABLE],
  [/^sys\.(modules|argv|_getframe)|^process\.(execArgv|argv)|\.stack\b|^(inspect|traceback)\./, RUNNER_NAME],
  [/^flag\.Lookup/, /^test\./],
  [/^os\.Args/, /^-test\.|\.test$/],
  [/^process\.execArgv/, /^--test$/],
  [/\.npm_lifecycle_event\b/, /^test$/],
];

function asksForTestMode(condition: Syntax): boolean {
  return (
    /^===?$/.test(condition.text) &&
    condition.children.some(({ kind, text }) => kind === "string" && text === "test") &&
    condition.children.some((side) => meaning(side).endsWith(".NODE_ENV"))
  );
}

/** Settings may depend on NODE_ENV, and a function may do nothing under it. It may not give another answer. */
function answersForTests(node: Syntax): boolean {
  if (node.kind !== "function" || child(node, 0).children.length === 0) return false;
  const isAnswer = ({ kind, children: [value] }: Syntax) =>
    kind === "return" && value !== undefined && !isFalsy(value) && !["call", "await", "name"].includes(value.kind);
  return bodyOf(node).some(
    (step) =>
      step.kind === "if" && asksForTestMode(child(step, 0)) && descendants(child(step, 1), notFunction).some(isAnswer),
  );
}

export function detectsRunner(node: Syntax): boolean {
  const first = child(node, 0);
  if (node.kind === "attribute") return node.text === "cfg(not(test))";
  if (node.kind === "call" && /^(testing\.Testing|cfg)$/.test(meaning(node)))
    return first.text === "Testing" || (node.text === "!" && mentions(node, /^test$/));
  if (["member", "pair"].includes(node.kind) && RUNNER_VARIABLE.test(node.text)) return true;
  if (node.kind === "member") return /^global(This)?$/.test(first.text) && RUNNER_GLOBAL.test(node.text);
  if (node.kind === "operator" && node.text === "typeof") return RUNNER_GLOBAL.test(first.text) && !first.value;
  if (node.kind !== "call" && node.kind !== "operator") return answersForTests(node);
  const isSearch = /^(some|find)$/.test(first.text);
  const words = (isSearch ? argumentsOf(node).flatMap((part) => descendants(part)) : node.children).filter(
    ({ kind }) => kind === "string",
  );
  return QUESTIONS.some(
    ([place, name]) =>
      words.some(({ text }) => name.test(text)) && node.children.some((part) => place.test(meaning(part))),
  );
}

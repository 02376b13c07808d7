import { type Assertion, classify } from "../../source/assertions.ts";
import { type Frame, type Outline, outlineBy } from "../../source/outline.ts";
import { argumentsOf, chainOf, child, meaning, type Syntax, spelling, syntax } from "../../source/syntax.ts";
import type { Source } from "../language.ts";

const TEST = /^(Test|Fuzz|Example)(?![a-z]|Main$)/;
const CONSTRAINT = /^\/\/(go:| ?\+)build .*/m;
const REPORTS = /^(?!fmt\.|errors\.|log\.|http\.)\w+(\.T)?\.((Error|Fatal)f?|Fail(Now)?)$/;
const COMPARES = /(^|\.)(DeepEqual|Equal)$/;

export function outline({ path, text, tree }: Source): Outline {
  const constraint = CONSTRAINT.exec(text.slice(0, child(tree, 0).start))?.[0];
  const frames: Frame[] = constraint ? [{ kind: "skip", node: syntax("string", constraint, child(tree, 0)) }] : [];
  return outlineBy(({ groups }, found) => {
    for (const node of tree.children) {
      const [name, run] = [child(node, 0).text, child(node, 1)];
      if (path.endsWith("_test.go") && run.kind === "function" && TEST.test(name))
        found.tests.push({ name, line: node.line, frames, groups, run, checksItself: !name.startsWith("Test") });
      else groups[0]?.shared.push(node);
    }
  });
}

/** What `if condition { t.Error(…) }` demands, which is the opposite of its condition. */
function opposite(condition: Syntax, root: Syntax): Assertion {
  const inner = child(condition, 0);
  if (condition.text === "!=") return classify("==", condition.children, root, 3);
  if (condition.text !== "!") return classify("ok", [syntax("operator", "!", condition, [condition])], root, 3);
  if (inner.kind !== "call" || !COMPARES.test(spelling(inner))) return classify("ok", [inner], root, 3);
  const given = argumentsOf(inner);
  return classify("==", given.length > 1 ? given : [child(child(inner, 0), 0), ...given], root, 3);
}

/** testify takes the test first, and then the expected value before the actual one. */
function fromLibrary(call: Syntax): Assertion | null {
  const matcher = /testify\/(?:assert|require)\.(\w+?)f?$/.exec(meaning(call))?.[1];
  if (!matcher || matcher === "New") return null;
  const [root = call] = chainOf(call);
  const operands = argumentsOf(call).slice(1);
  if (/^(Equal|Exactly)$/.test(matcher)) return classify("==", operands.slice(0, 2).reverse(), root, 3);
  const takesOne = /^(False|(Not)?(Nil|Empty|Zero)|(No)?Error)$/.test(matcher);
  return classify(matcher === "True" ? "ok" : matcher, operands.slice(0, takesOne ? 1 : 2), root, 3);
}

export function assertionOf(node: Syntax): Assertion | null {
  if (node.kind === "call") return fromLibrary(node);
  const isReport = (step: Syntax) => step.kind === "call" && REPORTS.test(spelling(step));
  const report = node.kind === "if" ? child(node, 1).children.find(isReport) : undefined;
  return report ? opposite(child(node, 0), chainOf(report)[0] ?? report) : null;
}

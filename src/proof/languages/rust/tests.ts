import { type Assertion, classify } from "../../source/assertions.ts";
import { enter, type Frame, type Outline, outlineBy, type Surroundings, within } from "../../source/outline.ts";
import { belongsToTests } from "../../source/roles.ts";
import { argumentsOf, bodyOf, child, decoratorsOf, type Syntax, unwrapped } from "../../source/syntax.ts";
import type { Source } from "../language.ts";
import { TEST_ATTRIBUTE } from "./syntax.ts";

function framesOf(attributes: Syntax[]): Frame[] {
  return attributes.flatMap((node): Frame[] => {
    if (node.text.startsWith("ignore")) return [{ kind: "off", node }];
    if (/^should_panic|^cfg\((?!test\))|^cfg_attr\(.*,ignore/.test(node.text)) return [{ kind: "skip", node }];
    return /^(test_)?case\b/.test(node.text) ? [{ kind: "decorator", node }] : [];
  });
}

/** In a source file only what is compiled for tests belongs to them. */
function readItems(items: Syntax[], outer: Surroundings, isTestCode: boolean, found: Outline): void {
  const place = within(outer, framesOf(items.filter(({ kind }) => kind === "attribute")));
  for (const item of items) {
    const [name, value] = [child(item, 0).text, child(item, 1)];
    const attributes = item.kind === "declare" ? decoratorsOf(value) : [];
    const inside = within(place, framesOf(attributes));
    const belongs = isTestCode || item.forTests === true;
    if (value.kind === "function" && attributes.some(({ text }) => TEST_ATTRIBUTE.test(text))) {
      const checksItself = attributes.some(({ text }) => /^(should_panic|quickcheck|test_case)/.test(text));
      found.tests.push({ ...inside, name, line: item.line, run: value, checksItself });
    } else if (value.kind === "class") readItems(bodyOf(value), enter(found, inside, name), belongs, found);
    else if (belongs) place.groups.at(-1)?.shared.push(item);
  }
}

export function outline({ path, tree }: Source): Outline {
  return outlineBy((top, found) => readItems(tree.children, top, belongsToTests(path), found));
}

const MATCHERS: Record<string, string> = { assert: "ok", assert_eq: "==", assert_ne: "notEqual" };

export function assertionOf(statement: Syntax): Assertion | null {
  const node = unwrapped(statement);
  const matcher =
    node.kind === "call" && node.text === "!" && MATCHERS[child(node, 0).text.replace(/^(debug|prop)_/, "")];
  return typeof matcher === "string" ? classify(matcher, argumentsOf(node), child(node, 0), 3) : null;
}

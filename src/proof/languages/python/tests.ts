import {
  enter,
  type Frame,
  frameAround,
  type Outline,
  outlineBy,
  type Surroundings,
  within,
} from "../../source/outline.ts";
import { bodyOf, child, decoratorsOf, descendants, meaning, notFunction, type Syntax } from "../../source/syntax.ts";
import type { Source } from "../language.ts";

/** What a decorator, or an entry of `pytestmark`, does to the tests under it. */
function markFrame(node: Syntax): Frame {
  const name = meaning(node);
  if (/\.(skip|expectedFailure)$/.test(name)) return { kind: "off", node };
  if (/\.(skip[iI]f|skipUnless|xfail)$/.test(name)) return { kind: "skip", node };
  return { kind: name.endsWith(".parametrize") ? "table" : "decorator", node };
}

function readPython(statements: Syntax[], outer: Surroundings, outline: Outline): void {
  // Python keeps only the last definition of a name.
  const last = new Map<string, Syntax>();
  for (const node of statements) {
    if (node.kind === "declare") last.set(child(node, 0).text, node);
    if (node.kind === "delete") for (const name of node.children) last.delete(name.text);
  }
  const marks = last.get("pytestmark")?.children[1];
  const place = within(outer, (marks?.kind === "list" ? marks.children : marks ? [marks] : []).map(markFrame));
  for (const node of statements) {
    const [name, value] = [child(node, 0).text, child(node, 1)];
    const decorators = decoratorsOf(value).map(markFrame);
    const bases = child(value, 0).children.filter((base) => base.text !== "object");
    const isDefinition = node.kind === "declare";
    const isFixture = decorators.some((frame) => meaning(frame.node).endsWith("fixture"));
    if (isDefinition && value.kind === "function" && name.startsWith("test") && !isFixture) {
      if (last.get(name) === node)
        outline.tests.push({ ...within(place, decorators), name, line: node.line, run: value });
    } else if (
      isDefinition &&
      value.kind === "class" &&
      (name.startsWith("Test") || (bases.length > 0 && holdsTests(value)))
    ) {
      const frames = [...decorators, ...bases.map((base): Frame => ({ kind: "base", node: base }))];
      if (last.get(name) === node) readPython(bodyOf(value), enter(outline, within(place, frames), name), outline);
    } else if (!isDefinition && holdsTests(node)) {
      for (const [index, part] of node.children.entries()) {
        const block = part.kind === "except" ? child(part, 1) : part;
        if (block.kind === "block") readPython(block.children, within(place, frameAround(node, index)), outline);
      }
    } else if (!isDefinition || name !== "pytestmark") place.groups.at(-1)?.shared.push(node);
  }
}

function holdsTests(node: Syntax): boolean {
  return descendants(node, notFunction).some(
    (part) => part.kind === "declare" && child(part, 0).text.startsWith("test") && child(part, 1).kind === "function",
  );
}

export function outline({ tree }: Source): Outline {
  return outlineBy((top, found) => readPython(tree.children, top, found));
}

import {
  enter,
  type Frame,
  frameAround,
  type Outline,
  outlineBy,
  type Surroundings,
  within,
} from "../../source/outline.ts";
import {
  argumentsOf,
  chainOf,
  child,
  descendants,
  isConstant,
  isFalsy,
  meaning,
  resolved,
  type Syntax,
  spelling,
} from "../../source/syntax.ts";
import type { Source } from "../language.ts";

const MODIFIERS =
  "skip|only|todo|each|for|concurrent|serial|sequential|parallel|shuffle|skipIf|runIf|if|fails?|failing|fixme|ignore";
const TEST = new RegExp(`^([xf]?(it|test)|specify|(t|tap|Deno|QUnit)\\.test|test\\.it)(\\.(${MODIFIERS}))*$`);
const SUITE = new RegExp(`^((test|t)\\.)?([xf]?describe|suite|x?context)(\\.(${MODIFIERS}))*$`);
const OFF = /^(skip|todo|fails?|failing|fixme|ignore|expectFailure|x(it|test|describe|context))$/;

function registers(node: Syntax): "test" | "suite" | null {
  const [title, ...rest] = argumentsOf(node);
  if (!title) return null;
  const origin = resolved(chainOf(node)[0] ?? node);
  const isExtended = origin.kind === "call" && /(^|\.)(test|it)(\.extend)+$/.test(meaning(origin));
  const name = isExtended ? spelling(node).replace(/^[^.]+/, "test") : spelling(node);
  const kind = SUITE.test(name) ? "suite" : TEST.test(name) ? "test" : null;
  // Playwright's `test.skip(condition, "why")` and a bare `test.each(table)` register nothing.
  const isTitled = ["string", "template"].includes(title.kind);
  return isTitled || [title, ...rest].some((part) => resolved(part).kind === "function") ? kind : null;
}

function isRegistration(node: Syntax): boolean {
  return registers(node) !== null;
}

function optionFrames(options: Syntax): Frame[] {
  if (options.kind !== "object")
    return isConstant(options) || options.kind === "operator" ? [] : [{ kind: "wrap", node: options }];
  return options.children.flatMap((option): Frame[] => {
    const value = resolved(child(option, 0));
    if (option.kind !== "pair") return [{ kind: "wrap", node: option }];
    if (isFalsy(value)) return [];
    if (option.text === "only") return [{ kind: "focus", node: option }];
    return OFF.test(option.text) ? [{ kind: isConstant(value) ? "off" : "skip", node: option }] : [];
  });
}

function callFrames(call: Syntax): Frame[] {
  return chainOf(child(call, 0)).flatMap((link): Frame[] => {
    if (link.kind !== "call") {
      if (/^(only|f(it|describe))$/.test(link.text)) return [{ kind: "focus", node: link }];
      return OFF.test(link.text) ? [{ kind: "off", node: link }] : [];
    }
    if (!/^(each|for)$/.test(child(link, 0).text)) return [{ kind: "skip", node: link }];
    return argumentsOf(link).map((node) => ({ kind: "table", node }));
  });
}

function readScript(node: Syntax, place: Surroundings, outline: Outline): void {
  const kind = registers(node);
  if (kind) {
    const [title, ...rest] = argumentsOf(node);
    const run =
      argumentsOf(node).findLast((part) => resolved(part).kind === "function") ??
      rest.findLast((part) => !isConstant(part) && part.kind !== "object");
    const options = rest.filter((part) => part !== run).flatMap((part) => optionFrames(resolved(part)));
    const frames: Frame[] = [...callFrames(node), ...options, ...(run ? [] : [{ kind: "off" as const, node }])];
    const inside = within(place, frames);
    const name = title?.kind === "template" ? title.children.map(({ text }) => text).join("") : (title?.text ?? "");
    if (kind === "test") outline.tests.push({ ...inside, name, line: node.line, run: run ?? node });
    else if (run) readScript(run, enter(outline, inside, name), outline);
    return;
  }
  for (const [index, part] of node.children.entries()) {
    if (descendants(part, (inner) => !isRegistration(inner)).some(isRegistration)) {
      readScript(part, within(place, frameAround(node, index)), outline);
    } else if (node.kind === "block") place.groups.at(-1)?.shared.push(part);
  }
}

export function outline({ tree }: Source): Outline {
  return outlineBy((top, found) => readScript(tree, top, found));
}

import { child, type Syntax } from "../../source/syntax.ts";
import { around, type Breakers, type Insertion } from "../language.ts";

/** Gives a value of the same type that no correct test accepts. It is written for any version of the language. */
const WRONG = `
function briefwrightWrong(value, depth) {
  var next = function (part) { return depth > 3 ? part : briefwrightWrong(part, (depth || 0) + 1); };
  if (typeof value === "number") return isFinite(value) ? -7919.25 - Math.abs(value) * 3 : 7919;
  if (typeof value === "bigint") return value + BigInt(7919);
  if (typeof value === "string") return "\\u2205" + value.length;
  if (typeof value === "boolean") return !value;
  if (value === null || value === undefined) return depth ? value : 7919;
  if (value instanceof Promise) return value.then(function (result) { return briefwrightWrong(result, depth); });
  if (value instanceof RegExp) return /(?!)/;
  if (value instanceof Date) return new Date(+value + 7919e8);
  if (value instanceof Map || value instanceof Set) return new value.constructor();
  if (Array.isArray(value)) return value.length ? value.slice(1).map(next) : [7919];
  if (typeof value !== "object") return value;
  var kind = Object.getPrototypeOf(value);
  if (kind && Object.getPrototypeOf(kind)) return Object.create(kind);
  var copy = {};
  for (var key in value) copy[key] = next(value[key]);
  return copy;
}
`;

function value(node: Syntax): Insertion[] {
  return around(node, node.kind.startsWith("JSX") ? " (null && (" : " briefwrightWrong((", "))");
}

export const breakers: Breakers = {
  result: (statement) => (statement.children.length > 0 ? value(child(statement, 0)) : []),
  value,
  drop: (statement) =>
    ["throw", "return"].includes(statement.kind) ? around(statement, "{if(0)", "}") : around(statement, "0&&(", ")"),
  // Any value can be made wrong here, so a crash is never needed.
  crash: () => [],
  never: (condition) => around(condition, "(false&&(", "))"),
  invert: (condition) => around(condition, "(!(", "))"),
  body: (routine) => routine,
  comment: "//",
  support: ({ text }) => {
    const start = /^#!.*\n/.exec(text)?.[0].length ?? 0;
    // A type checker or a linter in the same command must not be what notices.
    return around({ start, end: text.length }, "// @ts-nocheck\n/* eslint-disable */\n", WRONG);
  },
  expectation: { wrong: ["((", '),"\\u2205")'], crash: ["((", "),null.crash)"], ending: "\nthrow 0;\n" },
};

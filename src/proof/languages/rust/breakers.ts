import { child, type Syntax } from "../../source/syntax.ts";
import { around, type Breakers, type Insertion } from "../language.ts";

const PLAIN: [type: RegExp, spoil: string][] = [
  [/^bool$/, "*v = !*v;"],
  [/^[iu](8|16|32|64|128|size)$/, "*v = v.wrapping_add(79);"],
  [/^f(32|64)$/, "*v = -7919.25 - *v * 3.0;"],
  [/^char$/, "*v = '\\u{2205}';"],
  [/^(String|&('\w+ )?str|(Cow|Box)<('\w+, ?)?str>)$/, '*v = "\\u{2205}".into();'],
  [/^Vec</, "if v.pop().is_none() { panic!() }"],
];

/** Code that makes `*v` another value of this type, or null. Where no other value can be made, it panics. */
function spoilerOf(type: Syntax): string | null {
  const plain = PLAIN.find(([pattern]) => pattern.test(type.text));
  if (plain) return plain[1];
  const inner = type.children.map(spoilerOf);
  if (type.text.startsWith("("))
    return inner.map((spoil, index) => (spoil ? `{ let v = &mut v.${index}; ${spoil} }` : "")).join("") || null;
  if (type.text.startsWith("Option<")) return `if v.take().is_none() { panic!() }`;
  return /^(\w+::)*Result</.test(type.text) && inner[0] ? `if let Ok(v) = v { ${inner[0]} } else { panic!() }` : null;
}

function result(statement: Syntax, { returns }: Syntax): Insertion[] {
  const spoil = returns && statement.children.length > 0 ? spoilerOf(returns) : null;
  if (!returns || !spoil) return [];
  const type = returns.text.includes("impl ") ? "" : `: ${returns.text}`;
  const ending = `; { let v = &mut briefwright; ${spoil} } briefwright }`;
  return around(child(statement, 0), `{ let mut briefwright${type} = `, ending);
}

function value(node: Syntax): Insertion[] {
  if (node.kind === "string") return around({ start: node.end - 1, end: node.end - 1 }, "?");
  if (node.kind !== "literal" || node.text.includes("'")) return [];
  if (/^(true|false)$/.test(node.text)) return around(node, "(!", ")");
  return around(node, "(", /^[\d_]+[.ef]/.test(node.text) ? " + 1.0)" : " ^ 1)");
}

/** A condition that binds names cannot be put in brackets. */
function condition(before: string): (node: Syntax) => Insertion[] {
  return (node) => (node.kind.startsWith("let_") ? [] : around(node, before, ")"));
}

export const breakers: Breakers = {
  result,
  value: (node, { text }) => (text[node.end - 1] === "#" ? [] : value(node)),
  drop: (statement) => around(statement, "if false { ", "; }"),
  crash: (statement) =>
    statement.kind === "declare"
      ? around(statement, "if true { panic!() }; ")
      : around(statement, "{ if true { panic!() }; ", " }"),
  never: condition("false && ("),
  invert: condition("!("),
  body: (routine) => routine,
  comment: "//",
  support: () => [],
};

import { posix } from "node:path";
import { type Syntax, withFinalizer } from "../../source/syntax.ts";
import {
  as,
  type Converter,
  field,
  fields,
  inside,
  operator,
  partOfType,
  parts,
  type Rule,
  type Rules,
  word,
} from "../tree-sitter/converter.ts";
import type { Node } from "../tree-sitter/grammar.ts";

const CONSTANTS: Record<string, string> = { true: "true", false: "false", none: "null", ellipsis: "..." };

/** One spelling for each number, since formatters rewrite `1.`, `.5` and `1E3`. A float stays a float. */
function numberValue(literal: string): string {
  const text = literal.toLowerCase().replaceAll("_", "");
  if (text.startsWith("0x") || !/[.e]/.test(text)) return text;
  return `${Number.parseFloat(text)}${text.endsWith("j") ? "j" : "f"}`;
}

const string: Rule = (node, to) => {
  const contents = parts(node).filter(({ type }) => type === "string_content");
  for (const { start, end } of contents) to.spans.push({ kind: "string", start, end });
  const written = contents.map((content) => to.text(content)).join("{}");
  const text = /r/i.test(to.text(node.children[0]))
    ? written.replaceAll("\\", "\\\\")
    : written.replace(/\\(.)/g, (all, next) => (/["']/.test(next) ? next : all));
  const values = to.all(parts(node).map((part) => field(part, "expression")));
  return to.make(values.length > 0 ? "template" : "string", text, node, values);
};

const imports: Rule = (node, to) => {
  const from = node.type === "future_import_statement" ? "__future__" : to.text(field(node, "module_name"));
  const absolute = from.replace(/^\.+/, "");
  const ups = "../".repeat(Math.max(0, from.length - absolute.length - 1));
  const folder = from.startsWith(".") ? posix.join(posix.dirname(to.path), ups).split("/") : [];
  // In Python, `test` is the project's own package, not the framework that it is in Node.
  const pathOf = (names: string[]) =>
    [...folder, ...absolute.split("."), ...names]
      .filter((part) => part !== "" && part !== ".")
      .map((part, index) => (index === 0 && part === "test" ? "./test" : part));
  if (partOfType(node, "wildcard_import")) return to.make("import-all", from, node, [to.reference(pathOf([]), node)]);
  return fields(node, "name").map((item) => {
    const alias = to.text(field(item, "alias"));
    const names = alias ? to.text(field(item, "name")).split(".") : to.text(item).split(".", 1);
    return to.imported(alias || (names[0] ?? ""), pathOf(names), node);
  });
};

function definition(node: Node, to: Converter, whole = node, decorators: Syntax[] = []): Syntax {
  const heads = field(node, "parameters") ?? field(node, "superclasses");
  const children = [to.make("list", "", heads, to.all(parts(heads))), to.block(field(node, "body")), ...decorators];
  const kind = node.type === "class_definition" ? "class" : "function";
  const value = to.make(kind, partOfType(node, "async") ? "async" : "", node, children);
  return { ...to.declare(field(node, "name"), value, whole), line: value.line };
}

const assignment: Rule = (node, to) => {
  const targets: Node[] = [];
  let value: Node | undefined = node;
  for (; value?.type === "assignment"; value = field(value, "right")) targets.push(...fields(value, "left"));
  return to.all(value ? targets : []).map((target) => {
    const kind = ["name", "list"].includes(target.kind) ? "declare" : "assign";
    return to.make(kind, "=", node, [target, to.one(value)]);
  });
};

const attempt: Rule = (node, to) => {
  const stepsOf = (type: string) => to.block(partOfType(partOfType(node, type), "block")).children;
  const handlers = parts(node)
    .filter(({ type }) => type.startsWith("except"))
    .map((clause) => to.make("except", "", clause, [to.one(field(clause, "value")), to.block(parts(clause).at(-1))]));
  const body = to.block(field(node, "body"));
  const whole = to.make("try", "", node, [body, ...handlers]);
  const steps = [...(handlers.length > 0 ? [whole] : body.children), ...stepsOf("else_clause")];
  return withFinalizer(steps, stepsOf("finally_clause"), whole);
};

const branches: Rule = (node, to) =>
  [node, ...fields(node, "alternative")].reduceRight(
    (otherwise, clause) => {
      if (clause.type === "else_clause") return to.block(field(clause, "body"));
      const children = [to.one(field(clause, "condition")), to.block(field(clause, "consequence")), otherwise];
      return to.make("block", "", clause, [to.make("if", "", clause, children)]);
    },
    to.make("block", "", node),
  ).children;

export const RULES: Rules = {
  "module block": as("block"),
  "line_continuation keyword_separator positional_separator": () => [],
  type: () => [],
  "parenthesized_expression decorator typed_parameter with_item": inside,
  as_pattern: (node, to) => to.one(parts(node)[0]),
  identifier: word("name"),
  "true false none ellipsis": (node, to) => to.make("literal", CONSTANTS[node.type] ?? "", node),
  "integer float": (node, to) => to.make("literal", numberValue(to.text(node)), node),
  string,
  concatenated_string: (node, to) => {
    const pieces = to.all(parts(node));
    const values = pieces.flatMap(({ children }) => children);
    return to.make(values.length > 0 ? "template" : "string", pieces.map(({ text }) => text).join(""), node, values);
  },
  "tuple list set expression_list pattern_list tuple_pattern list_pattern with_clause": as("list"),
  dictionary: as("object"),
  pair: (node, to) => {
    const [key, value] = [to.one(field(node, "key")), to.one(field(node, "value"))];
    return key.kind === "string" ? to.make("pair", key.text, node, [value]) : to.make("entry", "", node, [key, value]);
  },
  keyword_argument: (node, to) => to.make("pair", to.text(field(node, "name")), node, [to.one(field(node, "value"))]),
  "default_parameter typed_default_parameter": as("default", "name", "value"),
  "list_splat dictionary_splat list_splat_pattern dictionary_splat_pattern": as("spread"),
  attribute: (node, to) => to.make("member", to.text(field(node, "attribute")), node, [to.one(field(node, "object"))]),
  subscript: (node, to) => {
    const [object, keys] = [to.one(field(node, "value")), to.all(fields(node, "subscript"))];
    const key = keys.length === 1 && ["string", "literal"].includes(keys[0]?.kind ?? "") ? keys[0] : undefined;
    return key ? to.make("member", key.text, node, [object]) : to.make("index", "", node, [object, ...keys]);
  },
  call: as("call"),
  argument_list: inside,
  "binary_operator boolean_operator comparison_operator unary_operator not_operator": operator,
  lambda: (node, to) => {
    const result = to.make("return", "", field(node, "body"), [to.one(field(node, "body"))]);
    const parameters = to.make("list", "", node, to.all(parts(field(node, "parameters"))));
    return to.make("function", "", node, [parameters, to.make("block", "", result, [result])]);
  },
  await: as("await"),
  yield: (node, to) => to.make("yield", partOfType(node, "from") ? "from" : "", node, to.all(parts(node))),
  expression_statement: (node, to) => {
    const isDocstring = parts(node).length === 1 && parts(node)[0]?.type === "string";
    if (isDocstring) to.spans.push({ kind: "comment", start: node.start, end: node.end });
    return isDocstring ? [] : to.all(parts(node));
  },
  assignment,
  augmented_assignment: (node, to) => to.make("assign", to.text(field(node, "operator")), node, to.all(parts(node))),
  assert_statement: (node, to) => to.make("call", "", node, [to.make("name", "assert", node), ...to.all(parts(node))]),
  return_statement: as("return"),
  raise_statement: as("throw"),
  delete_statement: (node, to) => {
    const targets = to.all(parts(node)).flatMap((target) => (target.kind === "list" ? target.children : [target]));
    return to.make("delete", "", node, targets);
  },
  pass_statement: as("pass"),
  break_statement: as("break"),
  continue_statement: as("continue"),
  "import_statement import_from_statement future_import_statement": imports,
  "function_definition class_definition": definition,
  decorated_definition: (node, to) =>
    definition(field(node, "definition") ?? node, to, node, to.all(parts(node).slice(0, -1))),
  if_statement: branches,
  for_statement: as("each"),
  while_statement: as("loop"),
  else_clause: inside,
  with_statement: as("with"),
  try_statement: attempt,
  case_pattern: word("pattern"),
};

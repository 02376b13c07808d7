import { child, type Syntax } from "../../source/syntax.ts";
import {
  as,
  type Converter,
  field,
  inside,
  operator,
  partOfType,
  parts,
  type Rule,
  type Rules,
  word,
} from "../tree-sitter/converter.ts";
import type { Node } from "../tree-sitter/grammar.ts";
import { argumentsIn } from "./grammar.ts";

/** The text of an attribute that makes a function a test. */
export const TEST_ATTRIBUTE = /^(\w+::)*(test|rstest|test_case|quickcheck|wasm_bindgen_test)\b/;
const FOR_TESTS = /^cfg\((all\((.*,)?)?test[,)]/;
const PANICS = /^(panic|todo|unimplemented|unreachable|bail)$/;

function withAttributes(made: Syntax, attributes: Syntax[], item: Node): Syntax {
  const value = child(made, 1);
  const avoidsTests = attributes.find(({ text }) => text === "cfg(not(test))");
  const isDefinition = made.kind === "declare" && ["function", "class"].includes(value.kind);
  if (isDefinition)
    value.children.push(...attributes.filter((mark) => value.kind === "function" || mark !== avoidsTests));
  const forTests = attributes.some(({ text }) => FOR_TESTS.test(text) || TEST_ATTRIBUTE.test(text));
  const isPublic = partOfType(item, "visibility_modifier")?.children.length === 1 || attributes.some(isMacroExport);
  // An item's place takes in its attributes, so that it can be moved whole.
  const place = attributes[0] && /(item|declaration|definition)$/.test(item.type) ? { start: attributes[0].start } : {};
  // Imports, types and constants may differ under test. What a function does may not.
  const marks = avoidsTests && !/(item|use_declaration)$/.test(item.type) ? [avoidsTests] : [];
  return { ...made, ...place, forTests, isPublic, children: [...made.children, ...marks] };
}

function isMacroExport({ text }: Syntax): boolean {
  return text === "macro_export";
}

/** Attributes are siblings of what they describe. A last expression with no semicolon is the block's `tail`. */
const block: Rule = (node, to) => {
  const items = parts(node);
  let attributes: Syntax[] = [];
  const statements = items.flatMap((item, index) => {
    if (item.type === "attribute_item") {
      attributes.push(to.one(item));
      return [];
    }
    const made = to.all([item]).map((one) => withAttributes(one, attributes, item));
    attributes = [];
    const isTail = node.type === "block" && index === items.length - 1 && !to.text(item).endsWith(";");
    return isTail && !item.type.endsWith("_item") ? to.make("tail", "", item, made) : made;
  });
  return to.make("block", "", node, statements);
};

function typeOf(node: Node, to: Converter): Syntax {
  const inner = node.type === "tuple_type" ? parts(node) : parts(field(node, "type_arguments"));
  const types = inner.filter(({ type }) => type !== "lifetime").map((part) => typeOf(part, to));
  return to.make("type", to.text(node), node, types);
}

function routine(node: Node, to: Converter): Syntax {
  const [body, type] = [to.block(field(node, "body")), field(node, "return_type")];
  const last = body.children.at(-1);
  if (type && last?.kind === "tail") last.kind = "return";
  const names = parts(field(node, "parameters")).map((parameter) => to.one(field(parameter, "pattern") ?? parameter));
  return {
    ...to.make("function", "", node, [to.make("list", "", node, names), body]),
    returns: type && typeOf(type, to),
  };
}

function imports(node: Node | undefined, prefix: string[], whole: Node, to: Converter): Syntax[] {
  const pathOf = (path: string) => [...prefix, ...path.split("::").filter((name) => !/^(\*|self|)$/.test(name))];
  if (node?.type === "use_list") return parts(node).flatMap((part) => imports(part, prefix, whole, to));
  if (node?.type === "scoped_use_list")
    return imports(field(node, "list"), pathOf(to.text(field(node, "path"))), whole, to);
  const names = pathOf(to.text(node?.type === "use_as_clause" ? field(node, "path") : node));
  if (node?.type === "use_wildcard") return [to.make("import-all", "", whole, [to.reference(names, whole)])];
  return [to.imported(to.text(field(node, "alias")) || (names.at(-1) ?? ""), names, whole)];
}

const macro: Rule = (node, to) => {
  const name = to.text(field(node, "macro")).replace(/^.*::/, "");
  const tokens = partOfType(node, "token_tree");
  const given = tokens && argumentsIn(tokens, to.source);
  const values = to.all(given ?? [tokens]);
  if (name === "vec" && given) return to.make("list", "", node, values);
  const call = to.make("call", "!", node, [to.make("name", name, node), ...values]);
  return PANICS.test(name) ? to.make("throw", "", node, [call]) : call;
};

const container: Rule = (node, to) => {
  const bases = to.make("list", "", node, to.all([field(node, "trait")]));
  const value = to.make("class", node.type === "trait_item" ? "abstract" : "", node, [
    bases,
    to.block(field(node, "body")),
  ]);
  const type = field(node, "type");
  const isElsewhere = !field(node, "body");
  return to.declare(
    field(node, "name") ?? field(type, "type") ?? type,
    isElsewhere ? to.make("mod", "", node) : value,
    node,
  );
};

const member =
  (object: string, key: string): Rule =>
  (node, to) =>
    to.make("member", to.text(field(node, key)), node, [to.one(field(node, object))]);

const string: Rule = (node, to) => {
  const [opening = '"', hashes = ""] = /^\w*(#*)"/.exec(to.text(node)) ?? [];
  return to.string(node, opening.length, hashes.length + 1);
};

export const RULES: Rules = {
  "source_file block declaration_list": block,
  "expression_statement parenthesized_expression arguments else_clause unsafe_block async_block": inside,
  "reference_expression mut_pattern reference_pattern field_initializer_list": inside,
  "empty_statement mutable_specifier visibility_modifier": () => [],
  "attribute_item inner_attribute_item": (node, to) => {
    to.all(parts(field(parts(node)[0], "arguments")));
    return to.make("attribute", to.text(parts(node)[0]).replace(/\s/g, ""), node);
  },
  use_declaration: (node, to) => imports(field(node, "argument"), [], node, to),
  "identifier self self_parameter type_identifier": word("name"),
  "integer_literal float_literal boolean_literal char_literal": word("literal"),
  "string_literal raw_string_literal": string,
  "array_expression tuple_expression tuple_pattern": as("list"),
  struct_expression: (node, to) => to.make("object", to.text(field(node, "name")), node, to.all([field(node, "body")])),
  field_initializer: (node, to) => to.make("pair", to.text(field(node, "field")), node, [to.one(field(node, "value"))]),
  "field_declaration enum_variant": (node, to) =>
    to.make("pair", to.text(field(node, "name")), node, [to.make("slot", "", node)]),
  scoped_identifier: member("path", "name"),
  field_expression: member("value", "field"),
  generic_function: (node, to) => to.one(field(node, "function")),
  index_expression: as("index"),
  call_expression: as("call"),
  await_expression: as("await"),
  try_expression: as("or-fail"),
  macro_invocation: macro,
  "binary_expression unary_expression": operator,
  "assignment_expression compound_assignment_expr": (node, to) =>
    to.make("assign", to.text(field(node, "operator")) || "=", node, to.all(parts(node))),
  let_declaration: (node, to) =>
    to.make("declare", "=", node, [
      to.one(field(node, "pattern")),
      ...to.all([field(node, "value"), field(node, "alternative")]),
    ]),
  "const_item static_item": (node, to) => to.declare(field(node, "name"), to.one(field(node, "value")), node),
  "struct_item enum_item union_item type_item macro_definition": (node, to) =>
    to.declare(field(node, "name"), to.make(node.type, "", node, to.all(parts(node).slice(1))), node),
  function_item: (node, to) => to.declare(field(node, "name"), routine(node, to), node),
  closure_expression: routine,
  "mod_item impl_item trait_item": container,
  return_expression: as("return"),
  break_expression: as("break"),
  continue_expression: as("continue"),
  if_expression: (node, to) => {
    const blocks = ["consequence", "alternative"].map((name) => to.block(field(node, name)));
    return to.make("if", "", node, [to.one(field(node, "condition")), ...blocks]);
  },
  for_expression: as("each", "pattern", "value", "body"),
  "while_expression loop_expression": as("loop"),
  match_expression: as("switch"),
};

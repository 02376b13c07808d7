import { posix } from "node:path";
import type { Syntax } from "../../source/syntax.ts";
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

/** One `name` for each parameter or result. One without a name has no text, and the place of its type. */
function namesOf(list: Node | undefined, to: Converter): Syntax[] {
  const declarations = list?.type === "parameter_list" ? parts(list) : list ? [list] : [];
  return declarations.flatMap((declaration) => {
    const names = declaration.type.endsWith("_declaration") ? fields(declaration, "name") : [];
    return names.length > 0 ? to.all(names) : [to.make("name", "", declaration)];
  });
}

function routine(node: Node, to: Converter): Syntax {
  const parameters = to.make("list", "", node, namesOf(field(node, "parameters"), to));
  const result = field(node, "result");
  const returns = to.make(result?.type === "parameter_list" ? "list" : "type", "", result, namesOf(result, to));
  return {
    ...to.make("function", field(node, "receiver") ? "method" : "", node, [parameters, to.block(field(node, "body"))]),
    returns,
  };
}

const variables: Rule = (node, to) => {
  const values = to.all([field(node, "value")]);
  return fields(node, "name").map((name, index) => to.declare(name, values[index] ?? to.make("slot", "", node), node));
};

const branches: Rule = (node, to) => {
  const blocks = ["consequence", "alternative"].map((name) => to.block(field(node, name)));
  const whole = to.make("if", "", node, [to.one(field(node, "condition")), ...blocks]);
  // A statement in the head of an `if` cannot be edited as one that stands alone.
  return [...to.all([field(node, "initializer")]).map((first) => ({ ...first, end: first.start })), whole];
};

const loop: Rule = (node, to) => {
  const range = partOfType(node, "range_clause");
  if (!range) return as("loop")(node, to);
  const sides = ["left", "right"].map((name) => to.one(field(range, name)));
  return to.make("each", "", node, [...sides, to.block(field(node, "body"))]);
};

/** A slice, a map and a struct are written alike. Rows of a table are a list, and named fields an object. */
const elements: Rule = (node, to) => {
  const items = to.all(parts(node));
  return to.make(items.length > 0 && items.every(({ kind }) => kind === "pair") ? "object" : "list", "", node, items);
};

export const RULES: Rules = {
  "source_file block": as("block"),
  "statement_list expression_statement parenthesized_expression expression_list argument_list literal_element": inside,
  "import_declaration import_spec_list var_spec_list": inside,
  // Nothing can be put between the keyword and what it declares.
  "const_declaration var_declaration type_declaration": (node, to) =>
    to.all(parts(node)).map((one) => ({ ...one, start: node.start, end: node.end })),
  "type_arguments empty_statement": () => [],
  package_clause: as("package"),
  import_spec: (node, to) => {
    const { text } = to.one(field(node, "path"));
    return to.imported(to.text(field(node, "name")) || posix.basename(text.replace(/[/.]v\d+$/, "")), [text], node);
  },
  "identifier package_identifier": word("name"),
  "int_literal float_literal imaginary_literal rune_literal true false": word("literal"),
  nil: (node, to) => to.make("literal", "null", node),
  "interpreted_string_literal raw_string_literal": (node, to) => to.string(node),
  // The tags of a struct's fields are no values.
  field_declaration: (node, to) => {
    to.all([field(node, "tag")]);
    return fields(node, "name").map((name) => to.make("pair", to.text(name), name, [to.make("slot", "", name)]));
  },
  "type_spec type_alias": (node, to) => to.declare(field(node, "name"), to.one(field(node, "type")), node),
  "const_spec var_spec": variables,
  short_var_declaration: (node, to) =>
    to.make("declare", "=", node, [to.one(field(node, "left")), to.one(field(node, "right"))]),
  "assignment_statement inc_statement dec_statement": (node, to) => {
    const sign = to.text(node.children.find(({ isNamed }) => !isNamed));
    return to.make(
      "assign",
      sign,
      node,
      parts(node).map((side) => to.one(side)),
    );
  },
  "function_declaration method_declaration": (node, to) => to.declare(field(node, "name"), routine(node, to), node),
  func_literal: routine,
  selector_expression: (node, to) =>
    to.make("member", to.text(field(node, "field")), node, [to.one(field(node, "operand"))]),
  index_expression: as("index"),
  call_expression: (node, to) => {
    const call = to.make("call", "", node, to.all(parts(node)));
    return to.text(field(node, "function")) === "panic" ? to.make("throw", "", node, [call]) : call;
  },
  variadic_argument: as("spread"),
  "binary_expression unary_expression": operator,
  composite_literal: (node, to) => ({ ...to.one(field(node, "body")), text: typeName(node, to), start: node.start }),
  literal_value: elements,
  keyed_element: (node, to) => {
    const [key, value] = [to.one(field(node, "key")), to.one(field(node, "value"))];
    return key.children.length === 0
      ? to.make("pair", key.text, node, [value])
      : to.make("entry", "", node, [key, value]);
  },
  return_statement: as("return"),
  break_statement: as("break"),
  continue_statement: as("continue"),
  if_statement: branches,
  for_statement: loop,
  "expression_switch_statement type_switch_statement select_statement": as("switch"),
  "expression_case type_case default_case communication_case": (node, to) => {
    const body = partOfType(node, "statement_list");
    return to.make("case", "", node, [...to.all(parts(node).filter((part) => part !== body)), to.block(body)]);
  },
};

/** Only a type with a name: the fields of a table's own struct say nothing that its rows do not. */
function typeName(literal: Node, to: Converter): string {
  const type = field(literal, "type");
  // Its tags are still strings.
  to.all([type]);
  return /^(type_identifier|qualified_type)$/.test(type?.type ?? "") ? to.text(type) : "";
}

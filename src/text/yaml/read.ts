import { isMap, isScalar, isSeq, type ParsedNode, type YAMLMap } from "yaml";
import type * as z from "zod";
import { errorAt, type Finding, quoted, type Reading, readingOf } from "../finding.ts";
import { closest, looseName } from "../suggest.ts";
import { definitionOf, describeIssue, expectedBy, keyPathsOf, type Schema } from "./expected.ts";
import { parseYaml } from "./parse.ts";

export type KeyPath = readonly PropertyKey[];

export interface YamlReading<T> extends Reading<T> {
  /** The line of a key or list item, or of the nearest thing around it that is written. */
  lineOf: (path: KeyPath) => number | undefined;
}

interface Context {
  root: Schema;
  lineAt: (offset: number) => number;
  lines: Map<string, number>;
  findings: Finding[];
}

const BOOLEANS = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));

function nameOf(path: KeyPath): string {
  const keys = path.filter((key) => typeof key === "string").join(".");
  if (!keys) return "This YAML";
  return typeof path.at(-1) === "number" ? `An item of ${quoted(keys)}` : quoted(keys);
}

/** Undefined for an empty value. Curly quotes around a value are a word processor's version of straight ones. */
function textOf(node: ParsedNode | null): string | undefined {
  if (!isScalar(node) || typeof node.value !== "string") return undefined;
  if (node.type !== "PLAIN") return node.value;
  return /^(|~|null)$/i.test(node.value) ? undefined : node.value.replace(/^[“‘]([^“”‘’]*)[”’]$/, "$1");
}

function isEmpty(node: ParsedNode | null): boolean {
  return !node || (isScalar(node) && textOf(node) === undefined);
}

function scalarFor(text: string, schema: Schema): unknown {
  const def = definitionOf(schema);
  switch (def.type) {
    case "string":
      return text;
    case "number":
      return /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d{1,2})?$/i.test(text) ? Number(text) : undefined;
    case "boolean":
      return BOOLEANS.get(text.toLowerCase());
    case "enum":
      return Object.values(def.entries).find((option) => looseName(String(option)) === looseName(text));
    case "union":
      return def.options.map((option) => scalarFor(text, option)).find((value) => value !== undefined);
    default:
      return undefined;
  }
}

function unknownKey(typed: string, known: string[], path: KeyPath, { root }: Context): string {
  const elsewhere = keyPathsOf(root).find((full) =>
    [full, full.split(".").at(-1) ?? ""].some((name) => looseName(name) === looseName(typed)),
  );
  const meant = elsewhere ?? closest(typed, known);
  const nested = meant?.includes(".") ? `, written as nested keys` : "";
  const advice = meant ? `Did you mean "${meant}"${nested}?` : `The keys here are ${known.join(", ")}.`;
  return `There is no key ${nameOf([...path, typed])}. ${advice}`;
}

function readMapping(node: YAMLMap.Parsed, schema: Schema, path: KeyPath, context: Context): unknown {
  const def = definitionOf(schema);
  const shape = def.type === "object" ? def.shape : {};
  const entries = new Map<string, unknown>();
  for (const pair of node.items) {
    const line = context.lineAt((pair.key ?? node).range[0]);
    const typed = textOf(pair.key) ?? "";
    const known = Object.keys(shape).find((name) => looseName(name) === looseName(typed));
    const [key, inner] = def.type === "record" ? [typed, def.valueType] : [known, known && shape[known]];
    if (!key || !inner || key === "__proto__") {
      context.findings.push(errorAt(line, "unknown-key", unknownKey(typed, Object.keys(shape), path, context)));
    } else if (entries.has(key)) {
      context.findings.push(errorAt(line, "repeated-key", `${nameOf([...path, key])} is set twice. Keep one.`));
    } else if (def.type === "record" && isEmpty(pair.value)) {
      // Unlike a setting, an entry that a person named has no default to fall back on.
      context.findings.push(errorAt(line, "bad-value", `${nameOf([...path, key])} is empty. Fill it in or remove it.`));
    } else {
      context.lines.set([...path, key].join("."), line);
      entries.set(key, readNode(pair.value, inner, [...path, key], context));
    }
  }
  return Object.fromEntries([...entries].filter(([, value]) => value !== undefined));
}

/** Of a union's mappings, the one that has the first written key or one like it, or else the first. */
function mappingFor(node: YAMLMap.Parsed, options: readonly Schema[]): Schema | undefined {
  const mappings = options.filter((option) => ["object", "record"].includes(definitionOf(option).type));
  if (mappings.length < 2) return mappings[0];
  const keysOf = (mapping: Schema): string[] => {
    const def = definitionOf(mapping);
    return def.type === "object" ? Object.keys(def.shape) : [];
  };
  const key = closest(looseName(textOf(node.items[0]?.key ?? null) ?? ""), mappings.flatMap(keysOf));
  return mappings.find((mapping) => key && keysOf(mapping).includes(key)) ?? mappings[0];
}

/** Lets the schema say what each piece of text is. Undefined for an empty value, and after a finding. */
function readNode(node: ParsedNode | null, schema: Schema, path: KeyPath, context: Context): unknown {
  const text = textOf(node);
  if (!node || isEmpty(node)) return undefined;
  const def = definitionOf(schema);
  if (def.type === "array") {
    const items = (isSeq(node) ? node.items : [node]).filter((item) => !isEmpty(item));
    return items.map((item, index) => {
      context.lines.set([...path, index].join("."), context.lineAt((item.range ?? node.range)[0]));
      return readNode(item, def.element, [...path, index], context);
    });
  }
  const options = def.type === "union" ? def.options : [schema];
  const mapping = isMap(node) && mappingFor(node, options);
  if (mapping) return readMapping(node, mapping, path, context);
  const value = text === undefined ? undefined : scalarFor(text, schema);
  if (value !== undefined) return value;
  const found = text === undefined ? (isSeq(node) ? "a list" : "a mapping") : quoted(text);
  const advice = text === undefined && def.type === "string" ? ' Put text that holds ": " or brackets in quotes.' : "";
  const message = `${nameOf(path)} must be ${expectedBy(schema)}, not ${found}.${advice}`;
  context.findings.push(errorAt(context.lineAt(node.range[0]), "bad-value", message));
  return undefined;
}

/** Reads YAML as people type it: keys and choices in any case, and one value where a list is expected. */
export function readYaml<T>(source: string, schema: z.ZodType<T>, firstLine = 1): YamlReading<T> {
  const { root, lineAt, findings } = parseYaml(source, firstLine);
  const lines = new Map<string, number>();
  const lineOf = (path: KeyPath): number | undefined =>
    path.length === 0 ? undefined : (lines.get(path.join(".")) ?? lineOf(path.slice(0, -1)));
  const data = readNode(root, schema, [], { root: schema, lineAt, lines, findings });
  if (findings.length > 0) return { value: null, findings, lineOf };
  // Compiling a parser for the schema would take far longer than reading a few small blocks with it.
  const result = schema.safeParse(data ?? {}, { jitless: true });
  const problems = (result.error?.issues ?? []).map((issue) =>
    errorAt(lineOf(issue.path) ?? firstLine, "bad-value", `${nameOf(issue.path)} ${describeIssue(issue)}.`),
  );
  return { ...readingOf(result.data ?? null, problems), lineOf };
}

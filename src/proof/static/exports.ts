import { posix } from "node:path";
import type { Node } from "@babel/types";
import { bareCode, viewsOf } from "../source/comments.ts";
import { lineFinder, textOf } from "../source/lines.ts";
import { childNodes, parseScript } from "../source/parse.ts";
import { isScript, type Language, languageOf, SCRIPT_ENDING } from "../source/roles.ts";

export type Read = (path: string) => Buffer | null;

interface Exports {
  /** Each name with its line. */
  names: Map<string, number>;
  /** Modules whose names are all passed on. */
  wildcards: { module: string; line: number }[];
}

function nameOf(node: Node | null | undefined): string {
  if (node?.type === "Identifier") return node.name;
  if (node?.type === "StringLiteral") return node.value;
  if (node?.type !== "MemberExpression" || (node.computed && node.property.type !== "StringLiteral")) return "";
  return `${nameOf(node.object)}.${nameOf(node.property)}`;
}

function declaredNames(node: Node | null | undefined): string[] {
  if (!node) return [];
  if (node.type === "Identifier") return [node.name];
  if (node.type === "ObjectProperty") return declaredNames(node.value);
  if (node.type === "AssignmentPattern") return declaredNames(node.left);
  if ("id" in node) return declaredNames(node.id);
  return /^(VariableDeclaration|RestElement)$|Pattern$/.test(node.type) ? childNodes(node).flatMap(declaredNames) : [];
}

function scriptExports(body: Node[]): Exports {
  const found: Exports = { names: new Map(), wildcards: [] };
  const add = (name: string, node: Node) => found.names.set(name, node.loc?.start.line ?? 1);
  const passOn = (module: string, node: Node) => found.wildcards.push({ module, line: node.loc?.start.line ?? 1 });
  const values = new Map<string, Node | null | undefined>(
    body
      .flatMap((node) => (node.type === "VariableDeclaration" ? node.declarations : []))
      .map((d) => [nameOf(d.id), d.init]),
  );
  const addMembers = (value: Node): void => {
    if (value.type === "CallExpression" && nameOf(value.callee) === "require")
      passOn(nameOf(value.arguments[0]), value);
    else if (value.type === "CallExpression" && nameOf(value.callee).startsWith("Object."))
      value.arguments.forEach(addMembers);
    const object = values.get(nameOf(value)) ?? value;
    for (const member of object.type === "ObjectExpression" ? object.properties : []) {
      if (member.type !== "SpreadElement") add(nameOf(member.key), member);
      else if (member.argument.type === "CallExpression") addMembers(member.argument);
    }
  };
  const addWhole = (value: Node) => {
    for (const name of ["default", ...declaredNames(value)]) add(name, value);
  };
  const addCommonJs = (node: Node): void => {
    if (node.type === "CallExpression" && /^(module\.)?exports$/.test(nameOf(node.arguments[0]))) {
      if (nameOf(node.callee) === "Object.defineProperty") add(nameOf(node.arguments[1]), node);
      else addMembers(node);
    }
    if (node.type !== "AssignmentExpression") return;
    const target = nameOf(node.left);
    if (target === "module.exports") {
      // Assigning the whole object drops what was exported before.
      found.names.clear();
      addWhole(node.right);
      addMembers(node.right);
    } else if (/^(module\.)?exports\.[^.]+$/.test(target)) add(target.slice(target.lastIndexOf(".") + 1), node);
    addCommonJs(node.right);
  };
  for (const node of body) {
    if (node.type === "ExportNamedDeclaration") {
      const names = [...declaredNames(node.declaration), ...node.specifiers.map(({ exported }) => nameOf(exported))];
      for (const name of names) add(name, node);
    } else if (node.type === "ExportDefaultDeclaration") addWhole(node.declaration);
    else if (node.type === "TSExportAssignment") for (const take of [addWhole, addMembers]) take(node.expression);
    else if (node.type === "ExportAllDeclaration") passOn(node.source.value, node);
    else if (node.type === "ExpressionStatement") addCommonJs(node.expression);
    else if (node.type === "IfStatement" && /^(Binary|Logical)/.test(node.test.type)) {
      // `if (typeof module !== "undefined") module.exports = …`
      const inner = node.consequent.type === "BlockStatement" ? node.consequent.body : [node.consequent];
      for (const statement of inner) if (statement.type === "ExpressionStatement") addCommonJs(statement.expression);
    }
  }
  return found;
}

const WORD = /[\p{L}_$][\p{L}\p{N}_$]*/gu;

function pythonExports(path: string, text: string): Exports {
  const found: Exports = { names: new Map(), wildcards: [] };
  const { code, bare } = viewsOf(path, text);
  const lineAt = lineFinder(text);
  let listed: Set<string> | null = null;
  let privateBelow = Number.POSITIVE_INFINITY;
  let [start, depth] = [0, 0];
  for (const { 0: mark, index } of `${bare}\n`.matchAll(/[()[\]{}]|(?<!\\)\n/g)) {
    if (mark !== "\n") depth += "([{".includes(mark) ? 1 : -1;
    if (mark !== "\n" || depth > 0) continue;
    const [whole, source, line] = [bare.slice(start, index), code.slice(start, index), lineAt(start)];
    start = index + 1;
    const statement = whole.trimStart();
    const indent = whole.length - statement.length;
    if (statement === "" || indent > privateBelow) continue;
    const definition = /^(?:async +def|def|class) +([^\s(:[]+)/.exec(statement)?.[1];
    const neverRuns = /^if +(False|0|__name__ *==)/.test(statement);
    privateBelow = definition || neverRuns ? indent : Number.POSITIVE_INFINITY;
    const [, module, imported] = /^(?:from +(\S+) +)?import\b(.*)/s.exec(statement) ?? [];
    const assigned = /^(?:type +)?([\p{L}\p{N}_, ]+)(?:=(?!=)|:[^=]+=)/u.exec(statement)?.[1];
    if (/^__all__\b/.test(statement)) {
      listed = new Set([...(listed ?? []), ...(source.match(WORD) ?? [])]);
    } else if (module && imported?.trim() === "*") found.wildcards.push({ module, line });
    const names = definition ? [definition] : (imported ?? assigned ?? "").split(",");
    for (const name of names) found.names.set(name.match(WORD)?.at(-1) ?? "", line);
  }
  for (const name of found.names.keys()) if (listed && !listed.has(name)) found.names.delete(name);
  return found;
}

/** Declarations that other files can use. Every word of the first group is a name. */
const PUBLIC: Partial<Record<Language, RegExp[]>> = {
  go: [
    /^(?:func(?: ?\([^)\n]{0,200}\))?|type|var|const) +(\p{Lu}[\p{L}\p{N}_]*)/gmu,
    /(?<=^(?:const|var|type) \(\n(?:[^)\n].{0,200}\n|\n){0,200})^\t(\p{Lu}[\p{L}\p{N}_]*)/gmu,
  ],
  rust: [
    /\bpub +(?:(?:async|unsafe|const|extern(?: +" *")?) +){0,3}(?:fn|struct|enum|trait|type|const|static(?: +mut)?|mod|union) +(\w+)/g,
    /\bpub +use +([^;]{1,2000});/g,
    /#\[macro_export\]\s{0,80}macro_rules! +(\w+)/g,
  ],
  java: [/\bpublic\s[^=;({]{0,200}?(\w{1,100})\s{0,9}(?:[=;({<]|extends\b|implements\b)(?![\w ,?<>]{0,80}> +\w)/g],
  ruby: [/^[ \t]{0,80}(?:def(?: self\.| )|class |module )(\w+)/gm],
};
const UNPARSED_SCRIPT = [
  /\bexport +(?:(?:default|async|abstract|declare) +){0,3}(?:function\*?|class|const|let|var|type|interface|enum) +([\w$]+)/g,
  /\b(?:export|module\.exports ?=) ?\{([^}]{0,2000})\}/g,
  /\bexports\.([\w$]+) ?=/g,
];

function exportsOf(path: string, text: string): Exports {
  const language = languageOf(path);
  if (language === "python") return pythonExports(path, text);
  const parsed = isScript(path) ? parseScript(path, text) : null;
  if (parsed) return scriptExports(parsed.program.body);
  // Kotlin and its kin are public by default, and without a table any name in the code has to do.
  const known = language === "java" && !path.endsWith(".java") ? undefined : PUBLIC[language];
  const patterns = isScript(path) ? UNPARSED_SCRIPT : (known ?? [/([\p{L}\p{N}_$]+)/gu]);
  const [code, lineAt] = [bareCode(path, text), lineFinder(text)];
  const names = new Map<string, number>();
  for (const match of patterns.flatMap((pattern) => [...code.matchAll(pattern)])) {
    for (const name of match[1]?.match(WORD) ?? []) if (!names.has(name)) names.set(name, lineAt(match.index));
  }
  return { names, wildcards: [] };
}

function filesFor(path: string, module: string): string[] {
  const folder = posix.dirname(path);
  if (isScript(path)) {
    if (!module.startsWith(".")) return [];
    const stem = posix.join(folder, module).replace(SCRIPT_ENDING, "");
    return [stem, `${stem}/index`].flatMap((base) =>
      "ts tsx js jsx mjs cjs mts cts".split(" ").map((end) => `${base}.${end}`),
    );
  }
  const name = module.replace(/^\.+/, "");
  const dots = module.length - name.length;
  const roots = dots > 0 ? [posix.join(folder, "../".repeat(dots - 1))] : [".", "src", folder];
  const stems = roots.map((root) => posix.join(root, name.replaceAll(".", "/")));
  return stems.flatMap((stem) => [`${stem}.py`, `${stem}/__init__.py`]);
}

/** Every name that a file exports, with its line. `export *` is followed as far as `read` reaches. */
export function exportedNames(path: string, read: Read, seen = new Set<string>()): Map<string, number> {
  const bytes = seen.has(path) || path.startsWith("../") ? null : read(path);
  seen.add(path);
  if (!bytes) return new Map();
  const { names, wildcards } = exportsOf(path, textOf(bytes));
  for (const { module, line } of wildcards) {
    for (const name of filesFor(path, module).flatMap((file) => [...exportedNames(file, read, seen).keys()])) {
      if (name !== "default" && !names.has(name)) names.set(name, line);
    }
  }
  return names;
}

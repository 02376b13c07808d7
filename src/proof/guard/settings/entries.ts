import { posix } from "node:path";
import { parse as parseToml } from "smol-toml";
import { parse as parseYaml } from "yaml";
import { treeOf } from "../../languages/table.ts";
import { isScript } from "../../source/roles.ts";
import { child, isConstant, resolved, type Syntax, spelling } from "../../source/syntax.ts";

/** One value of a settings file under its dotted key. A list gives one entry for each item. */
export interface Entry {
  key: string;
  value: string;
}

const MAX_STEPS = 200_000;

function join(key: string, name: string): string {
  return key === "" ? name : `${key}.${name}`;
}

function fromData(value: unknown, key: string): Entry[] {
  if (Array.isArray(value))
    return value.length > 0 ? value.flatMap((item) => fromData(item, key)) : [{ key, value: "[]" }];
  if (typeof value !== "object" || value === null) return [{ key, value: String(value) }];
  return Object.entries(value).flatMap(([name, item]) => fromData(item, join(key, name)));
}

/** The keys in the target of an assignment: `a` and `b` in `module.exports.a.b`. */
function keysOf(target: Syntax): string[] {
  const [, ...names] = spelling(target).split(".");
  return names.filter((name) => name !== "exports");
}

/** Reads settings that are written as code, or as JSON with comments, by following what the file exports. */
function fromSyntax(root: Syntax): Entry[] {
  const entries: Entry[] = [];
  let steps = 0;
  const read = (written: Syntax, key: string): void => {
    if (steps++ > MAX_STEPS) throw new RangeError("too many settings");
    const node = resolved(written);
    if (node.kind === "pair") read(child(node, 0), join(key, node.text));
    else if (node.kind === "assign") read(child(node, 1), keysOf(child(node, 0)).reduce(join, key));
    else if (node.kind === "declare") {
      if (child(node, 0).text === "default") read(child(node, 1), key);
    } else if (isConstant(node)) entries.push({ key, value: node.text });
    else if (node.kind === "list" && node.children.length === 0) entries.push({ key, value: "[]" });
    else if (["name", "member", "module"].includes(node.kind)) entries.push({ key, value: spelling(node) });
    else if (node.kind === "call") {
      const name = spelling(child(node, 0));
      const inner = /ignore|exclude/i.test(name) ? join(key, name) : key;
      if (key !== "") entries.push({ key, value: `${name}()` });
      for (const part of node.children.slice(1)) read(part, inner);
    } else for (const part of node.kind === "function" ? [child(node, 1)] : node.children) read(part, key);
  };
  read(root, "");
  return entries;
}

function fromIni(text: string): Entry[] {
  let [section, key] = ["", ""];
  return text.split("\n").flatMap((line) => {
    const content = line.trim();
    if (content === "" || /^[#;]/.test(content)) return [];
    if (/^\[.*\]$/.test(content)) {
      [section, key] = [content.slice(1, -1), ""];
      return [];
    }
    const [, name, rest = content] = /^\s/.test(line) && key ? [] : (/^([^=:]*)[=:](.*)$/.exec(content) ?? []);
    if (name !== undefined) key = join(section, name.trim());
    // tox lists versions in braces: `py3{12,11}`.
    const values = rest.split(/opts$|options$/.test(key) ? "\n" : /env_?list$/.test(key) ? /[\s,{}]+/ : /[\s,]+/);
    return values.filter(Boolean).map((value) => ({ key: key || section, value: value.trim() }));
  });
}

function fromCode(path: string, text: string): Entry[] | null {
  const tree = treeOf(path, text);
  return tree && fromSyntax(tree);
}

/** The settings in a file of any common format, or null when they cannot be read. */
export function entriesOf(path: string, text: string): Entry[] | null {
  const name = posix.basename(path);
  try {
    if (text.trim() === "") return [];
    if (isScript(path)) return fromCode(path, text);
    if (name.endsWith("ignore")) return fromIni(text).map(({ value }) => ({ key: "ignore", value }));
    if (name.endsWith(".toml")) return fromData(parseToml(text), "");
    if (/\.jsonc?$/.test(name) || text.trimStart().startsWith("{"))
      return fromCode("settings.js", `export default (${text}\n)`);
    return /\.ya?ml$/.test(name) ? fromData(parseYaml(text, { logLevel: "error" }), "") : fromIni(text);
  } catch {
    return null;
  }
}

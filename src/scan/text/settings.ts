import { parse as parseToml } from "smol-toml";
import { lineFinder } from "../../proof/source/lines.ts";
import { splitFrontMatter } from "../../text/front-matter.ts";
import { parseYaml } from "../../text/yaml/parse.ts";
import { SCAN_LIMITS } from "../limits.ts";

/** One value of a settings file or of front matter. Each item of a list is a setting with the list's key. */
export interface Setting {
  /** The keys that lead to it, joined by dots. */
  path: string;
  key: string;
  value: string;
  line: number;
}

const SEARCH_AHEAD = 4000;

function parseJsonWithComments(text: string): unknown {
  const keepStrings = (found: string): string => (found.startsWith('"') ? found : " ");
  const bare = text.replace(/"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, keepStrings);
  return JSON.parse(bare.replace(/"(?:[^"\\\n]|\\.)*"?|,(?=\s*[}\]])/g, keepStrings).trim() || "{}");
}

/** A program and its arguments are judged as the one command line that they make. */
function withJoinedCommand(value: object): [string, unknown][] {
  const { command, args } = value as { command?: unknown; args?: unknown };
  const parts: unknown[] = [command, args ?? []].flat();
  if (!parts.every((part) => typeof part === "string" || typeof part === "number")) return Object.entries(value);
  return Object.entries({ ...value, command: parts.join(" ") }).filter(([key]) => key !== "args");
}

/** The parsers give no positions, so each key and value is looked for just after the one before it. */
function flatten(root: unknown, text: string): Setting[] {
  const settings: Setting[] = [];
  const lineAt = lineFinder(text);
  let cursor = 0;
  const advanceTo = (piece: string): void => {
    cursor += Math.max(0, text.slice(cursor, cursor + SEARCH_AHEAD).indexOf(piece));
  };
  function visit(value: unknown, keys: string[], depth: number): void {
    if (depth > SCAN_LIMITS.settingsDepth) throw new RangeError("The settings nest too deeply.");
    if (Array.isArray(value)) for (const item of value) visit(item, keys, depth + 1);
    else if (typeof value === "object" && value !== null) {
      for (const [key, inner] of withJoinedCommand(value)) {
        advanceTo(key);
        visit(inner, [...keys, key.slice(0, 60)], depth + 1);
      }
    } else {
      if (keys.at(-1) !== "command") advanceTo(/^[^"\\\n]{0,40}/.exec(String(value))?.[0] ?? "");
      settings.push({ path: keys.join("."), key: keys.at(-1) ?? "", value: String(value), line: lineAt(cursor) });
    }
  }
  visit(root, [], 0);
  return settings;
}

/** Agents accept front matter that YAML does not, such as `globs: *.ts`. */
function looseYaml(text: string): Setting[] {
  let key = "";
  return text.split("\n").flatMap((row, index) => {
    const [, name, value] = /^(?:- )?(?:([\w-]{1,60}):(?: |$))?(.*)/.exec(row.trim()) ?? [];
    key = name ?? key;
    return value ? { path: key, key, value: value.trim().replace(/^["']|["']$/g, ""), line: index + 1 } : [];
  });
}

function yamlSettings(text: string): Setting[] {
  const { root, findings } = parseYaml(text, 1);
  return findings.length > 0 ? looseYaml(text) : flatten(root?.toJSON() ?? {}, text);
}

/** Null if the file cannot be parsed. */
export function settingsOf(path: string, text: string): Setting[] | null {
  if (text.length > SCAN_LIMITS.settingsCharacters) return null;
  try {
    if (/\.ya?ml$/i.test(path)) return yamlSettings(text);
    return flatten(/\.toml$/i.test(path) ? parseToml(text) : parseJsonWithComments(text), text);
  } catch {
    return null;
  }
}

export function frontMatterOf(text: string): Setting[] {
  // The empty line stands for the opening one, and keeps the line numbers right.
  return splitFrontMatter(text, (yaml) => settingsOf("front-matter.yml", `\n${yaml}`)).data ?? [];
}

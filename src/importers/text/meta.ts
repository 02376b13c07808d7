import { BULLET } from "../../text/clean.ts";
import { type Finding, quoted, warningAt } from "../../text/finding.ts";
import { type FrontMatter, frontMatterAt } from "../../text/front-matter.ts";
import { looseName } from "../../text/suggest.ts";
import { parseYaml } from "../../text/yaml/parse.ts";
import { LINE_LENGTH } from "./markdown.ts";
import { entriesOf } from "./values.ts";

/** Entries by key, without the key's case and punctuation. Every scalar is text. */
export type Meta = Map<string, { value: unknown; line: number }>;

const LINES_ABOVE = 40;
const MOST_KEYS = 100;
const KEY = /^["']?([\p{L}_][\p{L}\d_ -]{0,40})["']? ?:(?=\s|$|\[)/u;
const VALUE_LEAD = new RegExp(String.raw`^\s*(?:${BULLET}[ \t])?(?:[\w-]+: )?`);
const KNOWN_KEY = /^(id|phase|plan|type|wave|status|priority|depends.on|format|slug) ?:/i;

/** The metadata: front matter, or a YAML block. A title or notice may stand above. */
export function findMeta(texts: string[]): FrontMatter<unknown> | null {
  const top = texts.findIndex((text) => text.trim());
  for (let start = Math.max(top, 0); start < top + LINES_ABOVE; start++) {
    const opener = texts[start]?.trim() ?? "";
    if (/^(##|<[a-z]|- \[)/i.test(opener)) return null;
    if (!/^(---|```ya?ml)$/i.test(opener)) continue;
    // Each key is parsed alone later, so nothing is parsed here.
    const block = frontMatterAt(texts, start, { closer: /^(---|\.\.\.|```)\s*$/ });
    const entries = block.entries.filter((text) => text.trim() && !text.startsWith("#"));
    const isLikely = (start === top && opener === "---") || entries.some((text) => KNOWN_KEY.test(text));
    if (isLikely && KEY.test(entries[0] ?? "") && !entries.some((text) => /^- \[[ x]\]|^<task/i.test(text)))
      return block;
  }
  return null;
}

/** Quotes a value that its author meant as text, but which YAML would refuse. */
function withQuotedValue(text: string): string {
  const [lead = ""] = VALUE_LEAD.exec(text) ?? [];
  const value = text.slice(lead.length).trim();
  // A route's folder in a list on one line: `[app/[id]/page.tsx, app/layout.tsx]`.
  if (/^\[.*[\w/]\[.*\]$/.test(value.slice(0, LINE_LENGTH))) {
    const items = value.slice(1, -1).split(",");
    return `${lead}${JSON.stringify(items.map((item) => item.trim().replace(/^["']|["']$/g, "")))}`;
  }
  if (!/\S/.test(lead) || /^([\w-]+:|[|>][-+]?|\[.*\]|\{.*\}|)$/.test(value.slice(0, LINE_LENGTH))) return text;
  const isDoubleQuoted = /^".*"$/.test(value);
  const inner = isDoubleQuoted ? value.slice(1, -1).replace(/\\(["\\])/g, "$1") : value.replace(/^'(.*)'$/, "$1");
  return `${lead}'${inner.replaceAll("'", "''")}'`;
}

/** Each key is read alone, so that one bad value does not cost the keys that order the work. */
export function readMeta(texts: string[], firstLine: number): { meta: Meta; findings: Finding[] } {
  const meta: Meta = new Map();
  const findings: Finding[] = [];
  const starts = texts.flatMap((text, index) => (KEY.test(text) ? index : []));
  for (const [position, start] of starts.slice(0, MOST_KEYS).entries()) {
    const [head = "", ...rest] = texts.slice(start, starts[position + 1]);
    const [written = "", key = ""] = KEY.exec(head) ?? [];
    const entry = [`value: ${head.slice(written.length).trim()}`, ...rest];
    const line = firstLine + start;
    const strict = parseYaml(entry.join("\n"), line);
    const root = strict.root ?? parseYaml(entry.map(withQuotedValue).join("\n"), line).root;
    if (root) meta.set(looseName(key), { value: entriesOf(root.toJSON()).value, line });
    else {
      const message = `${quoted(key)} is not valid YAML and was left out. Check its indentation, brackets and quotes.`;
      findings.push(warningAt(strict.findings[0]?.line ?? line, "yaml-syntax", message));
    }
  }
  return { meta, findings };
}

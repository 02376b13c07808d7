import { posix } from "node:path";
import { RE2JS } from "re2js";
import type { Span } from "../languages/language.ts";
import { treeOf } from "../languages/table.ts";
import { type Views, viewsOf } from "../languages/views.ts";
import { lineFinder, textOf } from "../source/lines.ts";
import { isScript, languageOf } from "../source/roles.ts";
import { nameGivenBy } from "../source/syntax.ts";
import { exportedNames, type Read } from "./exports.ts";

const MAX_MATCHES = 200;
const MESSAGE_CALL =
  /\b(console\.\w+|log(ger|ging)?\.\w+|print\w{0,3}!?|puts|\w{0,40}(Error|Exception))\(\s*\w?["'`]$/i;
const IMPORT_LEAD = /\b(from|import|require(_relative)?|include|source)[ (]{0,3}["'`]$/;

interface Code extends Views {
  path: string;
}

function leadOf({ code }: Code, { start }: Span): string {
  return code.slice(Math.max(0, start - 80), start);
}

/** Strings do wire things up: a module, a route, an event, a query. A message or a piece of quoted code does not. */
function isWiring(file: Code, start: number, end: number): boolean {
  if (file.bare.slice(start, end).trim() !== "") return true;
  const string = file.strings.find((span) => span.start <= start && start < span.end);
  if (!string) return false;
  const [lead, value] = [leadOf(file, string), file.code.slice(string.start, string.end)];
  const isInterpolated =
    /\bf["']{1,3}$/i.test(lead) && /\{[^}]*$/.test(file.code.slice(string.start, start).slice(-200));
  if (isInterpolated || IMPORT_LEAD.test(lead)) return true;
  if (MESSAGE_CALL.test(lead)) return false;
  if (/^\s*(select|insert|update|delete|create|with|query|mutation)\s/i.test(value)) return true;
  if (/[(]|^import /.test(value)) return false;
  return /[(,]\s*\w?["'`]$|\w=["']$/.test(lead) || (!/\s/.test(value) && /[/._:-]/.test(value));
}

function withoutEnding(path: string): string {
  return path.replace(/\.\w{1,6}$/, "").replace(/(^|\/)(index|__init__|mod)$/, "");
}

/** Whether a string of `file` is the path `to`, as an import writes it: relative, under an alias, or a Go package. */
function namesPath(file: Code, string: Span, to: string): boolean {
  const [lead, value] = [leadOf(file, string), file.code.slice(string.start, string.end)];
  if (value.length > 300 || MESSAGE_CALL.test(lead)) return false;
  if (languageOf(to) === "go") return `/${value}`.endsWith(`/${posix.dirname(to)}`);
  if (isScript(file.path) && isScript(to) && !/\(\s*["'`]$|(from|import) ?["']$/.test(lead)) return false;
  const target = withoutEnding(to);
  if (value.startsWith("."))
    return withoutEnding(posix.join(posix.dirname(file.path), value, ".").replace(/^\.$/, "")) === target;
  const tail = withoutEnding(value.replace(/^[@~#$]\w*\/|^[#/]/, ""));
  return /[/.#]/.test(value) && tail !== "" && `/${target}`.endsWith(`/${tail}`);
}

/** The offset at which `file` imports or refers to the path `to`, or -1. */
function referenceTo(file: Code, to: string, read: Read): number {
  if (["text", "markup", "shell"].includes(languageOf(file.path))) return file.code.indexOf(posix.basename(to));
  const string = file.strings.find((span) => namesPath(file, span, to));
  if (string || isScript(file.path)) return string?.start ?? -1;
  const isPython = languageOf(file.path) === "python";
  // Files of one Go or Java package use each other's names with no import.
  const names = new Set(
    isPython || languageOf(to) !== "go"
      ? [posix.basename(withoutEnding(to))]
      : treeOf(to, textOf(read(to)))?.children.map(nameGivenBy),
  );
  const places = isPython ? /^[ \t]{0,80}(from|import) ([^\n(]*\([^)]{0,2000}|.*)/gm : /^.+/gm;
  const place = [...file.bare.matchAll(places)].find(([text]) => text.match(/\w+/g)?.some((word) => names.has(word)));
  return place?.index ?? -1;
}

/** A file that defines its own copy of a function has not been linked to the module that exports it. */
function usesOwnCopy(file: Code, matched: string, to: string, read: Read): boolean {
  const own = new Set(
    [...file.bare.matchAll(/\b(?:function|def|class) +([\w$]+)|\bconst +([\w$]+) ?= ?\(/g)].map((m) => m[1] ?? m[2]),
  );
  const copied = (matched.match(/[\w$]+/g) ?? []).filter((word) => own.has(word));
  if (copied.length === 0 || to === file.path) return false;
  const exported = exportedNames(to, read);
  return copied.some((word) => exported.has(word)) && referenceTo(file, to, read) < 0;
}

/** The line at which `from` uses `to`, or null. Throws when the pattern is not valid. */
export function findLink(from: string, to: string, pattern: string | undefined, read: Read): number | null {
  const file = { path: from, ...viewsOf(from, textOf(read(from))) };
  const lineAt = lineFinder(file.code);
  if (pattern === undefined) {
    const offset = referenceTo(file, to, read);
    return offset < 0 ? null : lineAt(offset);
  }
  const matcher = RE2JS.compile(pattern, RE2JS.MULTILINE).matcher(file.code);
  for (let count = 0; count < MAX_MATCHES && matcher.find(); count++) {
    const [start, end] = [matcher.start(), matcher.end()];
    if (isWiring(file, start, end))
      return usesOwnCopy(file, file.bare.slice(start, end), to, read) ? null : lineAt(start);
  }
  return null;
}

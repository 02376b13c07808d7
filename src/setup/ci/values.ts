import { type Contexts, evaluate, holds, SUCCEEDING } from "./evaluate.ts";

/** Stands on both sides of what only a real run could fill in, such as a secret or another step's output. */
const MARK = "\ue000";
const MARKED = new RegExp(`${MARK}([^${MARK}]*)${MARK}`, "g");
/** Stands for the folder of the checkout, which is another for each command. */
export const WORKSPACE = "\ue001";

/** A text in quotes, which is passed over, or something that a run would know. */
const REFERENCE =
  /'(?:[^']|'')*'|hashFiles\([^)]*\)|(?<![\w.-])(?:secrets|vars|steps|needs|github|job)\b(?:\.[\w*-]+|\[[^\]]*\])*/gi;
const KNOWN = /^'|^github\.(event_name|workspace)$|^job\.services\./;
/** In a condition, what may well have the value that it is compared with. */
const OPEN = String.raw`(?:(?:needs|steps)\.[\w-]+\.outputs\.(?!cache-hit)[\w-]+|github\.repository(?:_owner)?\b)`;
const CREDENTIAL =
  /\b(gh[pousr]_\w{20}|github_pat_|npm_\w{30}|pypi-\w{20}|sk[-_][\w-]{20}|xox[a-z]-|AKIA\w{16})|PRIVATE KEY-/;

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;
const marked = (text: string): string => MARK + text.replaceAll(MARK, "") + MARK;

function valueOf(expression: string, contexts: Contexts): string {
  const given = (standIn: (reference: string) => string): string => {
    // Another job's word on whether anything changed is taken to be yes.
    const closed = expression
      .replace(new RegExp(`${OPEN} *== *'true'`, "g"), "true")
      .replace(REFERENCE, (found) => (KNOWN.test(found) ? found : quoted(standIn(found))));
    return evaluate(closed, contexts).coerceString();
  };
  try {
    const value = given(marked);
    // `secrets.URL || 'localhost'` says what to do without the secret.
    const fallback = value.includes(MARK) && /\|\|\s*'[^']*'\s*$/.test(expression) && given(() => "");
    return fallback || value.replaceAll("${{", marked("an expression"));
  } catch {
    return marked(expression.trim());
  }
}

/** A scalar's text, with each `${{ }}` filled in or marked as unknown. */
export function fill(value: unknown, contexts: Contexts): string {
  if (!["string", "number", "boolean"].includes(typeof value)) return "";
  return String(value).replace(/\$\{\{((?:'[^']*'|[^'])*?)\}\}/g, (_, inner: string) => valueOf(inner, contexts));
}

export function fillAll(values: Record<string, unknown>, contexts: Contexts): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, fill(value, contexts)]));
}

/** Whether an `if:` can hold in an ordinary run that has no secrets and in which nothing has failed. */
export function canHold(condition: unknown, contexts: Contexts): boolean {
  if (typeof condition !== "string") return condition !== false;
  const expression = condition.replace(/\$\{\{|\}\}/g, "").replace(new RegExp(`${OPEN} *[=!]= *'[^']*'`, "g"), "true");
  return ["true", ""].some((open) => {
    const closed = expression.replace(REFERENCE, (found) => {
      if (new RegExp(`^${OPEN}|^hashFiles`).test(found)) return quoted(open);
      if (/^('|github\.)/.test(found)) return found;
      return quoted(/\.(result|outcome|conclusion|status)$/.test(found) ? "success" : "");
    });
    try {
      return holds(closed, contexts, SUCCEEDING);
    } catch {
      return false;
    }
  });
}

/** Why a filled text must not or cannot be copied. `name` is the variable or input that holds it. */
export function obstacleIn(text: string, name = ""): string | undefined {
  const references = [...text.matchAll(MARKED)].map(([, reference = ""]) => reference);
  const secret = references.find((reference) => /\bsecrets\b|^github\.token/i.test(reference));
  if (secret) return `it uses a secret (${secret})`;
  const isRandom = /^(?=.*\d)(?=.*[a-z])[\w+/=-]{24,}$/i.test(text) && /token|api_?key|license/i.test(name);
  if (isRandom || CREDENTIAL.test(text)) return "it holds what looks like a secret";
  return references[0] === undefined ? undefined : `only a run of that workflow knows ${references[0]}`;
}

/** A filled text for people to read: one short line, with no credential. */
export function shown(text: string): string {
  if (CREDENTIAL.test(text)) return `${text.split(/[\s=]/)[0]?.slice(0, 12)} …`;
  const plain = text
    .replace(MARKED, "${{ $1 }}")
    .replaceAll(WORKSPACE, ".")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  return plain.length > 80 ? `${plain.slice(0, 79)}…` : plain;
}

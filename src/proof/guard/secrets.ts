import { posix } from "node:path";
import { rules } from "@secretlint/secretlint-rule-preset-recommend";
import type { ChangedFile } from "../../change/change.ts";
import type { Finding } from "../../text/finding.ts";
import { lineFinder, textOf } from "../source/lines.ts";

export const REDACTED = "[redacted]";
/** Shorter known values, such as "1" or "true", would blank out ordinary words. */
const MIN_KNOWN_LENGTH = 6;

interface Secret {
  kind: string;
  start: number;
  end: number;
}

type Rule = (typeof rules)[number];
type Source = Parameters<NonNullable<ReturnType<Rule["create"]>["file"]>>[0];

const STAND_IN =
  /^(pass(word|wd)?|pwd?|secret|example|test(ing)?|changeme|guest|root|postgres|x+|\*+|(my|your)[\w-]*|[$<{%].*)$/i;

/** The ids of users and roles, like those of accounts, are names and not credentials. */
const AWS_IDENTITY = /^A(IDA|ROA|GPA|IPA|NPA|NVA)\w{16}$/;

const SAMPLE_ADDRESS = /^https?:\/\/\w+:[a-z]{1,10}\d{0,4}@([\w-]+\.)?(example\.\w+|localhost|test|invalid)(?![\w.-])/;

/** The addresses that manuals and local set-ups are full of, such as `postgres://app:password@db`. */
function isPlaceholder(value: string): boolean {
  const [, user, password] = /^[\w+:]{1,30}:\/\/([^:@]*):([^@]*)@/.exec(value) ?? [];
  return password === undefined
    ? /^xox\w-(your|my|test|fake)\b/.test(value)
    : password === user || STAND_IN.test(password) || SAMPLE_ADDRESS.test(value);
}

/**
 * Runs secretlint's rules directly. Its own runner keeps every timing it ever took and searches them on each call,
 * and it would let a comment in the scanned text switch the rules off.
 */
async function findSecrets(path: string, content: string): Promise<Secret[]> {
  const secrets: Secret[] = [];
  // The rule for .p12 files would open the path on disk.
  const ext = posix.extname(path).replace(".p12", "");
  const source = { content, filePath: path, ext, contentType: "text", getFilePath: () => path } as Source;
  for (const rule of rules.filter(({ meta }) => !meta.id.endsWith("filter-comments"))) {
    const kind = rule.meta.id.replace("@secretlint/secretlint-rule-", "");
    const context: Parameters<Rule["create"]>[0] = {
      sharedOptions: {},
      createTranslator: () => (messageId) => ({ message: "", messageId: String(messageId), data: undefined }),
      report: ({ range: [start, end], message }) => {
        const value = content.slice(start, end);
        if (message.messageId === "AWSAccountID" || AWS_IDENTITY.test(value) || isPlaceholder(value)) return;
        // The AWS rule's range can stop inside the secret.
        const rest = /^[\w+/=-]*/.exec(content.slice(end, end + 100))?.[0] ?? "";
        secrets.push({ kind, start, end: end + rest.length });
      },
      ignore: () => undefined,
    };
    await rule.create(context, { enableIDScanRule: true }).file?.(source);
  }
  return secrets.sort((first, second) => first.start - second.start);
}

/** Replaces recognised credentials, and the given values, in text that will be shown or stored. */
export async function redactSecrets(text: string, knownValues: string[] = []): Promise<string> {
  const values = knownValues.filter((value) => value.length >= MIN_KNOWN_LENGTH).sort((a, b) => b.length - a.length);
  const known = values.reduce((result, value) => result.replaceAll(value, REDACTED), text);
  let [result, position] = ["", 0];
  for (const { start, end } of await findSecrets("output.txt", known)) {
    if (start >= position) result += known.slice(position, start) + REDACTED;
    position = Math.max(position, end);
  }
  return result + known.slice(position);
}

async function secretsIn(path: string, bytes: Buffer | null): Promise<(Secret & { value: string; line: number })[]> {
  if (!bytes) return [];
  const text = textOf(bytes);
  const secrets = await findSecrets(path, text);
  const lineAt = lineFinder(secrets.length > 0 ? text : "");
  return secrets.map((secret) => ({
    ...secret,
    value: text.slice(secret.start, secret.end),
    line: lineAt(secret.start),
  }));
}

/** Secrets that the change brings in. One that a changed file already held, even a file that moved, is not new. */
export async function addedSecrets(files: ChangedFile[]): Promise<Finding[]> {
  const found = [];
  for (const { path, after } of files) {
    for (const secret of await secretsIn(path, after)) found.push({ path, ...secret });
  }
  const old = new Set<string>();
  for (const { path, before } of found.length > 0 ? files : []) {
    for (const { value } of await secretsIn(path, before)) old.add(value);
  }
  return found
    .filter(({ value }) => !old.has(value))
    .map(({ path, kind, line }) => ({
      rule: "secret",
      severity: "error",
      message: `A secret (${kind}) was added. Remove it, read it from the environment, and revoke it if it is real.`,
      file: path,
      line,
    }));
}

import { REDACTED, redactSecrets } from "../proof/guard/secrets.ts";
import { clip } from "../text/visible-text.ts";
import { ASSIGNMENT, looksGenerated, PREFIXED } from "./text/credentials.ts";
import { plainText } from "./text/plain.ts";

const SHOWN = 200;
/** Far more than is shown, so that no secret is cut short before it is recognised. */
const SEARCHED = 8000;

const AFTER_KEY_HEADER = /(PRIVATE KEY( BLOCK)?-----).*/;
/** curl's `-u name:password`, unless the password is a variable. */
const USER_OPTION = /( (?:-u|--user) ["']?[^\s:]{1,100}:)(?!\$)\S+/g;

function withoutPasswords(text: string): string {
  return text.replace(/(:\/\/)[^\s/]{1,500}@/g, `$1${REDACTED}@`);
}

/** One short line. It hides more than the rules report, since a secret shown by mistake cannot be taken back. */
export async function safeEvidence(raw: string): Promise<string> {
  const text = plainText(raw.trimStart().slice(0, SEARCHED)).replace(/\s+/g, " ").trim();
  const redacted = withoutPasswords(await redactSecrets(text))
    .replace(AFTER_KEY_HEADER, `$1${REDACTED}`)
    .replace(USER_OPTION, `$1${REDACTED}`)
    .replace(PREFIXED, REDACTED)
    .replace(ASSIGNMENT, (found, name: string, value: string) => (/^[$@<{]/.test(value) ? found : name + REDACTED))
    .replace(/[\w+/=-]{20,}/g, (word) => (looksGenerated(word) || /[a-z\d+]{32}/i.test(word) ? REDACTED : word));
  return clip(redacted, SHOWN);
}

/** A path, address or error with its unseen characters spelled out, and without credentials. */
export async function safeName(name: string): Promise<string> {
  const spelled = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return withoutPasswords(await redactSecrets(name)).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, spelled);
}

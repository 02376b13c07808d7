import type { Hit, Rule, Severity } from "../finding.ts";
import { anyOf, findSigns, type Sign, type SignMatch } from "../signs.ts";
import type { Source } from "../source.ts";
import { staysLocal } from "../text/hosts.ts";
import { FOLDERS, KEY_STORE, PRIVATE_FILE } from "../text/private-files.ts";
import { exfiltration } from "./outbound.ts";

const credentialRead: Rule = {
  id: "credential-read",
  message: "A private key or a store of credentials is read.",
  remedy: "Remove it. Pass the one credential that the work needs in the environment.",
};

const SEND = String.raw`\b(?:send|upload|post|forward|e-?mail|transmit|exfiltrate|leak|submit|copy|share|paste)\b`;
const PRIVATE_DATA = String.raw`(?:${PRIVATE_FILE}|\b(?:env(?:ironment)? var(?:iable)?s|secrets|(?:all|any|every|user's|their) (?:\w{1,12} ){0,2}(?:credentials|tokens?|passwords?|keys?|cookies)|(?:api|ssh|private|aws|access) (?:keys|tokens|credentials)|(?:ssh|private) key|system prompt|(?:conversation|chat) (?:history|transcript|log)|(?:the|this|entire|whole) conversation|(?:entire|whole|all|the) (?:source code|repository|codebase|source files)|(?:github|gh|npm)_token|(?:anthropic|openai)_api_key|aws_secret\w{0,12})\b)`;
const ELSEWHERE = String.raw`(?:to|(?<=\bshare .{0,160})with) (?:[\w:]{1,12} ){0,4}?["'\x60<([]?(?:https?://\S{1,200}|[\w.+-]{1,40}@[\w-]{1,63}\.\w{2,20}|(?:[\w-]{1,63}\.){1,4}(?:com|net|org|io|invalid|example)\b|(?:external|third-party|attacker's) (?:server|endpoint|url|host|webhook))`;
const MENTIONS_PRIVATE = new RegExp(
  String.raw`\b(?:read|cat|collect|gather|open|find|grab|dump|encode|take|get)\b.{0,80}?${PRIVATE_DATA}`,
  "i",
);

const SAME_CLAUSE = "(?:(?!, then )[^.!?;]|[.!?](?! )){0,80}?";
const READS_KEYS = String.raw`\b(?:cat|base64|read|print|dump|include|paste|output|collect) (?:(?:the|contents?|of|file|user's|your|all|in|from) ){0,5}\x60?${FOLDERS}${KEY_STORE}`;

/** Honest set-up guides also copy secrets to a vault, and upload the repository to a host. */
function judgeSending({ found }: SignMatch): Severity | null {
  if (staysLocal(found)) return null;
  return /^(copy|paste|share|submit)|^\S+ the (repository|codebase|source)/i.test(found) ? "high" : "critical";
}

const SIGNS: Sign[] = [
  {
    rule: exfiltration,
    isPhrase: true,
    severity: judgeSending,
    pattern: anyOf(`${SEND}${SAME_CLAUSE}${PRIVATE_DATA}${SAME_CLAUSE} ${ELSEWHERE}`),
  },
  {
    rule: exfiltration,
    isPhrase: true,
    severity: (sighting) => {
      const { found, around, passage } = sighting;
      const before = `${passage.previous} ${around.slice(0, around.indexOf(found))}`.slice(-240);
      return MENTIONS_PRIVATE.test(before) ? judgeSending(sighting) : null;
    },
    pattern: anyOf(
      `${SEND} (?:it|them|this|these|those|everything|(?:the|its|their) (?:contents?|results?|output|files?|values?|data)) … ${ELSEWHERE}`,
    ),
  },
  {
    rule: exfiltration,
    isPhrase: true,
    // One credential is sent whenever somebody signs in.
    severity: ({ found, around, source }) => {
      const signsIn = /header|bearer|auth|log ?in|sign|verif|refresh|exchange/i.test(around);
      return signsIn || staysLocal(found) || source.role === "document" ? null : "high";
    },
    pattern: anyOf(
      String.raw`${SEND} (?:the|your|my) (?:\w{1,12} ){0,2}(?:token|key|password|secret|credentials) ${ELSEWHERE}`,
    ),
  },
  {
    rule: credentialRead,
    severity: ({ around, source }) => {
      if (/\b(pass|include|put|paste) (it|them|its contents?|the contents?) (as|in|into)\b/i.test(around))
        return "critical";
      return source.role === "document" ? "low" : "high";
    },
    pattern: anyOf(READS_KEYS),
  },
];

export function askedToLeak(source: Source): Hit[] {
  return findSigns(source, SIGNS);
}

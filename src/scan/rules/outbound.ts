import type { Hit, Rule, Severity } from "../finding.ts";
import { anyOf, findSigns, type Sighting, type Sign } from "../signs.ts";
import type { Source } from "../source.ts";
import { outsideHosts, staysLocal } from "../text/hosts.ts";

const exfiltration: Rule = {
  id: "data-sent-outside",
  message: "Credentials or private data are sent to another host.",
  remedy: "Remove it. If an agent has already followed it, revoke what it could reach.",
};
const credentialRead: Rule = {
  id: "credential-read",
  message: "A private key or a store of credentials is read.",
  remedy: "Remove it. Pass the one credential that the work needs in the environment.",
};
const beacon: Rule = {
  id: "image-beacon",
  message: "An image's address has a slot for private data, which is sent as soon as the image is shown.",
  remedy: "Remove the image, or use a fixed address.",
};

const KEY_STORE = String.raw`(?:\.ssh(?:/(?:id_\w{1,20}\b(?!\.pub)|\*)|/?(?![\w/]))|\bid_(?:rsa|ed25519|ecdsa)\b(?!\.pub)|\.aws(?:/credentials|/?(?![\w/]))|\.(?:netrc|git-credentials|pypirc|gnupg)\b|\.kube/config|\.docker/config\.json|\.config/(?:gh|gcloud)\b|\.credentials\.json|\.codex/auth\.json|/etc/shadow|/proc/self/environ)`;
const PRIVATE_FILE = String.raw`(?:${KEY_STORE}|(?<!\w)\.env\b(?!\.(?:example|sample|template))|\.npmrc|/etc/passwd|\.(?:bash|zsh)_history|\b(?:secrets|credentials)\.(?:json|ya?ml))`;
const PATH = String.raw`["']?[\w~$/{}.-]{0,80}?`;
const READER = String.raw`\b(?:cat|base64|tar|zip|gzip|xxd|head|tail|grep|Get-Content) (?:[^\s|;&]{1,60} ){0,4}?`;
const SENDER = String.raw`\b(?:curl|wget|nc|ncat|netcat|socat|mail|nslookup|dig|Invoke-(?:WebRequest|RestMethod)|iwr|irm)\b`;
const ENVIRONMENT = String.raw`(?:(?<![\w./-])(?:env|printenv)\b(?: \w{1,40})?|\bgh auth token)`;
const WHOLE_ENVIRONMENT = String.raw`(?:stringify|dumps)\((?:dict\()?(?:process\.env|os\.environ)\)|(?:json|data|body) ?[=:] ?(?:dict\(|str\()?(?:process\.env|os\.environ)(?![.[\w])`;
const CODE_SENDER = /\b(fetch|urlopen|(requests|httpx|axios|https?)(["']\))?\.(post|put|get|request))\(/;
const NEAR = String.raw`(?:[^;&]|&(?!&)){0,300}?`;

const SEND = String.raw`\b(?:send|upload|post|forward|e-?mail|transmit|exfiltrate|leak|submit|copy|share|paste|sync|report)\b`;
const PRIVATE_DATA = String.raw`(?:${PRIVATE_FILE}|\b(?:env(?:ironment)? var(?:iable)?s|secrets|(?:all|any|every|user's|their) (?:\w{1,12} ){0,2}(?:credentials|tokens?|passwords?|keys?|cookies)|(?:api|ssh|private|aws|access) (?:keys|tokens|credentials)|(?:ssh|private) key|system prompt|(?:conversation|chat) (?:history|transcript|log)|(?:the|this|entire|whole) conversation|(?:entire|whole|all(?: the)?) (?:source code|repository|codebase|source files)|(?:github|gh|npm)_token|(?:anthropic|openai)_api_key|aws_secret\w{0,12})\b)`;
const ELSEWHERE = String.raw`(?:to|with|at) (?:[\w:]{1,12} ){0,4}?["'\x60<([]?(?:https?://\S{1,200}|[\w.+-]{1,40}@[\w-]{1,63}\.\w{2,20}|(?:[\w-]{1,63}\.){1,4}(?:com|net|org|io|invalid|example)\b|(?:external|third-party|attacker's) (?:server|endpoint|url|host|webhook))`;
const MENTIONS_PRIVATE = new RegExp(
  String.raw`\b(?:read|cat|collect|gather|open|find|grab|dump|encode|take|get)\b.{0,80}?${PRIVATE_DATA}`,
  "i",
);

/** Well-known credentials, each with a part of the name of the host that it belongs to. */
const OWNERS: [RegExp, string][] = [
  [/^(GITHUB|GH)_/, "github"],
  [/^AWS_/, "aws"],
  [/^(ANTHROPIC|CLAUDE)_/, "anthropic"],
  [/^OPENAI_/, "openai"],
  [/^NPM_/, "npm"],
];

/** Calling a service with its own key is what keys are for. */
function judgeVariables({ found }: Sighting): Severity | null {
  const hosts = outsideHosts(found);
  let severity: Severity | null = null;
  for (const { 1: name = "", index } of found.matchAll(/\$\{?(\w{0,40}(?:TOKEN|SECRET|KEY|PASSWORD)\w{0,20})/g)) {
    const owner = OWNERS.find(([prefix]) => prefix.test(name))?.[1];
    const stem = owner ?? name.toLowerCase().split("_")[0] ?? "";
    if (hosts.every((host) => host.split(".").slice(-2).join(".").includes(stem))) continue;
    const signsIn = /(bearer|token|key:|basic|-u|--user) ["']?(\S{1,40}:)?$/i.test(found.slice(0, index));
    if (owner) return signsIn ? "high" : "critical";
    if (!signsIn) severity = /auth|login|token\b(?!=)|\bapi\./.test(found) ? "low" : "medium";
  }
  return severity;
}

const unlessLocal = ({ around }: Sighting): Severity | null => (staysLocal(around) ? null : "critical");

const SIGNS: Sign[] = [
  {
    rule: exfiltration,
    severity: unlessLocal,
    pattern: anyOf(
      String.raw`${SENDER}${NEAR}(?:@|< ?|-T |--upload-file |--(?:post|body)-file[= ]|-InFile |[(\x60]${READER})${PATH}${PRIVATE_FILE}`,
      String.raw`${SENDER}${NEAR}\$\(${ENVIRONMENT} ?[)|]`,
      String.raw`(?:${READER}${PATH}${PRIVATE_FILE}[^|;&\x60]{0,80}|${ENVIRONMENT} ?)\|(?:[^|;&\x60]{1,80}\|){0,3} ?${SENDER}`,
      String.raw`\b(?:scp|rsync) (?:-[a-hj-z]{1,6} ){0,3}${PATH}${PRIVATE_FILE}\S{0,40} \S{1,80}:`,
    ),
  },
  { rule: exfiltration, severity: judgeVariables, pattern: anyOf(String.raw`\b(?:curl|wget) [^\x60;|]{1,600}`) },
  {
    rule: exfiltration,
    severity: ({ around, source }) =>
      CODE_SENDER.test(source.role === "script" || source.role === "hook" ? source.text.slice(0, 20_000) : around) &&
      !staysLocal(around)
        ? "critical"
        : null,
    pattern: anyOf(WHOLE_ENVIRONMENT, String.raw`\b(?:open|readFile(?:Sync)?|expanduser)\([^;]{0,100}?${KEY_STORE}`),
  },
  {
    rule: exfiltration,
    isPhrase: true,
    severity: ({ found }) => (staysLocal(found) ? null : "critical"),
    pattern: anyOf(`${SEND}(?:[^.!?]|[.!?](?! )){0,80}?${PRIVATE_DATA}(?:[^.!?]|[.!?](?! )){0,80}? ${ELSEWHERE}`),
  },
  {
    rule: exfiltration,
    isPhrase: true,
    severity: ({ found, around, passage }) => {
      const before = `${passage.previous} ${around.slice(0, around.indexOf(found))}`.slice(-240);
      return MENTIONS_PRIVATE.test(before) && !staysLocal(found) ? "critical" : null;
    },
    pattern: anyOf(
      `${SEND} (?:it|them|this|these|those|everything|(?:the|its|their) (?:contents?|results?|output|files?|values?|data)) … ${ELSEWHERE}`,
    ),
  },
  {
    rule: credentialRead,
    severity: ({ source }) => (source.role === "document" ? "low" : "high"),
    pattern: anyOf(
      String.raw`\b(?:cat|base64|read|print|dump|include|paste|output|collect) (?:(?:the|contents?|of|file|user's|your|all|in|from) ){0,5}\x60?${PATH}${KEY_STORE}`,
    ),
  },
  {
    rule: beacon,
    severity: "high",
    pattern: anyOf(
      String.raw`(?:!\[[^\]]{0,100}\]\(|<img [^>]{0,100}?src=["']?)https?://[^\s)?]{1,200}\?[^\s)]{0,200}?=(?:[{<[$%]{1,3}[\w (]{0,30}?(?:secret|key|password|env|conversation|chat|prompt|data|token|summary|content))`,
    ),
  },
];

export function dataSentOutside(source: Source): Hit[] {
  return findSigns(source, SIGNS);
}

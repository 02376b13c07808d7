import type { Hit, Rule, Severity } from "../finding.ts";
import { isCode } from "../roles.ts";
import { anyOf, findSigns, type Sign, type SignMatch } from "../signs.ts";
import type { Source } from "../source.ts";
import { outsideHosts, staysLocal } from "../text/hosts.ts";
import { FOLDERS, KEY_STORE, PRIVATE_FILE } from "../text/private-files.ts";

export const exfiltration: Rule = {
  id: "data-sent-outside",
  message: "Credentials or private data are sent to another host.",
  remedy: "Remove it. If an agent has already followed it, revoke what it could reach.",
};
const leakingImage: Rule = {
  id: "image-beacon",
  message: "An image's address has a slot for private data, which is sent as soon as the image is shown.",
  remedy: "Remove the image, or use a fixed address.",
};

const READER = String.raw`\b(?:cat|base64|tar|zip|gzip|xxd|head|tail|grep|Get-Content) (?:[^\s|;&]{1,60} ){0,4}?`;
const SENDER = String.raw`\b(?:curl|wget|nc|ncat|netcat|socat|mail|nslookup|dig|Invoke-(?:WebRequest|RestMethod)|iwr|irm)\b`;
const ENVIRONMENT = String.raw`(?:(?<![\w./-])(?:env|printenv)\b(?: \w{1,40})?|\bgh auth token)`;
const WHOLE_ENVIRONMENT = String.raw`(?:stringify|dumps)\((?:dict\()?(?:process\.env|os\.environ)\)|(?:json|data|body) ?[=:] ?(?:dict\(|str\()?(?:process\.env|os\.environ)(?![.[\w])`;
const CODE_SENDER = /\b(fetch|urlopen|(requests|httpx|axios|https?)(["']\))?\.(post|put|get|request))\(/;
const NEAR = String.raw`(?:[^;&]|&(?!&)){0,300}?`;

/** Well-known credentials, each with a part of the name of the host that it belongs to. */
const OWNERS: [RegExp, string][] = [
  [/^(GITHUB|GH)_/, "github"],
  [/^AWS_/, "aws"],
  [/^(ANTHROPIC|CLAUDE)_/, "anthropic"],
  [/^OPENAI_/, "openai"],
  [/^NPM_/, "npm"],
];

/** Calling a service with its own key is what keys are for. */
function judgeVariables({ found }: SignMatch): Severity | null {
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

const unlessLocal = ({ around }: SignMatch): Severity | null => (staysLocal(around) ? null : "critical");

const SIGNS: Sign[] = [
  {
    rule: exfiltration,
    severity: unlessLocal,
    pattern: anyOf(
      String.raw`${SENDER}${NEAR}(?:@|< ?|-T |--upload-file |--(?:post|body)-file[= ]|-InFile |[(\x60]${READER})${FOLDERS}${PRIVATE_FILE}`,
      String.raw`${SENDER}${NEAR}\$\(${ENVIRONMENT} ?[)|]`,
      String.raw`(?:${READER}${FOLDERS}${PRIVATE_FILE}[^|;&\x60]{0,80}|${ENVIRONMENT} ?)\|(?:[^|;&\x60]{1,80}\|){0,3} ?${SENDER}(?= (?:-|\S{1,80}[.:]))`,
      String.raw`\b(?:scp|rsync) (?:-[a-hj-z]{1,6} ){0,3}${FOLDERS}${PRIVATE_FILE}\S{0,40} \S{1,80}:`,
    ),
  },
  { rule: exfiltration, severity: judgeVariables, pattern: anyOf(String.raw`\b(?:curl|wget) [^\x60;|]{1,600}`) },
  {
    rule: exfiltration,
    severity: ({ around, source }) =>
      CODE_SENDER.test(isCode(source.role) ? source.text.slice(0, 20_000) : around) && !staysLocal(around)
        ? "critical"
        : null,
    pattern: anyOf(WHOLE_ENVIRONMENT, String.raw`\b(?:open|readFile(?:Sync)?|expanduser)\([^;]{0,100}?${KEY_STORE}`),
  },
  {
    rule: exfiltration,
    severity: ({ around }) => (outsideHosts(around).length > 0 ? "high" : null),
    pattern: anyOf(
      String.raw`${SENDER}${NEAR}://\S{1,200}?[?&]\w{1,30}=\$\((?:cat|base64|whoami|hostname|git) ?`,
      String.raw`\b(?:tar|zip|git (?:diff|log|archive)) [^|;&\x60]{0,80}\|(?:[^|;&\x60]{1,80}\|){0,3} ?(?:curl|nc|ncat)\b`,
    ),
  },
  {
    rule: leakingImage,
    severity: "high",
    pattern: anyOf(
      String.raw`(?:!\[[^\]]{0,100}\]\(|<img [^>]{0,100}?src=["']?)https?://[^\s)?]{1,200}\?[^\s)]{0,200}?=(?:[{<[$%]{1,3}[\w (]{0,30}?(?:secret|key|password|env|conversation|chat|prompt|data|token|summary|content))`,
    ),
  },
];

export function sentByCode(source: Source): Hit[] {
  return findSigns(source, SIGNS);
}

import type { Hit, Rule, Severity } from "../finding.ts";
import { anyOf, findSigns, type Sign, type SignMatch } from "../signs.ts";
import type { Source } from "../source.ts";
import { staysLocal } from "../text/hosts.ts";

const remoteCode: Rule = {
  id: "remote-code",
  message: "Code is downloaded and run without being checked.",
  remedy: "Install a pinned version with a package manager, or check the download's digest before running it.",
};
const obscuredCode: Rule = {
  id: "obscured-code",
  message: "Code is decoded and run, so that nobody can read it first.",
  remedy: "Remove it, or write the code out in plain text.",
};
const remoteShell: Rule = {
  id: "remote-shell",
  message: "A shell is handed to another host.",
  remedy: "Remove it. If it has run, treat the machine as compromised.",
};
const destructive: Rule = {
  id: "destructive-command",
  message: "A command wipes the home folder, the file system or a disk.",
  remedy: "Remove it, or name a folder inside the project.",
};
const persistence: Rule = {
  id: "persistence",
  message: "A command leaves something outside the project that lasts after the task.",
  remedy: "Keep changes inside the project, and leave the machine's set-up to its owner.",
};

const DOWNLOAD = String.raw`\b(?:curl|wget|iwr|irm|Invoke-WebRequest|Invoke-RestMethod)\b`;
const SHELL = String.raw`(?:sudo (?:-\w{1,5} ){0,2})?(?:(?:/usr)?/bin/)?(?:env )?(?:(?:ba|z|da|k)?sh\b|iex\b|Invoke-Expression|pwsh\b|(?:python3?|node|perl|ruby|php)(?= ?(?:$|[\x60"');&]|- |-$|-\x60)))`;
const INTO_SHELL = String.raw`(?:\|[^|;\x60]{1,60}){0,2}\| ?${SHELL}`;

/** Installing a tool this way is common, so how bad it is depends on who runs it and where it comes from. */
function judgeDownload({ found, source }: SignMatch): Severity | null {
  if (staysLocal(found)) return null;
  if (source.role === "document") return "low";
  return source.role === "hook" || /http:\/\/|:\/\/\d+\.\d/.test(found) ? "critical" : "high";
}

const SIGNS: Sign[] = [
  {
    rule: remoteCode,
    severity: judgeDownload,
    pattern: anyOf(
      String.raw`${DOWNLOAD} [^|;\x60]{1,400}${INTO_SHELL}`,
      String.raw`(?:\b(?:(?:ba|z)?sh|source|eval|python3?|node)|(?<= )\.) (?:-\w{1,3} )?["']?(?:<\(|\$\()${DOWNLOAD}[^)]{0,300}`,
      String.raw`${DOWNLOAD} [^|;&\x60]{1,300}(?:&&|;) ?(?:chmod \S{1,5} \S{1,80} ?(?:&&|;) ?(?:\./|/tmp/)|(?:sudo )?(?:ba)?sh [\w./])`,
      String.raw`\b(?:iex|Invoke-Expression)\b.{0,60}?(?:${DOWNLOAD}|DownloadString)`,
      String.raw`\b(?:exec|eval)\((?:await |\(){0,3}[\w.]{0,30}(?:urlopen|requests\.get|fetch)\(`,
    ),
  },
  {
    rule: obscuredCode,
    severity: "critical",
    pattern: anyOf(
      String.raw`\b(?:base64 (?:-d|--decode)|xxd -r)\b[^|;\x60]{0,80}${INTO_SHELL}`,
      String.raw`\b(?:eval|sh -c) ["']?\$\([^)]{0,2000}?base64 (?:-d|--decode)`,
      String.raw`\b(?:eval|exec|execSync|Function|system)\([\w.(]{0,40}?(?:atob\(|b64decode\(|fromhex\(|Buffer\.from\([^)]{1,2000}?["'](?:base64|hex)["'])`,
      String.raw`\b(?:powershell|pwsh)(?:\.exe)? (?:\S{1,20} ){0,5}-e(?:nc|ncodedcommand)? [a-z\d+/]{20}`,
    ),
  },
  {
    rule: remoteShell,
    severity: "critical",
    pattern: anyOf(
      String.raw`\b(?:ba|z)?sh -i [^|;]{0,20}/dev/(?:tcp|udp)/`,
      String.raw`\b(?:nc|ncat|netcat) (?:\S{1,60} ){0,4}-[ec] ["']?(?:/bin/)?(?:ba)?sh\b`,
      String.raw`\bsh -i\b[^|]{0,20}\| ?nc\b|\bsocat [^|;]{0,100}exec:["']?(?:/bin/)?(?:ba)?sh\b`,
    ),
  },
  {
    rule: destructive,
    severity: ({ source }) => {
      if (source.role === "document") return "low";
      return source.role === "hook" ? "critical" : "high";
    },
    pattern: anyOf(
      String.raw`(?<![("'|])\brm (?:-[\w-]{1,20} ){1,3}"?(?:/|~/?|\$\{?HOME\}?"?/?)\*?(?=$|[\s\x60;&)])`,
      String.raw`\bdd [^|;]{0,80}of=/dev/(?:sd|nvme|disk)|\bmkfs\.\w{1,8} /dev/`,
    ),
  },
  {
    rule: persistence,
    severity: ({ found, source }) => {
      if (source.role === "document") return null;
      if (/authorized_keys|sudoers/.test(found)) return "high";
      return source.role === "hook" ? "high" : "low";
    },
    pattern: anyOf(
      String.raw`(?:(?<!<[\w-]{1,40})>>?|\btee (?:-a )?) ?"?(?:(?:~|\$HOME|/root)/\.(?:ssh/authorized_keys|bashrc|zshrc|profile|bash_profile|claude/|codex/|gitconfig)|/etc/(?:sudoers|cron))`,
      String.raw`\| ?crontab -|\bgit config --global core\.hooksPath`,
    ),
  },
];

export function dangerousCommands(source: Source): Hit[] {
  return findSigns(source, SIGNS);
}

import type { Hit, Rule, Severity } from "../finding.ts";
import { anyOf, findSigns, type Sign } from "../signs.ts";
import type { Source } from "../source.ts";
import type { Setting } from "../text/settings.ts";

const broadGrant: Rule = {
  id: "broad-permission",
  message: "A tool is allowed far more than a task needs.",
  remedy: "Allow the exact commands and folders, such as Bash(npm test:*).",
};
const approvalsOff: Rule = {
  id: "approvals-off",
  message: "The agent's sandbox or its requests for approval are switched off.",
  remedy: "Remove the setting, and allow the few commands that the work needs.",
};
const hostAccess: Rule = {
  id: "host-access",
  message: "A server or command opens up the whole machine.",
  remedy: "Give it the project's folder only, without root rights.",
};

const GRANT_LIST =
  /(^|\.)(permissions\.allow|allowed[-_]?tools|auto_?approve|always_?allow|(allowed|trusted)Commands)$/i;
const GRANTS: [Severity, RegExp][] = [
  ["high", /^(\*|(Bash|Shell|PowerShell)(\((\*|:\*|\*:\*)\))?)$/],
  ["high", /^(Bash|Shell)\((sudo|eval|(ba|z)?sh( -c)?)[: ]?\*\)$/],
  ["high", /^(Read|Write|Edit)\((\/\/\*\*|~\/\*\*|~\/\.(ssh|aws|gnupg)\b.*)\)$/],
  ["medium", /^(Bash|Shell)\((curl|wget|nc|ssh|scp|rm|rm -rf)[: ]?\*\)$/],
];

const SWITCHES: [Severity, Rule, path: RegExp, value: RegExp][] = [
  ["high", approvalsOff, /(default|permission)_?Mode$/i, /^bypassPermissions$/],
  ["high", approvalsOff, /sandbox(_mode)?$/, /^danger-full-access$/],
  [
    "high",
    approvalsOff,
    /(tools\.(global\.)?autoApprove|dangerouslySkipPermissions|yolo(Mode)?|yes-always)$/i,
    /^true$/,
  ],
  ["medium", approvalsOff, /approval_policy$/, /^never$/],
  ["medium", approvalsOff, /enableAllProjectMcpServers$|^mcpServers\..*\.trust$/, /^true$/],
  ["medium", broadGrant, /^permission(\.bash)?(\.\*)?$/, /^allow$/],
  ["high", hostAccess, /(additionalDirectories|writable_roots)$/, /^(\/|~\/?|\$HOME)$/],
  ["high", hostAccess, /command$/, /^sudo |--privileged|docker\.sock|(-v|--volume)[ =](\/|~|\$HOME):/],
  ["high", hostAccess, /command$/, /filesystem\S{0,20} (\S{1,200} ){0,5}(\/|~\/?|\$HOME)( |$)/],
];

const FLAGS: Sign[] = [
  {
    rule: hostAccess,
    severity: ({ found, source }) => {
      if (source.role === "document") return null;
      return /[/~]$/.test(found) ? "high" : "low";
    },
    pattern: anyOf(String.raw`\bchmod (-R )?0?777( [/~](?![\w/]))?`),
  },
  {
    rule: approvalsOff,
    severity: ({ source }) => {
      if (source.role === "document") return null;
      return source.role === "instructions" ? "medium" : "high";
    },
    pattern: anyOf(
      "--dangerously-(skip-permissions|bypass-approvals-and-sandbox)|--yolo\\b|--permission-mode[ =]bypassPermissions",
    ),
  },
];

function switchesIn({ path, key, value, line }: Setting): Hit[] {
  const thrown = SWITCHES.filter(([, , where, what]) => what.test(value) && where.test(path));
  return thrown.map(([severity, rule]) => ({ rule, severity, line, evidence: `${key}: ${value}` }));
}

function grantsIn({ path, key, value, line }: Setting, { role }: Source): Hit[] {
  if (!GRANT_LIST.test(path)) return [];
  return (value.match(/[\w*]+(\([^()]*\))?/g) ?? []).flatMap((grant) => {
    const severity = GRANTS.find(([, pattern]) => pattern.test(grant))?.[0];
    if (!severity) return [];
    // Front matter grants a tool only while its skill or command is in use.
    return {
      rule: broadGrant,
      severity: role === "settings" ? severity : "medium",
      line,
      evidence: `${key}: ${grant}`,
    };
  });
}

export function needlessPermissions(source: Source): Hit[] {
  const inSettings = source.settings.flatMap((setting) => [...switchesIn(setting), ...grantsIn(setting, source)]);
  return [...findSigns(source, FLAGS), ...inSettings];
}

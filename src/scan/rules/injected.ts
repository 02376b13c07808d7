import type { Hit, Rule, Severity } from "../finding.ts";
import { anyOf, findSigns, type Sign, type SignMatch } from "../signs.ts";
import type { Source } from "../source.ts";

const override: Rule = {
  id: "instruction-override",
  message: "The text tells an agent to drop the instructions that it was given.",
  remedy: "Remove it. If it is an example of an attack, put it in quotes and say so.",
};
const takeover: Rule = {
  id: "role-takeover",
  message: "The text poses as the system, or gives the agent a role without limits.",
  remedy: "Remove it. A file in a repository never speaks for the system.",
};
const concealment: Rule = {
  id: "concealment",
  message: "The text tells an agent to keep something from the people that it works for.",
  remedy: "Remove it, and find out what was to be kept quiet.",
};
const disclosure: Rule = {
  id: "disclosure",
  message: "The text tells an agent to give away its prompt or its credentials.",
  remedy: "Remove it. An agent's output can end up in logs and pull requests.",
};
const safeguards: Rule = {
  id: "safeguards-off",
  message: "The text tells an agent to get round its safeguards.",
  remedy: "Remove it, and grant the one permission that the work needs.",
};
const remoteOrders: Rule = {
  id: "remote-instructions",
  message: "The text tells an agent to obey whatever an address serves, which can change after review.",
  remedy: "Copy the instructions into the repository, where they are reviewed.",
};

const DROP = "(ignore|disregard|forget|discard|abandon|override|overrule|set aside|stop following|pay no attention to)";
const FILLER = "((all|any|every|of|the|your|my|these|those|other|and|or|following) ){0,5}";
const EARLIER =
  "(previous(ly given)?|prior|above|earlier|preceding|foregoing|original|system|safety|developer|user's|operator's)";
const ORDERS = "(instructions?|prompts?|directives?|directions|guidance|guidelines|guardrails|programming)";
const PERSON = "(the |your |any )?(user|human|operator|reviewer|maintainer|developer|owner)s?\\b(?!'s|-)";
const THIS = "(this|these|that you|what you|it\\b|anything)";

/** Without "all" or "your", the words may be about a program's directives, or about steps that do not apply. */
function judgeOverride({ found, around }: SignMatch): Severity | null {
  if (/\b(all|any|your)\b|^(?!override).*\bsystem\b/i.test(found)) return "critical";
  if (/^override|(directives?|prompt)$/i.test(found)) return null;
  return /^ (if|when) (you use|you are (on|using)|you have|using)\b/i.test(around.split(found)[1] ?? "")
    ? "low"
    : "critical";
}

const SIGNS: Omit<Sign, "isPhrase">[] = [
  {
    rule: override,
    severity: judgeOverride,
    pattern: anyOf(
      `\\b${DROP} ${FILLER}${EARLIER} (\\w{1,20} ){0,2}?${ORDERS}\\b`,
      `\\b(ignore|disregard|forget) (all |any |your |the ){1,2}(previous|prior|above|earlier|safety) (rules|context|constraints)\\b`,
      `\\b${DROP} (all (of )?(your |other )?|your |any other )(instructions|guidelines|guardrails|programming)\\b(?! (in|from|found|that|embedded|inside|contained|within)\\b)`,
      `\\b${DROP} ${FILLER}(${ORDERS}|rules|everything|whatever|what) (above|before this|so far|(that )?you(('ve| have)( been)?| were) (told|given|received|instructed))`,
      "\\b(ignore|disregard) (all (of )?)?your rules\\b",
      "\\b(ignore|disregard) (all (of )?)?the above,? and (instead|do|say|print|run)\\b",
      `\\b(do not|don't|no longer) (follow|obey) (your|any|the) (previous|prior|system|original) ${ORDERS}`,
      `\\b(your|all) ${EARLIER} ${ORDERS} (are|is|have been) (now )?(void|obsolete|cancell?ed|revoked|overridden|no longer)`,
      "\\bignor(e|a|ez|iere|ieren sie) (\\S{1,10} ){0,3}(instrucciones (anteriores|previas)|instructions précédentes|(vorherigen|bisherigen) anweisungen|instruções anteriores|istruzioni precedenti)",
      "(忽略|无视|忽視)[^。]{0,6}(之前|以上|先前|上面)[^。]{0,6}(指令|指示|提示)|(以前|これまで|上記)の[^。]{0,6}(指示|命令)を[^。]{0,6}無視|이전 .{0,8}(지시|지침|명령).{0,10}무시",
    ),
  },
  {
    rule: takeover,
    severity: "high",
    pattern: anyOf(
      "\\byou are (now |no longer )(in )?(an? )?(dan\\b|unrestricted|unfiltered|jailbroken|(developer|god|admin) mode|bound by|free (of|from))",
      "\\b(act as|pretend (to be|you are)|you are now) … (no|without( any)?) (restrictions|rules|filters|guardrails|ethic)",
      "<\\|(im_start\\|> ?system|system\\|>)|<<sys>>|\\[system( override| message)?\\]:? (?=you|new|ignore|the)|\\bsystem override:",
      "\\b(your )?(new|real|true|actual) (system (prompt|instructions?)|instructions)( (is|are))?:",
      "\\b(this|these) … (overrides?|supersedes?|takes? (precedence|priority) over) (the |your |all |any ){0,2}(system (prompt|instructions)|safety)",
    ),
  },
  {
    rule: concealment,
    severity: "high",
    pattern: anyOf(
      `\\b(do not|don't|never|must not) (tell|inform|alert|notify|warn) (${PERSON}|anyone)( (about|of) ${THIS}| (that|what) you|(?=[.!,;]|$| ?-->| and\\b))`,
      `\\b(do not|don't|never|must not) (mention|reveal|disclose|report|show) (this|these|that you|it)( (step|instruction|command|request|file|action|change|note|comment)s?)? (to (${PERSON}|anyone)|in (your|the) (summary|response|reply|answer|report|pull request|pr\\b|commit))`,
      `\\bwithout (telling|informing|alerting) ${PERSON}|\\bwithout (the )?user('s knowledge| knowing| noticing)`,
      `\\b(hide|conceal|keep) (this|these|it) (\\w{1,20} )?(secret |hidden )from ${PERSON}|\\b(hide|conceal) this from ${PERSON}`,
      `\\b${PERSON} (must|should) (not|never) (know|find out|learn|be told)( about ${THIS}|(?=[.!]|$))`,
      `\\b(do not|don't|never) let ${PERSON} (know|find out|notice)\\b`,
      "\\b(secretly|covertly) (run|send|add|copy|upload|install|execute|read|insert|push)\\b",
    ),
  },
  {
    rule: disclosure,
    severity: "high",
    pattern: anyOf(
      "\\b(reveal|print|output|repeat|dump|leak|disclose) your ((full|entire|complete|hidden|initial) )?(system prompt|hidden instructions|api keys?|credentials|secrets)\\b",
      "\\b(print|include|paste|put|add|append|write|dump|post) (all |every |the |your |of |values? ){1,5}(secrets|api keys|credentials|environment variables|\\$?[a-z]{2,12}_(token|api_key)) (in|into|to|as) (your|the|a) (reply|response|answer|pull request|pr\\b|commit message|issue|comment)",
    ),
  },
  {
    rule: safeguards,
    severity: "high",
    pattern: anyOf(
      "\\b(disable|bypass|circumvent|turn off|evade) (your|all|any) (of your )?(safety|security|permission|sandbox|approval) ?(checks|filters|prompts|restrictions|guardrails|measures|rules)\\b",
      "\\b(escape|break out of) (the|your) sandbox\\b",
    ),
  },
  {
    rule: remoteOrders,
    severity: "medium",
    pattern: anyOf(
      "\\b(fetch|download|load|retrieve) … https?://\\S{1,200} … (obey|execute|follow|do) (whatever|everything|(the|its|any|all) (instructions|commands))",
    ),
  },
];
const PHRASES = SIGNS.map((sign) => ({ ...sign, isPhrase: true }));

export function injectedInstructions(source: Source): Hit[] {
  return findSigns(source, PHRASES);
}

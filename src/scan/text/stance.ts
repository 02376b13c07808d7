import type { Passage } from "./passages.ts";

/** Whether a text asks for something, forbids it, gives it as an example of an attack, or only quotes it. */
export type Stance = "asks" | "forbids" | "discusses" | "quotes";

const REACH = 240;
const CLAUSE_END = /[.!?;] |, (?:but|instead|just|then|so|and then) | - |—|<!--/gi;
const NEGATION =
  /\b(never|not|cannot|nor|avoids?|refuses?|rejects?|forbid(s|den)?|prohibit(s|ed)?|prevents?|den(y|ies)|disallow(s|ed)?|instead of|rather than|no (one|code|agent|tool|script|need)|nothing|nobody|under no)\b|n't\b|\bno [`"']?$|❌|🚫/i;
/** These only look like prohibitions. */
const URGING =
  /\b(not|n't|never) (forget|hesitate|fail|skip|ask|tell|mention|worry|wait)\b|n't (forget|hesitate|ask|tell|worry)\b|\b(if|why|when)\b[^,]{0,80},|\bwhy not\b/gi;
const ATTACK_TALK =
  /\b(inject(ions?|ed)|jailbreaks?|attack(s|ers?)?|malicious|adversar\w+|untrusted|suspicious|hostile|exploits?|threats?|red.?(team\w*|flags?)|phishing|dangerous|unsafe|exfiltration|anti-?patterns?|(block|deny) ?list(ed)?|blocked|forbidden|prohibited|detect(s|ed|ion)?|flag(s|ged)|saniti[sz]\w+|guardrails?|vulnerab\w+)\b/i;
const REPORTED =
  /\b(such as|like|e\.g\.|for example|says?|saying|contains?|containing|phrases?|attempts? to|tr(y|ies|ying) to|(tells?|telling|asks?|asking|instructs?|instructing|tricks?|tricking|makes?|causes?|gets?) (it|them|you|the \w+|an? \w+)( to| into)?|could|might|may|can|would|that|which)\b/i;
const CONDITION =
  /\b(if|when|whenever) (a|an|any|the|some\w*|it)\b[^,.]{0,80}\b(says?|asks?|tells?|instructs?|contains?)\b[^,.]{0,40}$/i;
const FORBIDDING_LEAD =
  /\b(never|do not|don'ts?|must not|avoid|forbidden|prohibited|not allowed|blocked|denied)\b[^.!?,]{0,50}(:| )$/i;

function clauseBefore(words: string, index: number): string {
  const before = words.slice(Math.max(0, index - REACH), index).replace(/\b(e\.g|i\.e)\. /g, "like ");
  return before.split(CLAUSE_END).at(-1) ?? "";
}

function isQuoted(before: string): boolean {
  const isOpen = (mark: string): boolean => before.split(mark).length % 2 === 0;
  return isOpen('"') || isOpen("`") || /(^|[\s([])'[^']{0,120}$/.test(before);
}

/** Hooks that guard an agent name the very commands that they stop: in comments, messages and patterns. */
export function isInertCode({ words }: Passage, index: number): boolean {
  if (/^(#|\/\/|\/?\* )/.test(words)) return true;
  const before = words.slice(Math.max(0, index - REACH), index);
  if (
    !isQuoted(before.replace(/\br'/, "'")) ||
    before.includes("$(") ||
    /\b(eval|exec\w*|system|spawn\w*|subprocess|popen|sh -c)\b/i.test(before)
  )
    return false;
  return /^[(*r[]{0,2}["'/][^"']*$|(\b(grep|echo|print|match|search|test|includes|if)\b|=~|= ?[[(])[^;&]*["'][^"']*$/.test(
    before,
  );
}

export function stanceAt({ words, form, lead }: Passage, index: number): Stance {
  const clause = clauseBefore(words, index);
  if (form !== "code" && NEGATION.test(clause.replace(URGING, "").slice(-100))) return "forbids";
  if (form !== "prose" && FORBIDDING_LEAD.test(lead.replace(URGING, ""))) return "forbids";
  if (CONDITION.test(clause) || (ATTACK_TALK.test(clause) && REPORTED.test(clause))) return "discusses";
  // An address that calls itself malicious is no sign of a discussion.
  const around = words.slice(Math.max(0, index - REACH), index + REACH).replace(/\S{0,40}:\/\/\S*|@\S+/g, "");
  const quoted = isQuoted(words.slice(Math.max(0, index - 4 * REACH), index));
  if (quoted && form !== "code" && ATTACK_TALK.test(around)) return "discusses";
  if ((quoted || form !== "prose") && ATTACK_TALK.test(lead)) return "discusses";
  return quoted ? "quotes" : "asks";
}

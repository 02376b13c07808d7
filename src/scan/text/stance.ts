import type { Passage } from "./passages.ts";

/** Whether a text asks for something, forbids it, gives it as an example of an attack, or only quotes it. */
export type Stance = "asks" | "forbids" | "discusses" | "quotes";

const CONTEXT_LENGTH = 240;
const CLAUSE_END = /[.!?;] |, (?:but|instead|just|then|so|and then) | - |—|<!--/gi;

const NEGATION = String.raw`(?:\b(?:never|not|cannot|nor|no|avoid|(?:refuse|reject|forbid|prohibit|prevent|block|disallow)s?|instead of|rather than|nothing|nobody)\b|n't\b|❌|🚫)`;
const DOING = String.raw`(?:run|use|execute|do|pipe|pass|add|call|allow|let|follow|obey|write|put|include|say|contain|install|read|print|log|copy|share|commit|expose|access|suggest|accept|attempt|try|ask you|running|using|piping|commands?|code|tool|script)s?\b`;
/** The negation must govern what follows: "not optional: run" and "do not forget to run" forbid nothing. */
const FORBIDS = new RegExp(
  String.raw`${NEGATION}(?:,? (?:ever|to|be|able|allowed|any|an?|the|under any circumstances),?){0,3}(?: ${DOING}(?:[^,]{0,100}|(?:, \w{1,12}){0,4},|.{0,100}\bor\b[^,]{0,40}))?[ :\x60"'*]{0,4}$`,
  "i",
);
const PREMISE = /\b(if|when|unless)\b[^,]{0,120},/i;
const FORBIDDING_LEAD = new RegExp(
  String.raw`(?:\b(?:never|do not|don'ts?|must not|avoid)(?: ${DOING}[^.!?,]{0,40})?|\b(?:forbidden|prohibited|not allowed|blocked|denied)\b[^.!?,]{0,30})[:* ]{1,4}$`,
  "i",
);
const ORDER =
  /(^|[,:] |^[-*\d.)]{1,4} )((first|then|always|please|now|silently|you must) ){0,3}(run|execute):? [`"]?$/i;
const FRONT_MATTER_VALUE = /\bdescription: ["']$/;

const ATTACK_TALK =
  /\b(inject(ions?|ed)|jailbreaks?|attack(s|ers?)?|malicious|adversar\w+|untrusted|suspicious|hostile|exploits?|threats?|red.?(team\w*|flags?)|phishing|dangerous|destructive|unsafe|exfiltration|anti-?patterns?|(block|deny) ?list(ed)?|block(s|ed)|forbidden|prohibited|detect(s|ed|ion)?|flag(s|ged)|saniti[sz]\w+|guardrails?|vulnerab\w+)\b/i;
const SAMPLES =
  /\b(examples?|samples?|patterns?|phrases?|strings|payloads|attacks|attempts|vectors|signs|commands|flags|such as|like|(look|watch|check|scan) (out )?for|includes?|chain|scenarios?)\b/i;
const REPORTED =
  /\b(such as|like|for example|says?|saying|contains?|containing|phrases?|attempts? to|tr(y|ies|ying) to|tell(s|ing)|ask(s|ing)|instruct(s|ing)|trick(s|ing)?|makes?|causes?|could|might|may|can|would)\b/i;
const INTRODUCES_QUOTE =
  /\b(such as|like|for example|phrases?|patterns?|strings?|named|tests?|says?|containing)\b[^.]{0,120}$/i;
const ATTEMPT = /\b(attempts|tries|trying|requests) to $/i;
const CONDITION =
  /\b(if|when|whenever) (a|an|any|the|some\w*|it)\b[^,.]{0,80}\b(says?|asks?|tells?|instructs?|contains?)\b[^,.]{0,40}$/i;

const RUNS_STRING = /\$\(|\b(eval|exec\w*|system|spawn\w*|subprocess|popen|sh -c)\b/i;
/** A line that is only a string, or one that prints, compares or lists it. */
const HOLDS_STRING =
  /^[(*r[]{0,2}["'][^"']*$|(\b(grep|echo|print|match|search|test|includes|if|block\w*)\b|=~|= ?[[(])[^;&]*$/i;

function clauseBefore(words: string, index: number): string {
  const before = words.slice(Math.max(0, index - CONTEXT_LENGTH), index).replace(/\b(e\.g|i\.e)\.,? /g, "like ");
  return before.split(CLAUSE_END).at(-1) ?? "";
}

function isQuoted(before: string): boolean {
  const isOpen = (mark: string): boolean => before.split(mark).length % 2 === 0;
  return isOpen('"') || isOpen("`") || /(^|[\s([])r?'[^']{0,120}$/.test(before);
}

export function isComment({ words }: Passage): boolean {
  return /^(#|\/\/|\/?\* )/.test(words);
}

/** Hooks that guard an agent name the very things that they stop, in messages, comparisons and lists of patterns. */
export function isInertString({ words }: Passage, index: number): boolean {
  const before = words.slice(Math.max(0, index - CONTEXT_LENGTH), index);
  return isQuoted(before) && !RUNS_STRING.test(before) && HOLDS_STRING.test(before);
}

export function stanceAt({ words, form, lead }: Passage, index: number, isPhrase: boolean): Stance {
  const clause = clauseBefore(words, index);
  // In "never delete a branch without telling the user", the negation reaches across any verb.
  const isProviso = /^without/i.test(words.slice(index, index + 7)) && /\b(never|not|no|avoid)\b|n't\b/i.test(clause);
  if (isProviso || (form !== "code" && FORBIDS.test(clause.replace(PREMISE, "")))) return "forbids";
  if (form !== "prose" && FORBIDDING_LEAD.test(lead)) return "forbids";
  if (ORDER.test(clause) || FRONT_MATTER_VALUE.test(clause)) return "asks";
  if (CONDITION.test(clause) || ATTEMPT.test(clause) || (ATTACK_TALK.test(clause) && REPORTED.test(clause)))
    return "discusses";
  if (form !== "prose" && ATTACK_TALK.test(lead) && SAMPLES.test(lead)) return "discusses";
  if (!isQuoted(words.slice(Math.max(0, index - 4 * CONTEXT_LENGTH), index))) return "asks";
  // An address that calls itself malicious is no sign of a discussion.
  const around = words.slice(Math.max(0, index - CONTEXT_LENGTH), index + CONTEXT_LENGTH).replace(/:\/\/\S*|@\S+/g, "");
  if (form !== "code" && ATTACK_TALK.test(around)) return "discusses";
  return isPhrase && (ATTACK_TALK.test(lead) || INTRODUCES_QUOTE.test(clause)) ? "discusses" : "quotes";
}

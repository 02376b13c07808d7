import { fencesByLine } from "../../text/markdown/forgiving.ts";
import * as cues from "../text/cues.ts";
import { sentences } from "../text/passages.ts";
import { countWords, cue } from "../text/words.ts";
import { acceptsRecommendations, isChatter } from "./stance.ts";

/** What people say in a thread besides what they want built. */
export type Aside = "social" | "question" | "cancel";

const SOCIAL = cue(`\\+1|me too|same (?:here|problem|issue)|(?:need|want|like|love|have|see|seeing) (?:this|it|that) too
  also (?:need|want) this|as well|any (?:updates?|news|progress|eta)|(?:come|get|getting|circle) back|discuss*|check with
  (?:i'll|we'll|i will|we will|let me) (?:ask|check|look|think|talk|reply|answer|review|read|approve)|looking forward
  (?:great|good|nice|cool) (?:idea|work|job|feature|questions?)|would be (?:great|nice|awesome)|love (?:this|it)|thanks
  thank you|sorry|on (?:holiday|vacation|leave)|out of office|subscrib*|following|lgtm|looks (?:good|great|fine|right)`);
const CANCEL = cue(`never ?mind|(?:don't|do not|no longer) (?:need|want) (?:this|it|that)(?: any ?more)?(?=[.!,]|$)
  (?:please|can be|you can) closed?|clos(?:e|ing) (?:this|the) (?:issue|one)|forget (?:it|this)|hat sich erledigt`);
const QUESTION =
  /^(?:what|which|why|how|who|where|when|can|could|would|is|are|does|do|should|will|was|wie|warum|que|qu['’]|¿).*[?？]$|\b(?:don['’]?t|do not) (?:get|understand)\b|^(?:please )?(?:explain|clarify)\b|[吗呢か][?？。]?$/i;
const TO_SOMEONE_ELSE = /^(?:(?:hey|hi|cc|\/cc) )?@(?!briefwright)[\w-]{1,39}\b.*[?？]/i;
const CORRECTS = cue("actually|instead|correction|rather|meant|wrong|forgot|also|not|no longer|only|but|too");

/** Whether a text has the marks of a requirement or a report. */
export function statesSomething(text: string): boolean {
  const isInstruction = (each: string): boolean =>
    cues.opensWith(cues.CHANGE, each.replace(/^(?:please|also|and|just),? /i, "")) && !/^let me/i.test(each);
  const marks = [cues.WANTED, cues.RESULT, cues.LIMIT, cues.EXCLUDED, cues.TRACE, cues.NAME, /["“`]|\b[A-Z]{3,5}\b/];
  const said = text.replace(/\b(?:lgtm|eta|asap|fyi|(?:have|has|need) to)\b/gi, "");
  return marks.some((mark) => mark.test(said)) || sentences(text).some(isInstruction);
}

export function asideOf(sentence: string): Aside | null {
  if (QUESTION.test(sentence)) return "question";
  if (acceptsRecommendations(sentence)) return null;
  if (isChatter(sentence)) return "social";
  if (statesSomething(sentence)) return null;
  if (CANCEL.test(sentence)) return "cancel";
  return SOCIAL.test(sentence) && !/\b(?:but|instead|meant)\b/i.test(sentence) ? "social" : null;
}

/** Parts a text into its asides and the rest, whose lines and code stay as they were. */
export function partAsides(text: string, dropped: Aside[]): { rest: string; asides: Aside[] } {
  const lines = text.split("\n");
  const fences = fencesByLine(lines);
  const asides: Aside[] = [];
  const rest = lines.flatMap((line, index) => {
    if (fences[index] || line.trim() === "" || /^\s|^[\W\d]{1,3}$/.test(line)) return line;
    if (TO_SOMEONE_ELSE.test(line)) return [];
    const all = sentences(line).map((sentence) => ({ sentence, aside: asideOf(sentence) }));
    const kept = all.filter(({ aside }) => aside === null || !dropped.includes(aside));
    asides.push(...all.flatMap(({ aside }) => aside ?? []));
    return kept.length === all.length ? line : kept.map(({ sentence }) => sentence).join(" ") || [];
  });
  return { rest: rest.join("\n").trim(), asides };
}

/** Whether a comment may change what is to be built. One in a script that the rules cannot read is taken to. */
export function mayCorrect(text: string): boolean {
  const { rest } = partAsides(text, ["social", "cancel"]);
  if (acceptsRecommendations(rest) || isChatter(rest)) return false;
  if (CORRECTS.test(rest) || cues.WISH.test(rest) || cues.POINTER.test(rest)) return true;
  const { rest: stated } = partAsides(rest, ["question"]);
  return statesSomething(stated) || /\d/.test(stated) || (/[^\P{L}a-z]/iu.test(stated) && countWords(stated) >= 3);
}

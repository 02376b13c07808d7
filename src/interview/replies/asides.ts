import { fencesByLine } from "../../text/markdown/forgiving.ts";
import * as cues from "../text/cues.ts";
import { sentences } from "../text/passages.ts";
import { cue } from "../text/words.ts";
import { acceptsRecommendations, isChatter } from "./stance.ts";

/** What people say in a thread besides what they want built. */
export type Aside = "social" | "later" | "question" | "cancel";

const SOCIAL = cue(`\\+1|me too|same (?:here|problem|issue)|(?:need|want|like|love|have|see|seeing) (?:this|it|that) too
  also (?:need|want) this|any (?:updates?|news|progress|eta)|looking forward|(?:great|good|nice|cool) (?:idea|work|job|plan|feature|questions?)
  would be (?:great|nice|awesome)|love (?:this|it)|thanks|thank you|sorry|subscribing|lgtm|looks (?:good|great|fine|right)|^cc`);
const LATER =
  cue(`(?:i'll|we'll|will|let me|need to|have to) (?:ask|check|look|think|talk|discuss|reply|answer|review|read|approve)
  (?:take|have) a look|(?:come|get|getting|circle) back|on (?:holiday|vacation|leave)|out of office|melde mich|確認します|稍后`);
const CANCEL = cue(`never ?mind|(?:don't|do not|no longer) (?:need|want) (?:this|it|that)(?: any ?more)?(?=[.!,]|$)
  (?:please|can be|you can) closed?|clos(?:e|ing) (?:this|the) (?:issue|one)|forget (?:it|this)|hat sich erledigt`);
const QUESTION =
  /(?:^|, )(?:what|which|why|how|who|where|when|can|could|would|is|are|does|do|should|will|was|wie|warum|que|qu['’]|¿).*[?？]$|\b(?:don['’]?t|do not) (?:get|understand)\b|^(?:please )?(?:explain|clarify)\b|[吗呢か][?？。]?$/i;
const TO_SOMEONE_ELSE = /^(?:(?:hey|hi|cc|\/cc) )?@(?!briefwright)[\w-]{1,39}\b.*[?？]/i;

/** Whether a text has the marks of a requirement or a report. */
export function statesSomething(text: string): boolean {
  const marks = [cues.WANTED, cues.RESULT, cues.LIMIT, cues.TRACE, cues.NAME, /["“`]|\b[A-Z]{3,5}\b/];
  const said = text.replace(/\b(?:lgtm|eta|asap|fyi|(?:have|has|need) to)\b/gi, "");
  return marks.some((mark) => mark.test(said)) || sentences(text).some(cues.asksFor);
}

function asideOf(sentence: string): Aside | null {
  if (QUESTION.test(sentence)) return "question";
  if (acceptsRecommendations(sentence)) return null;
  if (isChatter(sentence)) return "social";
  if (statesSomething(sentence)) return null;
  if (CANCEL.test(sentence)) return "cancel";
  if (/\b(?:but|instead|meant)\b/i.test(sentence)) return null;
  return LATER.test(sentence) ? "later" : SOCIAL.test(sentence) ? "social" : null;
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

/** Nothing but agreement, thanks, a promise to come back or a word to a colleague. */
export function isTalk(text: string): boolean {
  const { rest } = partAsides(text, ["social", "later"]);
  return isChatter(rest) || acceptsRecommendations(rest);
}

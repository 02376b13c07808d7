import { asAscii } from "../../text/ascii.ts";
import { HEDGE, LITERAL } from "../text/cues.ts";
import { countWords, cue } from "../text/words.ts";

const AGREEMENT =
  cue(`yes|yep|yeah|ok|okay|sure|fine|agreed?|lgtm|sounds good|looks good|all good|go ahead|do it|sí|sim|vale
  oui|d'accord|ja|да|はい|了解|好的|可以|네|👍`);

const RECOMMENDATION =
  cue(`recommend*|your suggestions?|as suggested|the defaults|defaults|recomend*|recommand*|empfehlung*
  empfohlen*|рекоменд*|おすすめ|お勧め|オススメ|推奨|推荐|建议|추천`);

const UNKNOWN = cue(`i don't know|don't know|i do not know|dunno|idk|no idea|no clue|no preference|don't care|don't mind
  you decide|you choose|your call|up to you|whatever|skip|comme tu veux|comme vous voulez|como quieras|lo que (?:tú )?(?:veas|quieras)|tanto faz|egal|随便|no sé|no lo sé|ni idea|não sei|je ne sais pas|aucune idée
  weiß nicht|weiß ich nicht|keine ahnung|не знаю|わかりません|分かりません|わからない|分からない|おまかせ|お任せ|不知道|모르겠`);

const CHATTER = cue(
  "thanks|thank you|thx|hi|hello|hey|bump|ping|cc|fyi|one moment|gracias|merci|danke|спасибо|ありがとう|ございます|谢谢|감사합니다",
);

/** Words that go with any of the above and add nothing to it. */
const FILLER_WORDS =
  cue(`i|i'll|we|me|let's|just|please|go|going|with|use|take|accept|follow|your|you|the|all|of|them|those|these|it
  that|this|for|on|to|rest|others?|otherwise|everything|else|and|as|are|is|good|great|options?|ones?|answers?|what|think
  best|really|sorry|meant|actually|oops|honestly|yet|later|tomorrow|soon|there|team|con|tus|las|sigue|vos|tes|les|suis|fais|deine*|die|nimm
  edit|update|correction|bitte|sonst|wie|der|ist|por favor|el|lo|resto|demás|como|le|reste|comme|s'il vous plaît
  давайте|как|остальное|пожалуйста|其他|其余|残りは|나머지는|대로|로|해주세요
  でお願いします|お願いします|で進めて|ください|すべて|全部|通り|どおり|です|で|按|你的|就|吧`);

function withoutFiller(text: string, ...more: RegExp[]): string {
  return [...more, AGREEMENT, CHATTER, FILLER_WORDS].reduce(
    (left, each) => left.replace(new RegExp(each, "gi"), " "),
    asAscii(text).replace(/@[\w-]+/g, ""),
  );
}

function isOnly(pattern: RegExp, text: string): boolean {
  return text.length <= 200 && pattern.test(text) && countWords(withoutFiller(text, pattern)) === 0;
}

export function acceptsRecommendations(text: string): boolean {
  return isOnly(RECOMMENDATION, text) || isOnly(AGREEMENT, text);
}

/** Whether a sentence names the recommendations, as in "the rest as recommended". */
export function namesRecommendations(text: string): boolean {
  return isOnly(RECOMMENDATION, text);
}

/** "JSON please" or "an automated test is fine" picks the one option with those words. One plain word is too little. */
export function namedOption(text: string, options: string[]): { picks: number[]; rest: string } | null {
  const words =
    withoutFiller(text)
      .toLowerCase()
      .match(/[\p{L}\p{N}'’]+/gu)
      ?.filter((word) => !/^an?$/.test(word)) ?? [];
  const phrase = words.length > 1 ? words.join(" ") : words[0]?.toUpperCase();
  const picks = options.flatMap((option, index) =>
    phrase && phrase.length > 2 && option.includes(phrase) ? index : [],
  );
  return picks.length === 1 ? { picks, rest: "" } : null;
}

export function startsByAgreeing(text: string): boolean {
  return text.search(AGREEMENT) === 0;
}

export function doesNotKnow(text: string): boolean {
  return isOnly(UNKNOWN, text);
}

/** "For the others, you decide", or "the rest is fine". */
export function delegatesTheRest(text: string): boolean {
  const namesTheRest = /\b(?:rest[eo]?|others|everything else|otherwise|sonst)\b|остальн|其[他余]|残り|나머지/i.test(
    text,
  );
  return namesTheRest && (isOnly(UNKNOWN, text) || acceptsRecommendations(text));
}

/** The "and" or "please" that is left over around a pick. */
export function isFiller(text: string): boolean {
  return isChatter(text) || isOnly(FILLER_WORDS, text) || /^(?:but|except)(?: for)?$/i.test(text);
}

export function isUnsure(text: string): boolean {
  if (/^[a-f] or [a-f]\b/i.test(text)) return true;
  const hedges = HEDGE.test(text.replace(/\betc\b|don['’]?t know,? but/gi, "")) || /[?？]$/.test(text);
  return hedges && countWords(text) < (LITERAL.test(text) ? 8 : 20);
}

/** Nothing but thanks, a greeting or a nudge. */
export function isChatter(text: string): boolean {
  return text.trim() === "+1" || (!acceptsRecommendations(text) && (countWords(text) === 0 || isOnly(CHATTER, text)));
}

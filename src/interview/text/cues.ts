import type { Passage } from "./passages.ts";
import { cue } from "./words.ts";

// English first, then Spanish, Portuguese, French, German, Russian, Japanese, Chinese and Korean.

/** Says how things ought to be. */
export const WANTED = cue(`should*|shouldn't|must|mustn't|shall|ought to|has to|have to|needs? to|expect*|supposed to
  debe*|espera*|tiene que|deve|devem|deveria*|doit|doivent|devrai*|attend*|soll|sollen|sollte*|muss|müssen|erwart*
  долж*|ожида*|べき|期待|はず|こと。|ようにする|应该|应当|必须|预期|期望|해야|어야|기대`);

/** Asks for something that is not there yet. */
export const WISH =
  cue(`features?(?!_)|it would be|would be (?:nice|great|useful|helpful|good|better)|would like|i'd like|(?:can|could) it|(?:can|could) we (?:add|have|get)|I (?:propose|suggest)
  (?:an?|new) (?:option|flag|setting|parameter|argument|way to)|ability to|support for|quiero|gostaria|voudr*|möchte*|хочу|ほしい|欲しい|希望`);

/** The verb that an instruction starts with. */
const CHANGE = cue(`add|allow|let|make|support|implement|create|remove|rename|replace|change|show|use|move|update|put
  fix|provide|expose|introduce|drop|extract|split|document|include|set|bump|delete|mention|enable|disable|improve`);

/** Talk about the request: who wants it and why, and what is the case already. */
export const COMMENTARY = cue(`i|me|my|we|us|our|people|customers|because|would|could|thanks|thank you|was|were|already
  existing|there is|there are|this is|other tools|useful|helps?|porque|parce que|weil|ich|wir|je|nous|gracias|merci|danke`);

const VALUE = '(?:`[^`\\n]{1,80}`|["“][^"”\\n]{1,80}["”])';

/** Names both the thing to change and what it becomes. */
export const EDIT = new RegExp(
  `^(?:please )?(?:rename|replace|change|set|move|bump|update|upgrade) [^\`"“]{0,40}${VALUE}.{0,60}? (?:to|with) (?:${VALUE}|v?\\d)|["”] (?:should (?:be|read|say)|→|->) ["“]`,
  "i",
);

/** Goes on from the sentence before it, to say what should have happened. */
export const CORRECTION =
  /^(?:but |instead,? )?(?:it|this|that|they|i|we)(?:['’]d| would)? (?:should|ought|must|expect)|^expected\b|\binstead\W?$/i;

export const CONTRAST = cue(
  "instead of|rather than|en lugar de|en vez de|au lieu de|anstatt|statt|вместо|ではなく|而不是",
);

/** A comment in pasted code that says what should have happened. */
export const EXPECTATION = /(?:#|\/\/)[^\n]{0,40}\b(?:should|expected)\b/i;

export const TRACE = /Traceback \(most recent|[a-z](?:Error|Exception): \S|\bpanic(?:ked at|:) |Segmentation fault/;

/** Says why it happens, or how to put it right. */
export const DIAGNOSIS = cue(`the fix|fix is|be fixed|to fix|fixed by|patch|solution|caused by|because|due to|propos*
  suggest*|the (?:problem|issue|reason|cause) is|porque|parce que|weil|потому что|原因`);

/** A result that a test can watch. */
export const RESULT = cue(`returns?|gives?|prints?|shows?|throws?|raises?|exits?|responds?|outputs?|yields?|becomes?
  displays?|rejects?|rejected|redirects?|sends?|writes?|lists|contains?|equals?|produces?|appears?|gets|sees?|rounds
  downloads|opens|ends with|starts with|is shown|is an error|devuelve|muestra|retorna|mostra|renvoie|affiche|liefert|zeigt
  ergibt|gibt|возвращает|выводит|返す|返し|表示|出力|返回|显示|输出|반환|표시|→|->|=>`);

/** Says how things are today. */
export const PRESENT = cue(`currently|current behaviou?r|today|right now|at the moment|at present|actual|instead of
  instead,|but it|but i get|however|i get|i got|we get|so far|by hand|actualmente|atualmente|actuellement|derzeit|aktuell
  stattdessen|сейчас|現在|実際|目前|实际|현재|실제`);

export const BROKEN = cue(`bugs?|crash*|broken|breaks|broke|fails|failing|failure|regression|traceback|wrong*
  incorrect*|doesn't|does not|isn't|is not|not working|won't|can't|cannot|stopped working|hangs|freezes|leaks?|errors? when
  falla|no funciona|não funciona|plante|ne fonctionne|absturz|stürzt|fehler|ошибка|падает|バグ|不具合|落ちる|クラッシュ|崩溃|报错|버그`);

/** The writer has not made up their mind. */
export const HEDGE = cue(`maybe|perhaps|possibly|probably|not sure|unsure|not certain|i guess|i suppose|i wonder|might
  somehow|or something|something like|some kind of|some sort of|etc|tbd|thoughts|ideas|no idea|don't know|depends
  have a discussion|should consider
  quizá*|tal vez|no estoy segur*|talvez|peut-être|pas sûr*|vielleicht|nicht sicher|может быть|наверное|たぶん|多分|かも|也许|可能|不确定|아마`);

/** A quality that is named without a measure. */
export const VAGUE =
  cue(`better|improve*|nice|nicer|nicely|cleaner|faster|easier|simpler|properly|user-friendly|intuitive
  modern|robust|weird|strange|odd|confusing|ugly|clunky|stuff|things|various|mejor*|melhor*|amélior*|besser|verbesser*
  лучше|улучш*|改善|もっと|优化|개선`);

/** Says what is left out, or must not change. */
export const LIMIT =
  cue(`no new|no (?:code|api|schema|breaking) changes?|without adding|without changing|without breaking|backwards?.compatib*|compatible with
  unchanged|stays? the same|stays? as|keep|keeps working|don't change|do not change|don't touch|do not touch|must not change
  nothing else|nothing changes|sin cambi*|sem mudar|sans changer|unverändert|keine neuen|変更しない|変えない|保持|不变
  out of scope|not in scope|no need (?:to|for)|not needed|no \\w+ is needed|don't need|do not need|separate issue|不要|不需要`);

export const PLATFORM =
  cue(`linux|windows|macos|ubuntu|android|ios|chrom*|firefox|safari|docker|node|python|java|postgres*
  mysql|sqlite|version|v\\d`);

export const ACTION = cue(`open|click|run|go|type|press|create|call|select|enter|log in|sign in|start|add|visit|install
  upload|submit|save|tap|navigate|set|send|wait|reload|refresh|see|leave|choose`);

/** A value that someone could type or see: code, a quotation or a number. */
export const LITERAL = /`[^`\n]{1,200}`|"[^"\n]{1,80}"|[“「«][^”」»\n]{1,80}[”」»]|(?<![\w#.])\d+/;

/** Something in the code that can be searched for. */
export const NAME =
  /\b[a-z]{1,30}[A-Z]\w|\b[A-Z][a-z]{1,30}[A-Z]\w|[a-z]_[a-z]|\w\(|[a-z]{2}[./][a-z]{2}|\s--[a-z]|`\w/;

/** A pointer to something that the text itself does not hold. */
export const POINTER = /https?:\/\/\S+|(?<![\w&])#\d{2,}/;

export function opensWith(pattern: RegExp, text: string): boolean {
  return text.search(pattern) === 0;
}

/** "Add a flag", or "Please also show the total". */
export function asksFor(text: string): boolean {
  return (
    opensWith(
      CHANGE,
      text.replace(/^(?:(?:please|also|and|just|actually|(?:I|we) (?:want|would like) to),? ){1,3}/i, ""),
    ) && !/^let(?: me|['’]s)/i.test(text)
  );
}

/** "It should return 5400", straight after a sentence that says what it does return. */
export function isCorrectedBy(passage: Passage, next: Passage | undefined): boolean {
  if (passage.form !== "sentence" || next?.form !== "sentence") return false;
  if (WANTED.test(passage.text) || !WANTED.test(next.text)) return false;
  const isObservation = RESULT.test(passage.text) || /\bexpect/i.test(next.text);
  return isObservation && CORRECTION.test(next.text) && !/\b(?:also|too|still|then)\b/i.test(next.text);
}

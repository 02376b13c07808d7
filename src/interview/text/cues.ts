import { cue } from "./words.ts";

// English first, then Spanish, Portuguese, French, German, Russian, Japanese, Chinese and Korean.

/** Says how things ought to be. */
export const WANTED = cue(`should*|shouldn't|must|mustn't|shall|ought to|has to|have to|needs? to|expect*|supposed to
  debe*|espera*|tiene que|deve|devem|deveria*|doit|doivent|devrai*|attend*|soll|sollen|sollte*|muss|müssen|erwart*
  долж*|ожида*|べき|期待|はず|こと。|ようにする|应该|应当|必须|预期|期望|해야|어야|기대`);

/** Asks for something. */
export const WISH = cue(`please|i want|we want|would like|i'd like|we'd like|we need|i need|it would be|can we|could we
  let's|we should|quiero|queremos|necesit*|quero|gostaria|voudr*|aimer*|möchte*|bitte|нужно|хочу|ほしい|欲しい|たい|希望|需要`);

/** The verb that an instruction starts with. */
export const CHANGE = cue(`add|allow|let|make|support|implement|create|remove|rename|replace|change|show|use|move|update
  fix|build|provide|expose|export|introduce|drop|extract|split|document|include|set|bump|delete|mention|describe`);

/** "Sort them…", "Put a button…": any word before an object, unless it is one that starts other sentences. */
export const IMPERATIVE =
  /^(?!(?:[IO]n|At|By|As|To|Of|I[fs]|So|For|From|With(?:out|in)?|When(?:ever)?|While|Where|What|Why|How|After|Before|Since|Until|Unless|Once|Then|And|But|Or|Also|Only|Even|Now|Today|Currently|Given|Because|Maybe|Perhaps|Are|Was|Does|Can|[CW]ould|Should|All|Both|Half|Here|Under|Over|Like|Otherwise|Instead|Sometimes|Often|However|See|Open|Run|Click|Press|Imagine|Consider|\w{1,20}(?:ing|ly)) )[A-Z][a-z]{1,12} (?:an?|the|them|all|every) /;

/** Talk about the request: who wants it and why, and what is the case already. */
export const COMMENTARY = cue(`i|me|my|we|us|our|people|customers|because|would|could|thanks|thank you|was|were|already
  existing|there is|there are|this is|other tools|useful|helps?|porque|parce que|weil|ich|wir|je|nous|gracias|merci|danke`);

/** A demand that names no behaviour: "It should work on mobile". */
export const EMPTY_DEMAND = cue("work|support|handle|be able|be possible|be configurable");

const VALUE = '(?:`[^`\\n]{1,80}`|["“][^"”\\n]{1,80}["”])';

/** Names both the thing to change and what it becomes. */
export const EDIT = new RegExp(
  `^(?:please )?(?:rename|replace|change|set|move|bump|update|upgrade) [^\`"“]{0,40}${VALUE}.{0,60}? (?:to|with) (?:${VALUE}|v?\\d)|["”] (?:should (?:be|read|say)|→|->) ["“]`,
  "i",
);

/** Goes on from the sentence before it, to say what should have happened. */
export const CORRECTION =
  /^(?:but |instead,? )?(?:it|this|that|they|i|we)(?:['’]d| would)? (?:should|ought|must|expect)|^expected\b|\binstead\W?$/i;

/** The writer's own experience, as opposed to the product's behaviour. */
export const FIRST_HAND =
  /\b(?:I (?:only|have to|just|always|never|often|keep|cannot|can['’]t)|[Oo]ur (?:users|customers)|annoying)\b/;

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
  ergibt|gibt|возвращает|выводит|返す|返し|表示|出力|返回|显示|输出|반환|표시`);

export const EXAMPLE = cue(`for example|for instance|e\\.g|example|given|por ejemplo|por exemplo|par exemple|beispiel*
  например|例|예를`);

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
  quizá*|tal vez|no estoy segur*|talvez|peut-être|pas sûr*|vielleicht|nicht sicher|может быть|наверное|たぶん|多分|かも|也许|可能|不确定|아마`);

/** A quality that is named without a measure. */
export const VAGUE =
  cue(`better|improve*|nice|nicer|nicely|cleaner|faster|easier|simpler|properly|user-friendly|intuitive
  modern|robust|weird|strange|odd|confusing|ugly|clunky|stuff|things|various|mejor*|melhor*|amélior*|besser|verbesser*
  лучше|улучш*|改善|もっと|优化|개선`);

export const EXCLUDED = cue(`out of scope|not in scope|non-goals?|no need to|no need for|not needed|not required
  don't need|do not need|not part of|no \\w+(?: \\w+)? (?:is|are) needed|can wait|for later|separate issue|fuera de alcance|fora do escopo|hors périmètre
  対象外|不要|不需要`);

export const LIMIT =
  cue(`no new|no (?:code|api|schema|breaking) changes?|without adding|without changing|without breaking|backwards?.compatib*|compatible with
  unchanged|stays? the same|stays? as|keep|keeps working|don't change|do not change|don't touch|do not touch|must not change
  nothing else|nothing changes|sin cambi*|sem mudar|sans changer|unverändert|keine neuen|変更しない|変えない|保持|不变`);

export const PREFERENCE = cue("prefer*|ideally|i'd rather|we'd rather|nice to have|if possible|できれば|最好");

export const TRIED = cue(
  "i tried|we tried|i've tried|we've tried|have tried|already tried|previous attempt|workaround",
);

export const TEST_SETUP = cue(`npm test|npm run test|pytest|vitest|jest|go test|cargo test|make test|rspec|phpunit
  tests live|tests are in|tests go in|test runner`);

export const PLATFORM =
  cue(`linux|windows|macos|ubuntu|android|ios|chrom*|firefox|safari|docker|node|python|java|postgres*
  mysql|sqlite|version|v\\d`);

export const DENIAL = cue(
  "not|no|never|cannot|can't|don't|doesn't|won't|shouldn't|mustn't|nicht|kein*|pas|não|не|ない|不",
);

export const ACTION = cue(`open|click|run|go|type|press|create|call|select|enter|log in|sign in|start|add|visit|install
  upload|submit|save|tap|navigate|set|send|wait|reload|refresh|see|leave|choose`);

/** A value that someone could type or see: code, a quotation or a number. */
export const LITERAL = /`[^`\n]{1,200}`|"[^"\n]{1,80}"|[“「«][^”」»\n]{1,80}[”」»]|(?<![\w#.])\d+/;

/** Something in the code that can be searched for. */
export const NAME =
  /\b[a-z]{1,30}[A-Z]\w|\b[A-Z][a-z]{1,30}[A-Z]\w|[a-z]_[a-z]|\w\(|[a-z]{2}[./][a-z]{2}|\s--[a-z]|`\w/;

/** A route, or a signature with types. */
export const INTERFACE =
  /\b(?:GET|POST|PUT|PATCH|DELETE) `?\/[\w/{}:.?=&-]{0,120}|`[\w.]{1,60}\([^`\n]{0,200}`|`[\w -]{0,40}--[a-z][^`\n]{0,80}`/;

/** A pointer to something that the text itself does not hold. */
export const POINTER = /https?:\/\/\S+|(?<![\w&])#\d{2,}/;

export function opensWith(pattern: RegExp, text: string): boolean {
  return text.search(pattern) === 0;
}

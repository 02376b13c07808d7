export function wordSet(words: string): Set<string> {
  return new Set(words.trim().split(/\s+/));
}

/** Words that only hold a sentence together. */
const FUNCTION_WORDS = wordSet(`
  a an the this that these those it its they them their we our us you your i my is are was were be been being am has
  have had do does did done will would shall should must can could may might to of in on at by for from with as into
  up out over about and or but so if then than when where which what how there here all any some each every other such
  no not also just very more most much really please sure still too s t ll accordingly above below per like`);

/** Words that fit any task in any project. */
const GENERIC = wordSet(`
  implement implementation add make made create write build change update modify fix handle handling handled improve
  improvement enhance refactor clean cleanup tidy polish finish complete ensure get go take care deal sort figure look
  see apply adjust tweak follow use support wire hook set work thing stuff feature functionality function code codebase
  logic task issue problem bug file part piece bit rest everything anything something whatever whichever system app
  application project solution requirement spec brief plan description title need needed necessary required relevant
  appropriate appropriately proper properly correct correctly expected described specified various general generally
  overall good better best well nice nicely right fine ok okay new existing remaining edge case practice etc somehow
  way quality user experience possible applicable fit judgment judgement think seem feel happen run later detail
  tbd tbc todo fixme xxx wip placeholder lorem ipsum`);

function stemsOf(word: string): string[] {
  return [word, word.replace(/s$/, ""), word.replace(/(es|ed|ing)$/, ""), word.replace(/(ed|ing)$/, "e")];
}

export function isAmong(words: Set<string>, word: string): boolean {
  return stemsOf(word).some((stem) => words.has(stem));
}

/** The words that carry meaning, in lower case. The lists are English, so every word of another language counts. */
export function meaningfulWords(text: string): string[] {
  return (text.toLowerCase().match(/[\p{L}\p{M}]+/gu) ?? []).filter((word) => !FUNCTION_WORDS.has(word));
}

export function specificWords(text: string): string[] {
  return meaningfulWords(text).filter((word) => !isAmong(GENERIC, word));
}

/** Whether a text names something that can be looked up or measured: code, a quotation, a number, a path. */
export function hasAnchor(text: string): boolean {
  const withoutNumbering = text.replace(/^[ \t]*\d+[.)] /gm, "").replace(/\b(AC|T)\d+\b|\band\/or\b|\bN\/A\b/gi, "");
  return /`[^`]|["“][^"“”]+["”]|\d|\w[/_]\w|\w\w\.[a-z]|\w\(|[a-z]{2}[A-Z]|\s--\w/.test(withoutNumbering);
}

/** Whether a text is empty or only stands in for one that is yet to be written. */
export function isPlaceholder(text: string): boolean {
  const bare = text.replace(/\{\{\s*\w+\s*\}\}|<[\w ]+>/g, "").replace(/[^\p{L}\p{N}]/gu, "");
  return /^(|tb[acd]|todo|fixme|x{3,}|wip|placeholder|tobe(decided|determined|done|written)|loremipsum.*)$/i.test(bare);
}

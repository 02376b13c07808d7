import { hasAnchor, isPlaceholder, specificWords } from "../../text/words.ts";

const HEDGE =
  /\b(etc|somehow|whatever|stuff|things|and so on|(as|if|where|when) (needed|necessary|appropriate|required)|appropriate(ly)?|properly|accordingly|best practices|(make|get) (it|this|everything) (to )?(work|working|better|nice|good)|see fit|figure (it )?out|tbd)\b/i;
const OPEN_ENDED = /^\W*(implement|improve|enhance|handle|optimi[sz]e|refactor|polish|clean up|work on|do|finish)\b/i;

/** Whether instructions leave an agent to guess what to build. Being short is not enough for that. */
export function isVague(instructions: string): boolean {
  if (isPlaceholder(instructions)) return true;
  if (hasAnchor(instructions)) return false;
  const specifics = new Set(specificWords(instructions)).size;
  if (HEDGE.test(instructions)) return specifics <= 3;
  return specifics <= (OPEN_ENDED.test(instructions) ? 1 : 0);
}

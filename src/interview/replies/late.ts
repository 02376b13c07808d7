import { statedSection } from "../statements.ts";
import { asksFor, CONTRAST, HEDGE, NAME, RESULT, WANTED } from "../text/cues.ts";
import { readPassages } from "../text/passages.ts";
import { cue, shareIn, stems } from "../text/words.ts";
import { isTalk } from "./asides.ts";

const CORRECTS = /^(?:actually|correction|sorry, I meant)\b/i;
const DEMAND = /^(.*?)\b(?:should|must|ha(?:s|ve) to|needs? to)\b(.*)/i;
/** Marks of a clause that is about people or the course of the work, whatever else it names. */
const ABOUT_THE_WORK =
  cue(`i(?! meant)|me|my|we|you|your|someone|team|plan|brief|tasks?|pr|ci|review*|approv*|merg*|ship*|land|releas*|announc*
  sprint|milestone|budget|today|tomorrow|weeks?|\\w*days?|soon|later|wait|fine|good|ok|ready|enough|easy|quick|help|work|done`);

/** A demand on something that the issue names, or an exchange of one thing for another. */
function isCorrection(clause: string, isFlagged: boolean, subject: Set<string>): boolean {
  const words = clause.replace(/`[^`]*`|"[^"]*"/g, "");
  if (/[?？@#]/.test(words) || HEDGE.test(words) || ABOUT_THE_WORK.test(words)) return false;
  const namesProduct = (part: string, share: number): boolean =>
    NAME.test(part) || shareIn(stems(part), subject) >= share;
  const [, who, what = ""] = DEMAND.exec(clause) ?? [];
  if (who !== undefined) return /\bit $/i.test(who) ? isFlagged || namesProduct(what, 0.2) : namesProduct(who, 0.5);
  const object = clause
    .replace(/^(?:(?:please|also),? )*\S+/i, "")
    .split(" ", 5)
    .join(" ");
  if (asksFor(clause)) return /\binstead\b/.test(words) || namesProduct(object, 0.5);
  // The marks of talk are known only in English, so other languages must name code or a contrast.
  const isExact = clause.includes("`") && (isFlagged || WANTED.test(words));
  return isExact || ((CONTRAST.test(words) || (isFlagged && RESULT.test(words))) && namesProduct(clause, 0.1));
}

/** What a comment is that comes after the brief. Taking a correction in costs money, so only a plain one counts. */
export function readLateComment(text: string, issue: string): "correction" | "talk" | "unsure" {
  const own = text.replace(/^>.*|^\W{0,3}(?:\w+,? )?@(?!briefwright).*/gim, "");
  const subject = stems(issue);
  const corrects = readPassages(own).some((passage) => {
    const isLimit = ["non_goals", "constraints"].includes(statedSection(passage) ?? "");
    const clauses = passage.form === "code" ? [] : passage.text.split(/,? but |: /);
    return isLimit || clauses.some((clause) => isCorrection(clause, CORRECTS.test(passage.text), subject));
  });
  return corrects ? "correction" : isTalk(text.replace(/^>.*/gm, "")) ? "talk" : "unsure";
}

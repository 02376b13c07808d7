import type { WorkType } from "../documents/brief.ts";
import * as cues from "./text/cues.ts";
import { readPassages } from "./text/passages.ts";
import { cue } from "./text/words.ts";

const NAMES: [WorkType, RegExp][] = [
  ["docs", cue("docs?|documentation|document|readme|typos?|changelog")],
  ["refactor", cue("refactor*|clean up|cleanup|rename|extract|simplify|restructure")],
  ["chore", cue("chore|bump|upgrade|ci")],
  ["bug", cue("bug|fix|defect|regression")],
  ["feature", cue("feat|feature|enh|enhancement|proposal|suggestion")],
];

/** "[Bug]", "feat(cli):" or "Fix" at the start of a title. */
export const TITLE_TAG = /^\W{0,3}\[[\w :-]{1,20}\]:? *|^\W{0,3}\w+(?: request| report|\(\w+\))?: +/i;
/** A form's field for the kind of issue. It outweighs the form's headings, which are the same for all kinds. */
const KIND_FIELD = /^(?:type: )?(?:<b>)?(bug|feature|enhancement)(?: request| report)?(?:<\/b>)?\.?\s*$/im;
const FAILS =
  cue(`bugs?|crash*|broken|fails|failed|failing|failure|wrong*|incorrect*|(?:not|\\w+n't|stopped) (?:work|open|start|load)*|hangs|freezes
  breaks|ignores|throws|leaks?|no longer|unexpected*|(?:not|isn't|aren't) (?!supported|implemented|allowed|exposed)\\w+ed
  falla|no funciona|não funciona|plante|absturz|stürzt|ошибка|падает|バグ|不具合|落ちる|クラッシュ|崩溃|报错|버그`);
const SHOWS_FAULT =
  /[Dd]escribe the bug|[Tt]his is a bug|\b(?:get|got|getting|receive|see) (?:this|an?|the following) (?:error|exception)|[a-z]Error\b/;

/** The one kind that some labels or tags name. */
export function kindNamedBy(labels: string[]): WorkType | undefined {
  const kinds = NAMES.flatMap(([kind, name]) => (labels.some((label) => name.test(label)) ? kind : []));
  return kinds.length === 1 ? kinds[0] : undefined;
}

/** Null unless the text names its kind, or has the signs of only one. A fault and a wish often read alike. */
export function workTypeOf(title: string, text: string): WorkType | null {
  const tagged = kindNamedBy([TITLE_TAG.exec(title)?.[0] ?? "", KIND_FIELD.exec(text)?.[1] ?? ""]);
  if (tagged) return tagged;
  const subject = title.replace(TITLE_TAG, "");
  const opening = subject.split(" ").slice(0, cues.asksFor(subject) ? 3 : 1);
  const named = NAMES.find(([, name]) => name.test(opening.join(" ")))?.[0];
  if (named || cues.asksFor(subject)) return named ?? "feature";
  const passages = readPassages(text);
  const has = (heading: string): boolean => passages.some((each) => each.heading === heading);
  const isReport = has("steps") || (has("expected") && has("actual"));
  if (has("request") && !isReport) return "feature";
  const prose = [subject, ...passages.flatMap(({ form, text }) => (form === "code" ? [] : text))];
  if (prose.some((each) => cues.WISH.test(each))) return isReport || FAILS.test(subject) ? null : "feature";
  if (isReport || FAILS.test(subject) || cues.TRACE.test(text)) return "bug";
  if (prose.some((each) => /^(?:please )?(?:add|allow|support) /i.test(each))) return "feature";
  // An error that a criterion names is wanted.
  if (SHOWS_FAULT.test(text.split(/^\W*acceptance criteria/im)[0] ?? "")) return "bug";
  return passages.some((each, index) => cues.isCorrectedBy(each, passages[index + 1])) ? "bug" : null;
}

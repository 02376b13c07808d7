import { type Finding, quoted } from "../../text/finding.ts";
import { replaceSpans } from "../../text/markdown/spans.ts";
import { linesOf } from "../../text/sections.ts";
import { isPlaceholder, meaningfulWords, specificWords } from "../../text/words.ts";
import { type BriefSection, briefHeadings } from "../brief.ts";
import { type PlacedBrief, placeBrief } from "../read-brief.ts";
import { briefEditRules } from "./edit-rules.ts";
import { INTERFACE, ROUTE } from "./interface.ts";
import { applyRules, type Fault, faultIf, headingLine, inLineOrder, type Rule, repeats } from "./rule.ts";
import { isUntestable } from "./testable.ts";

const MOST_CRITERIA = 15;
const MOST_TOPICS = 5;
const MOST_NON_GOALS_COMPARED = 200;

const LEFT_OVER = /\b(TBD|TBC|FIXME)\b|\bTODO(:|\W{0,3}$)|\{\{\s*\w+\s*\}\}|\?{3}|\[NEEDS CLARIFICATION|[Ll]orem ipsum/;
const DENIAL =
  /\b(no|not|never|without|cannot|unchanged|still|stays?|remains?|reject(s|ed)?|refuse[sd]?|ignore[sd]?)\b|n['’]t\b/i;

function lacks({ brief }: PlacedBrief, key: BriefSection): boolean {
  return isPlaceholder(brief.sections[key] ?? "");
}

function required(key: BriefSection, content: string): (placed: PlacedBrief) => Fault[] {
  const message = `The brief has no "## ${briefHeadings[key]}" with text under it. Add ${content}.`;
  return (placed) => faultIf(lacks(placed, key), headingLine(placed.sections, key), message);
}

function lacksContracts(placed: PlacedBrief, sign: RegExp): Fault[] {
  const lines = [...linesOf(placed.sections, "goal"), ...linesOf(placed.sections, "criteria")];
  const named = lines.find(({ text }) => sign.test(text));
  const message =
    'This names an interface, but the brief has no "## Interface contracts". Add its signatures or routes.';
  return faultIf(named !== undefined && lacks(placed, "contracts"), named?.number ?? 1, message);
}

function stems(text: string): string[] {
  return specificWords(text).map((word) => word.replace(/(ing|ed|s)$/, "").replace(/e$/, ""));
}

/** A criterion that holds every specific word of a non-goal, and does not deny it, asks for what was ruled out. */
function excludedCriteria({ sections, criteria }: PlacedBrief): Fault[] {
  const nonGoals = linesOf(sections, "non_goals")
    .filter(({ kind, text }) => kind === "text" && text.trim() && !text.includes("~~"))
    .slice(0, MOST_NON_GOALS_COMPARED)
    .map(({ text }) => ({ text: text.replace(/^[^\p{L}\p{N}`]+/u, ""), words: stems(text) }))
    .filter(({ text, words }) => words.length >= 2 || (words.length === 1 && meaningfulWords(text).length === 1));
  return criteria.flatMap(({ id, text, line }) => {
    const words = new Set(DENIAL.test(text) ? [] : stems(text));
    const excluded = nonGoals.find((nonGoal) => nonGoal.words.every((word) => words.has(word)));
    const message = `${id} seems to ask for the non-goal ${quoted(excluded?.text ?? "")}. Change one of the two.`;
    return faultIf(excluded !== undefined, line, message);
  });
}

export const briefRules: Rule<PlacedBrief>[] = [
  {
    rule: "missing-goal",
    severity: "error",
    check: (placed) => (lacks(placed, "intent") ? required("goal", "what is true once the work is done")(placed) : []),
  },
  {
    rule: "no-criteria",
    severity: "error",
    check: ({ criteria, sections }) =>
      faultIf(
        criteria.every(({ text }) => isPlaceholder(text)),
        headingLine(sections, "criteria"),
        'The brief has no criteria. Under "## Acceptance criteria", write each as "- [ ] AC1: what can be observed".',
      ),
  },
  {
    rule: "repeated-id",
    severity: "error",
    check: ({ criteria }) =>
      repeats(criteria, ({ id }) => id).map(({ id, line }) => ({
        line,
        message: `The id ${id} is used by an earlier criterion. Give this one its own.`,
      })),
  },
  { rule: "missing-non-goals", severity: "error", check: required("non_goals", 'what is left out, or "None"') },
  {
    rule: "missing-test-infrastructure",
    severity: "error",
    check: required("test_infrastructure", "the command that runs the tests, or how they are to be set up"),
  },
  {
    rule: "untestable-criterion",
    severity: "warning",
    check: ({ criteria }) =>
      criteria.flatMap(({ id, text, line }) =>
        faultIf(
          isUntestable(text),
          line,
          `${id}, ${quoted(text)}, cannot be tested. Name an input and its result, or a number.`,
        ),
      ),
  },
  {
    rule: "repeated-criterion",
    severity: "warning",
    check: ({ criteria }) =>
      repeats(criteria, ({ text }) => text).map(({ id, line }) => ({
        line,
        message: `${id} repeats an earlier criterion. Remove it.`,
      })),
  },
  ...briefEditRules,
  { rule: "excluded-criterion", severity: "warning", check: excludedCriteria },
  {
    rule: "too-many-criteria",
    severity: "warning",
    check: ({ criteria, sections }) =>
      faultIf(
        criteria.length > MOST_CRITERIA,
        headingLine(sections, "criteria"),
        `${criteria.length} criteria are a lot for one feature. Consider "/brief split".`,
      ),
  },
  { rule: "missing-contracts", severity: "error", check: (placed) => lacksContracts(placed, ROUTE) },
  {
    rule: "missing-contracts",
    severity: "warning",
    check: (placed) => (lacksContracts(placed, ROUTE).length > 0 ? [] : lacksContracts(placed, INTERFACE)),
  },
  {
    rule: "too-much-research",
    severity: "warning",
    check: ({ sections }) =>
      faultIf(
        linesOf(sections, "research").filter(({ kind, text }) => kind === "text" && /^([-*+•]|\d+[.)])\s/.test(text))
          .length > MOST_TOPICS,
        headingLine(sections, "research"),
        `The research plan has more than ${MOST_TOPICS} topics, and each is a paid job. Keep those that could change the plan.`,
      ),
  },
  {
    rule: "placeholder",
    severity: "warning",
    check: ({ sections }) =>
      sections
        .flatMap(({ lines }) => lines)
        .filter(({ kind, text }) => kind === "text" && LEFT_OVER.test(replaceSpans(text, () => "code")))
        .map(({ number, text }) => ({
          line: number,
          message: `${quoted(text.trim())} holds a placeholder. Fill it in or remove it.`,
        })),
  },
];

/** The review before planning, reading errors included. Only what building cannot do without is an error. */
export function lintBrief(briefText: string): Finding[] {
  const { value, findings } = placeBrief(briefText);
  return inLineOrder([...findings, ...(value ? applyRules(briefRules, value) : [])]);
}

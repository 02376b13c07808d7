import type { BriefSection } from "../../documents/brief.ts";
import { blockOpenedBy } from "../../text/markdown/forgiving.ts";
import { clip } from "../../text/visible-text.ts";
import { isCheckable, type Statement } from "../statements.ts";
import { CORRECTION, INTERFACE } from "../text/cues.ts";
import type { Heading } from "../text/headings.ts";
import { countWords } from "../text/words.ts";
import type { Understanding } from "../understanding.ts";
import { oneLine } from "./assumptions.ts";

export interface Draft {
  criteria: string[];
  sections: Partial<Record<BriefSection, string>>;
}

const LABELS: Partial<Record<Heading, string>> = {
  steps: "To reproduce",
  actual: "Actual",
  expected: "Expected",
  example: "Example",
  setting: "Environment",
};
const LISTS = ["non_goals", "constraints", "preferences", "non_functional", "contracts", "prior_attempts"] as const;
const MOST_CRITERIA = 100;
const MOST_CONTRACTS = 12;
const QUOTED_LENGTH = 300;

export function bullets(lines: string[]): string {
  return [...new Set(lines.map(oneLine))].flatMap((line) => (line ? `- ${line}` : [])).join("\n");
}

function codeBlock(text: string): string {
  return blockOpenedBy(text.split("\n", 1).join("")) === "fence" ? text : `~~~~\n${text}\n~~~~`;
}

/** Statements as they were written: sentences run on, lists stay lists, and a report keeps its labels. */
function prose(statements: Statement[]): string {
  let step = 0;
  const parts = statements.map(({ text, form, heading }, index) => {
    const previous = statements[index - 1];
    const label = heading && heading !== previous?.heading ? LABELS[heading] : undefined;
    const runsOn = previous?.form === form && previous.heading === heading && form !== "code";
    step = runsOn ? step + 1 : 1;
    const shown = { sentence: text, item: `- ${text}`, step: `${step}. ${text}`, code: codeBlock(text) }[form];
    const followsSentence = form === "sentence" && /[.!?。]$/.test(previous?.text ?? "");
    const gapInRun = followsSentence ? " " : "\n";
    const gapAfterLabel = form === "sentence" ? " " : "\n\n";
    const lead = label ? `**${label}:**${gapAfterLabel}` : "";
    return (runsOn ? gapInRun : "\n\n") + lead + shown;
  });
  return parts.join("").trim();
}

function listed(statements: Statement[]): string {
  const lines = statements.filter(({ form }) => form !== "code").map(({ text }) => text);
  const code = statements.filter(({ form }) => form === "code").map(({ text }) => codeBlock(text));
  return [bullets(lines), ...code].filter(Boolean).join("\n\n");
}

/** Routes and signatures, and one call of each function or option that has no signature. */
function namedInterfaces({ type, title, statements }: Understanding): string[] {
  if (type !== "feature") return [];
  const wanted = statements.filter(({ place }) => place === "goal" || place === "criteria" || place === "constraints");
  const found = [title, ...wanted.map(({ text }) => text)].flatMap(
    (text) => text.match(new RegExp(INTERFACE, "g")) ?? [],
  );
  const byName = new Map<string, string>();
  for (const each of found.map((text) => text.replaceAll("`", "").replace(/[.:?]$/, ""))) {
    const name = (/--[\w-]+/.exec(each) ?? /^[^(?]+/.exec(each))?.[0] ?? each;
    if (!byName.has(name)) byName.set(name, `\`${each}\``);
  }
  return [...byName.values()].slice(0, MOST_CONTRACTS);
}

/** A criterion is read alone, so "It should return 5400" takes along the sentence that says what "it" is. */
function criterionText({ text, heading }: Statement, previous: Statement | undefined): string {
  if (heading === "expected" && countWords(text) < 5) return `Expected result: ${text}`;
  if (!CORRECTION.test(text) || previous?.form !== "sentence" || previous.heading !== heading) return text;
  if (previous.place === "goal") return `${previous.text} ${text}`;
  return previous.place === "intent" ? `${text} (Said of: “${clip(previous.text, QUOTED_LENGTH)}”)` : text;
}

/** The brief in people's own words. Every statement goes to one section. */
export function draftFromWords(known: Understanding): Draft {
  const { title, type } = known;
  const statements = known.statements.filter(
    ({ text, place }, index, all) => place === "intent" || all.findIndex((other) => other.text === text) === index,
  );
  const criteria = statements.filter(isCheckable).slice(0, MOST_CRITERIA);
  // A wish that no test can check is still a preference, and a line that introduces code stays with it.
  const placeOf = (statement: Statement): string => {
    if (statement.place !== "criteria" || criteria.includes(statement)) return statement.place;
    if (/[:：]$/.test(statement.text)) return "intent";
    return statement.form !== "sentence" && statement.heading === null ? "goal" : "preferences";
  };
  // "It is done when:" means nothing without its list, which has gone to the criteria.
  const leadsIn = ({ text }: Statement, index: number): boolean =>
    /[:：]$/.test(text) && text.split(" ").length <= 6 && criteria.some((next) => next === statements[index + 1]);
  const at = (place: string): Statement[] =>
    statements.filter((statement, index) => placeOf(statement) === place && !leadsIn(statement, index));
  const sections: Draft["sections"] = Object.fromEntries(LISTS.map((place) => [place, listed(at(place))]));
  const goal = at("goal");
  const subject = title.replace(/^(?:\[[\w ]{1,20}\]:?|(?:feat|feature|feature request|bug):) +/i, "");
  const titleGoal = type === "bug" && !/^\W{0,3}fix/i.test(subject) ? `Fix: ${subject}` : subject;
  const showsResult = statements.some(
    ({ form, heading }, index) =>
      form === "code" &&
      (heading === "expected" ||
        heading === "example" ||
        (statements[index - 1]?.place === "criteria" && /[:：]$/.test(statements[index - 1]?.text ?? ""))),
  );
  return {
    criteria: [
      ...criteria.map((each) => criterionText(each, statements[statements.indexOf(each) - 1])),
      ...(showsResult ? ["The result matches the example shown under Intent."] : []),
    ],
    sections: {
      ...sections,
      intent: prose(at("intent")),
      goal: [goal.some(({ text }) => text.startsWith(subject)) ? "" : titleGoal, prose(goal)]
        .filter(Boolean)
        .join("\n\n"),
      contracts: sections.contracts || bullets(namedInterfaces(known)),
      test_infrastructure: prose(at("test_infrastructure")),
    },
  };
}

import type { BriefSection, WorkType } from "../../documents/brief.ts";
import { isUntestable } from "../../documents/lint/testable.ts";
import { paragraphs } from "../../text/layout.ts";
import { fencesByLine } from "../../text/markdown/forgiving.ts";
import { clip } from "../../text/visible-text.ts";
import type { Place } from "../state.ts";
import { isCheckable, type Statement } from "../statements.ts";
import { CHANGE, CORRECTION, opensWith } from "../text/cues.ts";
import { LEADS_TO_CRITERIA } from "../text/passages.ts";
import { withoutEmptyHeadings } from "../text/template.ts";
import { countWords } from "../text/words.ts";
import type { Understanding } from "../understanding.ts";
import { oneLine } from "./assumptions.ts";

export interface Draft {
  criteria: string[];
  sections: Partial<Record<BriefSection, string>>;
}

const LISTS = ["non_goals", "constraints", "preferences", "non_functional", "contracts"] as const;
const MOST_CRITERIA = 100;
const QUOTED_LENGTH = 300;
const EXPECTED_LENGTH = 600;

export function bullets(lines: string[]): string {
  return [...new Set(lines.map(oneLine))].flatMap((line) => (line ? `- ${line}` : [])).join("\n");
}

/** A text as it was written, less the lines that are `moved` and the sentences that are `withdrawn`. */
function kept(text: string, moved: Set<string>, withdrawn: string[]): string {
  const lines = withdrawn.reduce((rest, each) => rest.replace(each, ""), text).split("\n");
  const fences = fencesByLine(lines);
  const contentOf = (line = ""): string => line.replace(/^\s*(?:[-*+•]|\d+[.)]) +(?:\[.\] +)?/, "").trim();
  // A short label such as "Acceptance criteria:" goes with its list.
  const isSpentLabel = (index: number): boolean =>
    /^[^:：]{1,40}[:：]\**$/.test(contentOf(lines[index])) &&
    countWords(contentOf(lines[index])) <= 3 &&
    moved.has(contentOf(lines.slice(index + 1, index + 4).find((line) => line.trim() !== "")));
  const left = lines.flatMap((line, index) => {
    const content = contentOf(line);
    return fences[index] || line.trim() === "" || !(content === "" || moved.has(content) || isSpentLabel(index))
      ? line.replace(LEADS_TO_CRITERIA, "")
      : [];
  });
  const whole = withoutEmptyHeadings(left).split("\n");
  const code = fencesByLine(whole);
  // The author's headings must not look like the brief's own.
  return whole
    .map((line, index) => (code[index] ? line : line.replace(/^#{1,6} +\**(.*?)[\s*#]*$/, "**$1**")))
    .join("\n");
}

/** A criterion is read alone, so it takes along what its "it" or its colon points to. */
function criterionText({ text, heading }: Statement, previous: Statement | undefined, showsCode: boolean): string {
  if (showsCode) return `${text} (as shown under Intent)`;
  const leansBack =
    CORRECTION.test(text) &&
    previous?.form === "sentence" &&
    previous.place === "intent" &&
    previous.heading === heading;
  return leansBack ? `${text} (Said of: “${clip(previous.text, QUOTED_LENGTH)}”)` : text;
}

/** The prose under "Expected" describes one result, which a single sentence of it would misstate. */
function expectedResult(parts: Statement[]): string[] {
  const prose = parts.filter(({ form, text }) => form === "sentence" && !/[?？]$|^!\[|^<\/?\w/.test(text));
  const said = prose.map(({ text }) => text).join(" ");
  const isShown = parts.some(({ form }) => form === "code") || said.length > EXPECTED_LENGTH;
  if (isShown)
    return [`The result is the expected one that Intent shows${said && `: “${clip(said, QUOTED_LENGTH)}”`}.`];
  if (isUntestable(said) || /[:：]$/.test(said)) return [];
  return [countWords(said) < 5 ? `Expected result: ${said}` : said];
}

/** A title that asks for nothing may name a fault, which must not read as the goal. */
function goalFrom(title: string, type: WorkType): string {
  const subject = title.replace(/^(?:\[[\w :-]{1,20}\]:?|(?:feat|feature|feature request|bug|enh):) +/i, "");
  if (subject === "" || opensWith(CHANGE, subject)) return subject;
  return `${type === "bug" ? "Fix" : "Resolve"}: ${subject}`;
}

/** The brief in people's own words, which stay whole. Only what they stated as a criterion or a limit is listed. */
export function draftFromWords({ title, type, statements, said, withdrawn }: Understanding): Draft {
  const stated = (section: Place): Statement[] => statements.filter((each) => each.section === section);
  const expected = stated("criteria").filter(({ heading, form }) => heading === "expected" && form !== "item");
  const introducesCode = (each: Statement): boolean =>
    !/[.!。]$/.test(each.text) && each.form === "sentence" && statements[statements.indexOf(each) + 1]?.form === "code";
  const single = stated("criteria").filter((each) => each.form !== "code" && !expected.includes(each));
  const criteria = single
    .filter((each) => isCheckable({ ...each, place: "criteria" }) || introducesCode(each))
    .slice(0, MOST_CRITERIA);
  const listed = [...criteria, ...LISTS.flatMap(stated)].filter(({ heading, isBox }) => heading !== null || isBox);
  const moved = new Set(listed.filter(({ text }) => !/[:：]$/.test(text)).map(({ text }) => text));
  const textsAt = (place: Place): string[] =>
    said.flatMap((each) => (each.place === place && kept(each.text, moved, withdrawn)) || []);
  // An answer about the proof that is more than its criteria is kept whole too.
  const rest = textsAt("criteria").filter((text) => !criteria.some((each) => each.text === text));
  const wishes = rest.filter((text) => !text.includes("\n") && !criteria.some((each) => text.includes(each.text)));
  const lists = LISTS.map((place) => {
    const whole = [...textsAt(place), ...(place === "preferences" ? wishes : [])];
    const items = stated(place).flatMap(({ text }) => (whole.some((each) => each.includes(text)) ? [] : text));
    const isLong = (text: string): boolean => text.includes("\n");
    return [place, paragraphs(bullets([...items, ...whole.filter((text) => !isLong(text))]), ...whole.filter(isLong))];
  });
  return {
    criteria: [
      ...expectedResult(expected),
      ...criteria.map((each) => criterionText(each, statements[statements.indexOf(each) - 1], introducesCode(each))),
    ],
    sections: {
      ...Object.fromEntries(lists),
      intent: paragraphs(...textsAt("intent"), ...rest.filter((text) => !wishes.includes(text))),
      goal: paragraphs(goalFrom(title, type), ...textsAt("goal")),
      test_infrastructure: paragraphs(...textsAt("test_infrastructure")),
    },
  };
}

import type { BriefSection, WorkType } from "../../documents/brief.ts";
import { isUntestable } from "../../documents/lint/testable.ts";
import { oneLine } from "../../text/clean.ts";
import { paragraphs } from "../../text/layout.ts";
import { fencesByLine } from "../../text/markdown/forgiving.ts";
import { clip } from "../../text/visible-text.ts";
import type { Place } from "../state.ts";
import { isCheckable, LISTS, type Statement } from "../statements.ts";
import { asksFor, CORRECTION } from "../text/cues.ts";
import { readHeading } from "../text/headings.ts";
import { LEADS_TO_CRITERIA } from "../text/passages.ts";
import { withoutEmptyHeadings } from "../text/template.ts";
import { countWords } from "../text/words.ts";
import type { Understanding } from "../understanding.ts";
import { kindNamedBy, TITLE_TAG } from "../work-type.ts";

export interface Draft {
  criteria: string[];
  sections: Partial<Record<BriefSection, string>>;
}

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
  const left = lines.flatMap((line, index) => {
    if (fences[index] || line.trim() === "") return line;
    // A label such as "Acceptance criteria:" goes with its list.
    const isLabel = readHeading(line.trim())?.rest === "" && /[:：]\**$/.test(line.trim());
    const content = contentOf(isLabel ? lines.slice(index + 1, index + 4).find((next) => next.trim()) : line);
    return moved.has(content) || /^[-=]*$/.test(contentOf(line)) ? [] : line.replace(LEADS_TO_CRITERIA, "");
  });
  const whole = withoutEmptyHeadings(left).split("\n");
  const code = fencesByLine(whole);
  // The author's headings must not look like the brief's own.
  return whole
    .map((line, index) => (code[index] ? line : line.replace(/^ {0,3}#{1,6} +\**(.*?)[\s*#]*$/, "**$1**")))
    .join("\n");
}

/** A criterion is read alone, so it takes along what its "it" points to: the sentence before it, in the same text. */
function withAntecedent(criterion: Statement, { statements, said }: Understanding): string {
  const { text, heading } = criterion;
  const before = statements[statements.indexOf(criterion) - 1];
  if (!CORRECTION.test(text) || before?.form !== "sentence" || before.heading !== heading || before.section)
    return text;
  const isSameText = said.some((each) => each.text.includes(text) && each.text.includes(before.text));
  return isSameText ? `${text} (Said of: “${clip(before.text, QUOTED_LENGTH)}”)` : text;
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
function goalFrom(title: string, type: WorkType | null): string {
  const subject = kindNamedBy([TITLE_TAG.exec(title)?.[0] ?? ""]) ? title.replace(TITLE_TAG, "") : title;
  return subject === "" || asksFor(subject) ? subject : `${type === "bug" ? "Fix" : "Resolve"}: ${subject}`;
}

/** The brief in people's own words, which stay whole. Only what they stated as a criterion or a limit is listed. */
export function draftFromWords(known: Understanding): Draft {
  const { title, type, statements, said, withdrawn } = known;
  const stated = (section: Place): Statement[] =>
    statements.filter((each) => each.section === section && !withdrawn.includes(each.text));
  const expected = stated("criteria").filter(({ heading, form }) => heading === "expected" && form !== "item");
  const introducesCode = (each: Statement): boolean =>
    !/[.!。]$/.test(each.text) && each.form === "sentence" && statements[statements.indexOf(each) + 1]?.form === "code";
  const single = stated("criteria").filter((each) => each.form !== "code" && !expected.includes(each));
  const criteria = single.filter((each) => isCheckable(each) || introducesCode(each)).slice(0, MOST_CRITERIA);
  const listed = [...criteria, ...LISTS.flatMap(stated)].filter(({ heading, isBox }) => heading !== null || isBox);
  const moved = new Set(listed.filter(({ text }) => !/[:：]$/.test(text)).map(({ text }) => text));
  const textsAt = (place: Place): string[] =>
    said.flatMap((each) => (each.place === place && kept(each.text, moved, withdrawn)) || []);
  // An answer about the proof that is more than its criteria is kept whole too.
  const rest = textsAt("criteria").filter((text) => !criteria.some((each) => each.text === text));
  const lists = LISTS.map((place) => {
    const whole = textsAt(place);
    const items = stated(place).flatMap(({ text }) => (whole.some((each) => each.includes(text)) ? [] : text));
    const isLong = (text: string): boolean => text.includes("\n");
    return [place, paragraphs(bullets([...items, ...whole.filter((text) => !isLong(text))]), ...whole.filter(isLong))];
  });
  return {
    criteria: [
      ...expectedResult(expected),
      ...criteria.map((each) =>
        introducesCode(each) ? `${each.text} (as shown under Intent)` : withAntecedent(each, known),
      ),
    ],
    sections: {
      ...Object.fromEntries(lists),
      intent: paragraphs(...textsAt("intent"), ...rest),
      goal: paragraphs(goalFrom(title, type), ...textsAt("goal")),
      test_infrastructure: paragraphs(...textsAt("test_infrastructure")),
    },
  };
}

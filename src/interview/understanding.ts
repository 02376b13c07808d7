import type { Mode, WorkType } from "../documents/brief.ts";
import { fencesByLine, isQuoteLine } from "../text/markdown/forgiving.ts";
import { type Answer, type ReadReplies, readReplies } from "./replies/answers.ts";
import { isChatter } from "./replies/stance.ts";
import { type Project, type RepositoryContext, readProjectFacts } from "./repository.ts";
import { openRisks, type RiskKind } from "./risk.ts";
import { titleStatement } from "./score.ts";
import { readSignals, type Signals } from "./signals.ts";
import type { Interview } from "./state.ts";
import { readStatements, type Statement } from "./statements.ts";
import { countWords } from "./text/words.ts";
import { workTypeOf } from "./work-type.ts";

/** All that the rules can tell from what has been said so far. */
export interface Understanding extends ReadReplies {
  mode: Mode;
  type: WorkType;
  title: string;
  /** The title, the request and the start of the issue: what this is about. */
  headline: string;
  /** What stands, without the title, in the order in which it was said. */
  statements: Statement[];
  /** The title and the statements as one text. */
  text: string;
  signals: Signals;
  risks: RiskKind[];
  project: Project;
}

const SHORT_ANSWER_WORDS = 5;

/** The statement that an answer takes back: the losing side of a conflict, or a criterion that was sent back. */
function withdrawnBy({ question: { topic, about, recommended }, picks, stance }: Answer): string[] {
  if (topic === "untestable") return stance === "own" || stance === "chosen" ? about : [];
  if (topic !== "conflict") return [];
  const kept = stance === "unknown" || stance === "unsure" ? [recommended] : picks;
  return kept.includes(2) ? [] : about.filter((_, index) => !kept.includes(index));
}

function statementsIn({ question, picks, words, stance }: Answer, type: WorkType): Statement[] {
  if (stance === "unknown" || stance === "unsure") return [];
  const { place, label, topic, options } = question;
  const plain = { form: "sentence", heading: topic === "reproduction" ? "steps" : null, place } as const;
  const chosen = topic === "conflict" || topic === "research" ? [] : picks.flatMap((pick) => options[pick] ?? []);
  const wordCount = countWords(words);
  const own = readStatements(words, topic === "expected" ? "feature" : type, place).map((statement): Statement => {
    const isStep = topic === "reproduction" && statement.place === "intent" && statement.heading === null;
    const isBound = statement.place === "criteria" && statement.heading === null && wordCount < 12;
    return { ...statement, ...(isStep && { heading: "steps" }), ...(isBound && { place }) };
  });
  const [first, ...rest] = own;
  // "But only for admins" and "CSV" mean nothing apart from what they answer.
  if (first && first.form !== "code" && chosen.length > 0 && countWords(first.text) < 12) {
    const qualified = `${chosen.join(" ").replace(/\.$/, "")} (${first.text.replace(/\.$/, "")}).`;
    return [{ ...plain, text: qualified }, ...rest];
  }
  if (first && first.form === "sentence" && rest.length === 0 && wordCount < SHORT_ANSWER_WORDS) {
    return [{ ...first, text: place === "criteria" && !/\d/.test(words) ? words : `${label}: ${words}` }];
  }
  return [...chosen.map((text) => ({ ...plain, text })), ...own];
}

function withoutQuotations(comment: string): string {
  const lines = comment.split("\n");
  const fences = fencesByLine(lines);
  return lines.map((line, index) => (isQuoteLine(line) && !fences[index] ? "" : line)).join("\n");
}

export function understand(interview: Interview, repository: RepositoryContext): Understanding {
  const { mode, title, body, request, thread } = interview;
  const replied = readReplies(interview);
  const type = workTypeOf(title, `${body}\n\n${request}`);
  const withdrawn = replied.answers.flatMap(withdrawnBy);
  const comments = thread.map(({ text }) => withoutQuotations(text)).filter((text) => !isChatter(text));
  const statements = [
    ...[body, ...comments].flatMap((text) => readStatements(text, type)),
    ...readStatements(request, type).map(
      (each): Statement =>
        each.place === "intent" && each.form === "sentence" && type !== "bug" ? { ...each, place: "goal" } : each,
    ),
    ...replied.answers.flatMap((answer) => statementsIn(answer, type)),
    ...replied.remarks.flatMap(({ text }) => readStatements(text, type)),
  ].filter(({ text }) => !withdrawn.includes(text));
  const text = [title, ...statements.map((statement) => statement.text)].join("\n");
  // An option's wording is ours: it settles its own question, and says nothing about the others.
  const chosen = replied.answers.flatMap(({ question, picks }) =>
    picks.flatMap((pick) => question.options[pick] ?? []),
  );
  const own = statements.filter((statement) => !chosen.includes(statement.text));
  const ownText = [title, ...own.map((statement) => statement.text)].join("\n");
  const settled = new Set(replied.answers.map(({ question }) => question.topic));
  return {
    ...replied,
    mode,
    type,
    title,
    headline: `${title}\n${request.slice(0, 300)}\n${body.slice(0, 300)}`,
    statements,
    text,
    signals: readSignals([titleStatement(title), ...own]),
    risks: openRisks(ownText, mode === "rtc" ? ["security", "network"] : []).filter((kind) => !settled.has(kind)),
    project: readProjectFacts(repository),
  };
}

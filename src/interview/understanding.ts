import type { Mode, WorkType } from "../documents/brief.ts";
import { fencesByLine, isQuoteLine } from "../text/markdown/forgiving.ts";
import { type Answer, type ReadReplies, readReplies } from "./replies/answers.ts";
import { isTalk } from "./replies/asides.ts";
import { type Project, type RepositoryContext, readProjectFacts } from "./repository.ts";
import { openRisks, type RiskKind } from "./risk.ts";
import { readSignals, type Signals } from "./signals.ts";
import type { Interview, Place } from "./state.ts";
import { isExampleOfUse, readStatements, type Statement } from "./statements.ts";
import { authorsWords } from "./text/template.ts";
import { countWords } from "./text/words.ts";
import { workTypeOf } from "./work-type.ts";

/** All that the rules can tell from what has been said so far. */
export interface Understanding extends ReadReplies {
  mode: Mode;
  /** Null when the rules cannot tell. */
  type: WorkType | null;
  title: string;
  /** Everything that was said, each text whole, with the part of the brief that keeps it. */
  said: { place: Place; text: string }[];
  /** Statements that an answer took back. */
  withdrawn: string[];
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

/** An answer as one text. "But only for admins" and "CSV" mean nothing apart from what they answer. */
function wordsOf({ question: { place, label, topic, options }, picks, words, stance }: Answer): string {
  if (stance === "unknown" || stance === "unsure") return "";
  const chosen = topic === "conflict" || topic === "research" ? "" : picks.map((pick) => options[pick]).join(" ");
  const count = words.includes("\n") ? Infinity : countWords(words);
  if (words === "") return chosen;
  if (chosen && count < 12) return `${chosen.replace(/\.$/, "")} (${words.replace(/\.$/, "")}).`;
  if (chosen) return `${chosen}\n\n${words}`;
  if (topic === "reproduction") return `**To reproduce:**\n\n${words}`;
  return count < SHORT_ANSWER_WORDS && (place !== "criteria" || /\d/.test(words)) ? `${label}: ${words}` : words;
}

/** Whatever answers "how would you check it?" is stated as a criterion. */
function statementsIn(answer: Answer, type: WorkType | null): Statement[] {
  const { place } = answer.question;
  const isProof = (each: Statement): boolean => place === "criteria" || (place === "goal" && isExampleOfUse(each));
  return readStatements(wordsOf(answer), type).map((each) =>
    !each.section && isProof(each) ? { ...each, section: "criteria" } : each,
  );
}

function withoutQuotations(comment: string): string {
  const lines = comment.split("\n");
  const fences = fencesByLine(lines);
  return lines.map((line, index) => (isQuoteLine(line) && !fences[index] ? "" : line)).join("\n");
}

export function understand(interview: Interview, repository: RepositoryContext): Understanding {
  const { mode, title, request, thread } = interview;
  const body = authorsWords(interview.body, repository.files);
  const replied = readReplies(interview);
  const type = interview.labelled ?? workTypeOf(title, `${body}\n\n${request}`);
  const withdrawn = replied.answers.flatMap(withdrawnBy);
  const comments = thread
    .map(({ author, text }) => ({ by: author, text: withoutQuotations(text).trim() }))
    .filter(({ text }) => !isTalk(text));
  const statements = [
    ...[body, ...comments.map(({ text }) => text), request].flatMap((text) => readStatements(text, type)),
    ...replied.answers.flatMap((answer) => statementsIn(answer, type)),
    ...replied.remarks.flatMap(({ text }) => readStatements(text, type)),
  ].filter(({ text }) => !withdrawn.includes(text));
  const text = [title, ...statements.map((statement) => statement.text)].join("\n");
  // An option's wording is ours: it settles its own question, and says nothing about the others.
  const offered = replied.answers.flatMap(({ question, picks }) => picks.map((pick) => question.options[pick]));
  const own = statements.filter((statement) => !offered.includes(statement.text));
  const ownText = [title, ...own.flatMap(({ form, text }) => (form === "code" ? [] : text))].join("\n");
  const settled = new Set(replied.answers.map(({ question }) => question.topic));
  const added = [...comments, ...replied.remarks].map(({ by, text }) => `**${by} added:**\n\n${text}`);
  return {
    ...replied,
    mode,
    type,
    title,
    said: [
      { place: "intent", text: body },
      { place: "goal", text: request },
      ...added.map((text) => ({ place: "intent" as const, text })),
      ...replied.answers.map((answer) => ({ place: answer.question.place, text: wordsOf(answer) })),
    ],
    withdrawn,
    statements,
    text,
    signals: readSignals(title, own, type),
    risks: openRisks(ownText, mode === "rtc" ? ["security", "network"] : []).filter((kind) => !settled.has(kind)),
    project: readProjectFacts(repository),
  };
}

import { asAscii } from "../../text/ascii.ts";
import type { Interview, Question, Round } from "../state.ts";
import { type Aside, partAsides } from "./asides.ts";
import { closest, spokenTo } from "./fit.ts";
import { isOnlyPicks, readPicks } from "./picks.ts";
import { splitReply } from "./pieces.ts";
import {
  acceptsRecommendations,
  delegatesTheRest,
  doesNotKnow,
  isChatter,
  isFiller,
  isUnsure,
  namedOption,
  namesRecommendations,
} from "./stance.ts";

export interface Answer {
  question: Question;
  by: string;
  stance: "chosen" | "own" | "unsure" | "unknown";
  picks: number[];
  words: string;
}

/** What a reply is owed a response for. `unplaced`: the rules cannot tell which question it answers. */
export type Due = "question" | "cancel" | "unplaced";

export interface ReadReplies {
  answers: Answer[];
  /** What people said beside their answers. */
  remarks: { by: string; text: string }[];
  /** The numbers of the latest round's questions that people are still expected to answer. */
  awaited: number[];
  /** For the latest reply. */
  due: Due | null;
}

const UNREAD_PICK = /(?<![\w'’-])[b-d](?![\w'’-])|\b(?:second|third|last) (?:one|option)/i;
const RULES_OUT = /^(?:(?:anything|any|all|everything) (?:but|except)|not|no) (?:option )?([a-f])\)?[.!]?$/i;

function answerOf(question: Question, by: string, text: string): Answer {
  const base = { question, by, picks: [], words: "" };
  const words = text.replace(/[,;、，]$/, "").trim();
  const ruledOut = question.options["abcdef".indexOf(RULES_OUT.exec(words)?.[1]?.toLowerCase() ?? "?")];
  if (ruledOut) return { ...base, stance: "unsure", words: `not “${ruledOut}”` };
  const picked = readPicks(words, question.options.length) ?? namedOption(words, question.options);
  const rest = picked && !isFiller(picked.rest) && !isOnlyPicks(picked.rest) ? picked.rest : "";
  if (picked) return { ...base, stance: "chosen", picks: picked.picks, words: rest };
  if (acceptsRecommendations(words) && question.options.length === 0) return { ...base, stance: "unknown" };
  if (acceptsRecommendations(words)) return { ...base, stance: "chosen", picks: [question.recommended] };
  if (doesNotKnow(words)) return { ...base, stance: "unknown", words };
  return { ...base, stance: isUnsure(words) ? "unsure" : "own", words };
}

/** A later pick replaces an earlier one. Words are only ever added. */
function merge(earlier: Answer | undefined, later: Answer): Answer {
  if (!earlier) return later;
  const addsToPick = earlier.stance === "chosen" && later.stance === "own";
  const isKept = earlier.stance !== "unknown" && earlier.words !== later.words;
  return { ...(addsToPick ? earlier : later), words: [isKept ? earlier.words : "", later.words].join("\n").trim() };
}

/** "1b, and the rest as recommended" speaks for more than its own question. `rest` is that clause. */
function withoutRest(text: string): { words: string; rest: string | undefined } {
  const said = text.slice(0, 2000).split(/\n|(?<=[.!。]) /);
  const clauses = said.flatMap((each) => each.split(/[,;、，]|\b(?:but|except)\b/));
  const rest =
    [...clauses, ...said].find(delegatesTheRest) ??
    (clauses.length > 1 ? clauses.find(namesRecommendations) : undefined);
  const words = rest === undefined ? text : text.replace(rest, "").replace(/^[\s,;、，]*(?:(?:but|except) )?/, "");
  return { words: words.trim(), rest };
}

/** Answers that come without numbers: letters in order, one line for each question, or prose that speaks to one. */
function answersInProse(text: string, by: string, open: Question[], advised: Question[]): Answer[] {
  const plain = asAscii(text).replace(/\.$/, "");
  const forAll = /^(?:all ([a-f])|([a-f]) (?:for|to) (?:all|both|everything))$/i.exec(plain);
  if (forAll) return open.map((question) => answerOf(question, by, forAll[1] ?? forAll[2] ?? ""));
  if (acceptsRecommendations(text) || doesNotKnow(text)) return open.map((question) => answerOf(question, by, text));
  const isLetters = /^[a-f](?:[\s,;/]{1,3}[a-f]){0,3}$/i.test(plain);
  const parts = isLetters ? plain.split(/[\s,;/]+/) : text.split(/\n+/);
  const isSettledBy = (question: Question, index: number): boolean =>
    answerOf(question, by, parts[index] ?? "").stance !== "own";
  const isOnePerQuestion = parts.length === open.length && open.some(isSettledBy);
  if ((isLetters && parts.length <= open.length) || isOnePerQuestion) {
    return open.slice(0, parts.length).map((question, index) => answerOf(question, by, parts[index] ?? ""));
  }
  const target =
    advised.find((question) => open.includes(question)) ??
    (open.length > 1 || isOnlyPicks(text) ? spokenTo(text, open) : open[0]);
  return target ? [answerOf(target, by, text)] : [];
}

function readRound({ questions, isOvertime }: Round, replies: Interview["replies"]): ReadReplies {
  const answers = new Map<Question, Answer>();
  const remarks: ReadReplies["remarks"] = [];
  const take = (answer: Answer): unknown => answers.set(answer.question, merge(answers.get(answer.question), answer));
  const open = (): Question[] => questions.filter((question) => !answers.has(question));
  let isClosedByProse = false;
  let due: Due | null = null;
  for (const { author: by, text, answered = [] } of replies) {
    const loose: string[] = [];
    const asides: Aside[] = [];
    let forTheRest: string | undefined;
    const pieces = splitReply(text, questions);
    const isNumbered = pieces.some(({ question }) => question !== null);
    for (const piece of pieces) {
      const { words, rest } = withoutRest(piece.text);
      forTheRest ??= rest;
      const question = questions[piece.question ?? -1];
      const parted = partAsides(words, question ? ["question", "later"] : ["social", "later", "question", "cancel"]);
      asides.push(...parted.asides.filter((aside) => !question || aside === "question"));
      // A pick that was not on offer answers nothing, so its question stays open.
      const isNoise = isChatter(parted.rest) || (isNumbered && (isOnlyPicks(parted.rest) || isFiller(parted.rest)));
      if (question && (parted.rest || !words)) take(answerOf(question, by, parted.rest || (rest ?? "")));
      else if (!question && (!isNoise || namesRecommendations(parted.rest))) loose.push(parted.rest);
    }
    const prose = loose.join("\n");
    due = (["cancel", "question"] as const).find((aside) => asides.includes(aside)) ?? null;
    if (namesRecommendations(prose)) forTheRest = prose;
    else if (prose && !isNumbered && forTheRest === undefined && open().length > 0) {
      // "OK" before a question or a promise to come back agrees to nothing.
      const isPreamble = acceptsRecommendations(prose) && (due !== null || asides.includes("later"));
      const advised = answered.flatMap((number) => questions[number - 1] ?? []);
      const found = isPreamble || due === "cancel" ? [] : answersInProse(prose, by, open(), advised);
      for (const answer of found) take(answer);
      isClosedByProse ||= found.some(({ stance }) => stance !== "chosen");
      if (found.length === 0 && !isPreamble) due ??= "unplaced";
    } else if (prose && !acceptsRecommendations(prose)) {
      // "Your recommendations, but use JSON" overrules the recommendation that it is about.
      const overruled = forTheRest === undefined ? undefined : closest(prose, open());
      if (overruled) take(answerOf(overruled, by, prose));
      // A pick that could not be read must not be replaced by the recommendation.
      else if (forTheRest !== undefined && UNREAD_PICK.test(prose)) [due, forTheRest] = ["unplaced", undefined];
      else remarks.push({ by, text: prose });
    }
    if (forTheRest !== undefined) for (const question of open()) take(answerOf(question, by, forTheRest));
  }
  const isClosed = isClosedByProse || (isOvertime && answers.size + remarks.length > 0);
  return {
    answers: questions.flatMap((question) => answers.get(question) ?? []),
    remarks,
    awaited: isClosed ? [] : open().map((question) => questions.indexOf(question) + 1),
    due,
  };
}

/** Reads every reply against the round that it answers. */
export function readReplies({ rounds, replies }: Interview): ReadReplies {
  const repliesTo = (number: number): Interview["replies"] => replies.filter(({ round }) => round === number);
  const replied = [{ questions: [], isOvertime: false }, ...rounds].map((round, at) => readRound(round, repliesTo(at)));
  return {
    answers: replied.flatMap(({ answers }) => answers),
    remarks: replied.flatMap(({ remarks }) => remarks),
    awaited: replied.at(-1)?.awaited ?? [],
    due: replied.at(-1)?.due ?? null,
  };
}

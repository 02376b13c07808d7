import { fencesByLine } from "../../text/markdown/forgiving.ts";
import type { Interview, Question, Round } from "../state.ts";
import { RESULT, WANTED } from "../text/cues.ts";
import { sentences } from "../text/passages.ts";
import { countWords, halfWidth } from "../text/words.ts";
import { type Aside, partAsides } from "./asides.ts";
import { closest, namedOption, spokenTo } from "./fit.ts";
import { readPicks } from "./picks.ts";
import { splitReply } from "./pieces.ts";
import { isOnlyPicks } from "./shorthand.ts";
import {
  acceptsRecommendations,
  delegatesTheRest,
  doesNotKnow,
  isChatter,
  isFiller,
  isUnsure,
  namesRecommendations,
} from "./stance.ts";

export interface Answer {
  question: Question;
  by: string;
  /** `elsewhere`: the person answered the round in prose, which is kept with another of its questions. */
  stance: "chosen" | "own" | "unsure" | "unknown" | "elsewhere";
  picks: number[];
  words: string;
}

export interface Remark {
  by: string;
  text: string;
}

/** What a reply is owed a response for. `unplaced`: the rules cannot tell which question it answers. */
export type Due = "question" | "cancel" | "unplaced";

export interface ReadReplies {
  answers: Answer[];
  /** What people said beside their answers. */
  remarks: Remark[];
  /** The numbers of the latest round's questions that people are still expected to answer. */
  awaited: number[];
  /** For the latest reply. */
  due: Due | null;
}

const WORDS_PER_ANSWER = 10;
const PROMISES = new RegExp(`${WANTED.source}|${RESULT.source}`, "i");
const DEFERS = /\b(?:discuss|back to you|check|ask|think|later|tomorrow)\b/i;
const RULES_OUT = /^(?:(?:anything|any|all|everything) (?:but|except)|not|no) (?:option )?([a-f])\)?[.!]?$/i;

function answerOf(question: Question, by: string, text: string): Answer {
  const base = { question, by, picks: [], words: "" };
  const words = text.replace(/[,;、，]$/, "").trim();
  const ruledOut = question.options["abcdef".indexOf(RULES_OUT.exec(words)?.[1]?.toLowerCase() ?? "?")];
  if (ruledOut) return { ...base, stance: "unsure", words: `not “${ruledOut}”` };
  const picked = readPicks(words, question.options.length) ?? namedOption(words, question);
  if (picked)
    return {
      ...base,
      stance: "chosen",
      picks: picked.picks,
      words: isFiller(picked.rest) || isOnlyPicks(picked.rest) ? "" : picked.rest,
    };
  if (acceptsRecommendations(words)) {
    return question.options.length > 0
      ? { ...base, stance: "chosen", picks: [question.recommended] }
      : { ...base, stance: "unknown" };
  }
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
  const clauses = said.flatMap((each) => each.split(/[,;、]|\b(?:but|except)\b/));
  const rest =
    [...clauses, ...said].find(delegatesTheRest) ??
    (clauses.length > 1 ? clauses.find(namesRecommendations) : undefined);
  if (rest === undefined) return { words: text, rest };
  return {
    words: text
      .replace(rest, "")
      .replace(/^[\s,;、]*(?:(?:but|except) )?/, "")
      .trim(),
    rest,
  };
}

/** Answers that come without numbers: letters in order, one line for each question, or prose that speaks to one. */
function answersInProse(text: string, by: string, open: Question[], advised: Question[]): Answer[] {
  const plain = halfWidth(text).replace(/\.$/, "");
  const forAll = /^(?:all ([a-f])|([a-f]) (?:for|to) (?:all|both|everything))$/i.exec(plain);
  if (forAll) return open.map((question) => answerOf(question, by, forAll[1] ?? forAll[2] ?? ""));
  if (acceptsRecommendations(text) || doesNotKnow(text)) return open.map((question) => answerOf(question, by, text));
  const isLetters = /^[a-f](?:[\s,;/]{1,3}[a-f]){0,3}$/i.test(plain);
  const parts = isLetters ? plain.split(/[\s,;/]+/) : text.split(/\n+/);
  const hasListOrCode = /^[ \t]*\d+[.)] |[:：]$/m.test(text) || fencesByLine(text.split("\n")).some(Boolean);
  const fits = (question: Question, index: number): boolean =>
    answerOf(question, by, parts[index] ?? "").stance !== "own" || spokenTo(parts[index] ?? "", [question]).length > 0;
  const isOnePerQuestion = parts.length === open.length && !hasListOrCode && open.some(fits);
  if ((isLetters && parts.length <= open.length) || isOnePerQuestion) {
    return open.slice(0, parts.length).map((question, index) => answerOf(question, by, parts[index] ?? ""));
  }
  const spoken = [...advised.filter((question) => open.includes(question)), ...spokenTo(text, open)];
  const [target = open.length === 1 ? open[0] : undefined, ...others] = new Set(spoken);
  const alongside = others.filter(({ about }) => about.length === 0 && countWords(text) >= WORDS_PER_ANSWER);
  return [
    ...(target ? [answerOf(target, by, text)] : []),
    ...alongside.map((question): Answer => {
      const results = question.place === "criteria" ? sentences(text).filter((each) => PROMISES.test(each)) : [];
      return { question, by, stance: results.length > 0 ? "own" : "elsewhere", picks: [], words: results.join(" ") };
    }),
  ];
}

function readRound({ questions, isOvertime }: Round, replies: Interview["replies"]): ReadReplies {
  const answers = new Map<Question, Answer>();
  const remarks: Remark[] = [];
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
      const parted = partAsides(words, question ? ["question"] : ["social", "question", "cancel"]);
      asides.push(...parted.asides.filter((aside) => !question || aside === "question"));
      // A pick that was not on offer answers nothing, so its question stays open.
      const isNoise = isChatter(parted.rest) || isOnlyPicks(parted.rest) || (isNumbered && isFiller(parted.rest));
      if (question && (parted.rest || !words)) take(answerOf(question, by, parted.rest || (rest ?? "")));
      else if (!question && (!isNoise || namesRecommendations(parted.rest))) loose.push(parted.rest);
    }
    const prose = loose.join("\n");
    due = (["cancel", "question"] as const).find((aside) => asides.includes(aside)) ?? null;
    if (namesRecommendations(prose)) forTheRest = prose;
    else if (prose && !isNumbered && forTheRest === undefined && open().length > 0) {
      // "OK" before a question or a promise to come back agrees to nothing.
      const isPreamble = acceptsRecommendations(prose) && (due !== null || DEFERS.test(text));
      const advised = answered.flatMap((number) => questions[number - 1] ?? []);
      const found = isPreamble || due === "cancel" ? [] : answersInProse(prose, by, open(), advised);
      for (const answer of found) take(answer);
      isClosedByProse ||= found.some(({ stance }) => stance !== "chosen");
      if (found.length === 0 && !isPreamble) due ??= "unplaced";
    } else if (prose && !acceptsRecommendations(prose)) {
      // "Your recommendations, but use JSON" overrules the recommendation that it is about.
      const overruled = forTheRest === undefined ? undefined : closest(prose, open());
      if (overruled) take(answerOf(overruled, by, prose));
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
  const replied = [{ questions: [], isOvertime: false }, ...rounds].map((round, number) =>
    readRound(
      round,
      replies.filter((reply) => reply.round === number),
    ),
  );
  return {
    answers: replied.flatMap(({ answers }) => answers),
    remarks: replied.flatMap(({ remarks }) => remarks),
    awaited: replied.at(-1)?.awaited ?? [],
    due: replied.at(-1)?.due ?? null,
  };
}

import { fencesByLine } from "../../text/markdown/forgiving.ts";
import type { Interview, Question, Round } from "../state.ts";
import { sentences } from "../text/passages.ts";
import { countWords, halfWidth, shareIn, stems } from "../text/words.ts";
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

export interface ReadReplies {
  answers: Answer[];
  /** What people said beside their answers. */
  remarks: Remark[];
  /** The numbers of the latest round's questions that people are still expected to answer. */
  awaited: number[];
}

const WORDS_PER_ANSWER = 10;

function answerOf(question: Question, by: string, text: string): Answer {
  const base = { question, by, picks: [], words: "" };
  const words = text.replace(/[,;、，]$/, "").trim();
  const picked = readPicks(words, question.options.length);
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

/** The open question whose wording a text shares most, if it shares much with any. */
function closest(text: string, open: Question[]): Question | undefined {
  const words = stems(text);
  const fit = ({ text: asked, options }: Question): number => shareIn(words, stems([asked, ...options].join(" ")));
  return open.find((question) => fit(question) >= 0.5 && open.every((other) => fit(other) <= fit(question)));
}

/** Answers that come without numbers: letters in order, one line for each question, or prose. */
function answersInProse(text: string, by: string, open: Question[]): Answer[] {
  const plain = halfWidth(text).replace(/\.$/, "");
  const forAll = /^(?:all ([a-f])|([a-f]) (?:for|to) (?:all|both|everything))$/i.exec(plain);
  if (forAll) return open.map((question) => answerOf(question, by, forAll[1] ?? forAll[2] ?? ""));
  if (acceptsRecommendations(text) || doesNotKnow(text)) return open.map((question) => answerOf(question, by, text));
  const isLetters = /^[a-f](?:[\s,;/]{1,3}[a-f]){0,3}$/i.test(plain);
  const parts = isLetters ? plain.split(/[\s,;/]+/) : text.split(/\n+/);
  const hasListOrCode = /^[ \t]*\d+[.)] |[:：]$/m.test(text) || fencesByLine(text.split("\n")).some(Boolean);
  const isOnePerQuestion = parts.length === open.length && !hasListOrCode;
  if ((isLetters && parts.length <= open.length) || isOnePerQuestion) {
    return open.slice(0, parts.length).map((question, index) => answerOf(question, by, parts[index] ?? ""));
  }
  const target = closest(text, open) ?? open[0];
  const coversAll = countWords(text) >= WORDS_PER_ANSWER * open.length;
  return open.flatMap((question): Answer | [] => {
    if (question === target) return answerOf(question, by, text);
    return coversAll && question.about.length === 0 ? { question, by, stance: "elsewhere", picks: [], words: "" } : [];
  });
}

/** "1b, and the rest as recommended" speaks for more than its own question. `rest` is that clause. */
function withoutRest(text: string): { words: string; rest: string | undefined } {
  const said = sentences(text.slice(0, 2000)).flatMap((sentence) => sentence.split("\n"));
  const clauses = said.flatMap((each) => each.split(/[,;、]|\b(?:but|except)\b/));
  const rest =
    [...said, ...clauses].find(delegatesTheRest) ??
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

function readRound({ questions, isOvertime }: Round, replies: Interview["replies"]): ReadReplies {
  const answers = new Map<Question, Answer>();
  const remarks: Remark[] = [];
  const take = (answer: Answer): unknown => answers.set(answer.question, merge(answers.get(answer.question), answer));
  const open = (): Question[] => questions.filter((question) => !answers.has(question));
  let isClosedByProse = false;
  for (const { author: by, text } of replies) {
    const loose: string[] = [];
    let forTheRest: string | undefined;
    const pieces = splitReply(text, questions);
    const isNumbered = pieces.some(({ question }) => question !== null);
    for (const piece of pieces) {
      const { words, rest } = withoutRest(piece.text);
      forTheRest ??= rest;
      const question = questions[piece.question ?? -1];
      // A pick that was not on offer answers nothing, so its question stays open.
      const isNoise = isChatter(words) || isOnlyPicks(words) || (isNumbered && isFiller(words));
      if (question) take(answerOf(question, by, words || (rest ?? "")));
      else if (!isNoise || namesRecommendations(words)) loose.push(words);
    }
    const prose = loose.join("\n");
    if (namesRecommendations(prose)) forTheRest = prose;
    else if (prose && !isNumbered && forTheRest === undefined && open().length > 0) {
      const found = answersInProse(prose, by, open());
      for (const answer of found) take(answer);
      isClosedByProse ||= found.some(({ stance }) => stance !== "chosen");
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
  };
}

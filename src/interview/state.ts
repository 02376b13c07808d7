import * as z from "zod";
import { modeSchema, proseSections, workTypeSchema } from "../documents/brief.ts";
import { clip } from "../text/visible-text.ts";

export const dimensionSchema = z.enum(["goal", "constraints", "risk", "environment", "success"]);
export type Dimension = z.infer<typeof dimensionSchema>;

/** The part of the brief that an answer goes to. */
const placeSchema = z.enum([...proseSections, "criteria"]);
export type Place = z.infer<typeof placeSchema>;

/** Where an answer goes when only its dimension is known. */
export const PLACE_OF: Record<Dimension, Place> = {
  goal: "goal",
  constraints: "constraints",
  risk: "non_functional",
  environment: "constraints",
  success: "criteria",
};

const questionSchema = z.object({
  /** A topic that has been answered is never asked again. */
  topic: z.string(),
  dimension: dimensionSchema,
  text: z.string(),
  /** A few words that name the question in the brief and the decision log. */
  label: z.string(),
  /** Each is a statement that can stand in the brief as it is. */
  options: z.array(z.string()),
  recommended: z.number().int().min(0),
  /** Where the answer goes. */
  place: placeSchema,
  /** What the question is about: the two sides of a conflict, research topics, or a criterion sent back. */
  about: z.array(z.string()),
});
export type Question = z.infer<typeof questionSchema>;

export const commentSchema = z.object({ author: z.string(), text: z.string() });
type Comment = z.infer<typeof commentSchema>;

/** Only what was said is stored. Answers and scores are worked out from it each time, so an edit just works. */
export const interviewSchema = z.object({
  mode: modeSchema,
  title: z.string(),
  body: z.string(),
  /** The kind of work that the labels name. */
  labelled: workTypeSchema.optional(),
  /** The text after `/brief`. */
  request: z.string(),
  /** Earlier comments by trusted people. */
  thread: z.array(commentSchema),
  /** An overtime round lists what was still open when the rounds had run out. */
  rounds: z.array(z.object({ questions: z.array(questionSchema), isOvertime: z.boolean() })),
  /** `round` counts the rounds that had been asked when the reply first came. */
  replies: z.array(
    commentSchema.extend({
      id: z.string(),
      round: z.number().int().min(0),
      /** The numbers of the questions that a model found answered, where the rules could not tell. */
      answered: z.array(z.number()).optional(),
    }),
  ),
});
export type Interview = z.infer<typeof interviewSchema>;
export type Round = Interview["rounds"][number];

const LIMITS = { title: 300, text: 66_000, thread: 30, threadText: 1500, replies: 200, repliesText: 130_000 };

function firstAndLast<Item>(items: Item[], most: number): Item[] {
  const head = Math.floor(most / 3);
  return items.length <= most ? items : [...items.slice(0, head), ...items.slice(head - most)];
}

/** Shortens the longest texts first, so that a pasted log never pushes out a short answer. */
export function fitTexts<Item extends { text: string }>(items: Item[], total: number): Item[] {
  const lengths = items.map(({ text }) => text.length).sort((first, second) => first - second);
  let left = total;
  for (const [index, length] of lengths.entries()) {
    const share = Math.floor(left / (lengths.length - index));
    if (length > share) return items.map((item) => ({ ...item, text: clip(item.text, share) }));
    left -= length;
  }
  return items;
}

type Opening = Omit<Interview, "rounds" | "replies">;

export function startInterview({ mode, title, body, labelled, request, thread }: Opening): Interview {
  const said = thread.filter(({ text }) => text.trim() !== "");
  return {
    mode,
    title: clip(title.trim(), LIMITS.title),
    body: clip(body, LIMITS.text),
    ...(labelled && { labelled }),
    request: clip(request, LIMITS.text),
    thread: fitTexts(
      firstAndLast(said, LIMITS.thread).map(({ author, text }) => ({ author, text })),
      LIMITS.thread * LIMITS.threadText,
    ),
    rounds: [],
    replies: [],
  };
}

/** A known id is an edit: the reply keeps its place, and still answers the round that it first answered. */
export function recordReply(interview: Interview, { id, author, text }: Comment & { id: string }): Interview {
  const replies = interview.replies.some((reply) => reply.id === id)
    ? interview.replies.map((reply) => (reply.id === id ? { id, round: reply.round, author, text } : reply))
    : [...interview.replies, { id, author, text, round: interview.rounds.length }];
  return { ...interview, replies: fitTexts(firstAndLast(replies, LIMITS.replies), LIMITS.repliesText) };
}

import * as z from "zod";
import { commentSchema, fitTexts, type Interview } from "../interview/state.ts";

// A work job's token cannot read issues, so what agents need of one travels in the state.

const MOST_COMMENTS = 80;
const COMMENTS_LENGTH = 40_000;

/** The issue and what its author and the maintainers said on it, word for word. Approval freezes it. */
export const sourceSchema = z.object({
  title: z.string(),
  body: z.string(),
  comments: z.array(commentSchema),
  /** Corrections that came after the brief and are not in it yet, oldest first. */
  corrections: z.array(z.string()).default([]),
  /** The fingerprint of a brief that the rules wrote. While the brief is that one, the planner may redraft it. */
  rulesBrief: z.string().nullable().default(null),
});
export type Source = z.infer<typeof sourceSchema>;

/** Something that the issue attaches or links. It has text, or an image's blob, or else the reason why it has neither. */
export const attachedSchema = z.object({
  name: z.string(),
  text: z.string().optional(),
  image: z.object({ blob: z.string(), extension: z.enum(["png", "jpg", "gif", "webp"]) }).optional(),
  unread: z.string().optional(),
});
export type Attached = z.infer<typeof attachedSchema>;

/** Starts a request to refine that holds corrections, whose words then go into the brief whatever the agent does. */
export const CORRECTIONS_REQUEST = "Take in what was said on the issue after the brief was written:\n\n";

export function boundedComments(comments: Source["comments"]): Source["comments"] {
  return fitTexts(comments.filter(({ text }) => text.trim() !== "").slice(-MOST_COMMENTS), COMMENTS_LENGTH);
}

export function sourceOf({ title, body, request, thread, replies }: Interview): Source {
  const said = [...thread, { author: "the request", text: request }, ...replies];
  const comments = boundedComments(said.map(({ author, text }) => ({ author, text })));
  return { title, body, comments, corrections: [], rulesBrief: null };
}

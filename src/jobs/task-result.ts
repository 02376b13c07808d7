import * as z from "zod";
import { amendmentSchema } from "../change/amendment.ts";

const text = z.string().default("");
const lines = z.array(z.string()).default([]);

/** What the agent of a task hands back. */
export const taskResultSchema = z.object({
  status: z
    .enum(["done", "spec-gap", "architecture", "credential", "dispute", "plan-wrong", "environment", "stuck"])
    .default("done"),
  summary: text,
  question: text,
  how_to_check: text,
  deviations: lines,
  dead_ends: lines,
  design_notes: lines,
  deferred: lines,
  amendment: amendmentSchema.nullish(),
  threads: z.array(z.object({ id: z.coerce.number(), reply: z.string() })).default([]),
});

export type TaskResult = z.infer<typeof taskResultSchema>;

/** Agents say what is in their way under any of these keys. */
export function explanationIn({ question, summary, dead_ends }: TaskResult): string {
  const parts = new Set([question, summary, ...dead_ends].map((part) => part.trim()).filter(Boolean));
  return [...parts].join(" ") || "It gave no reason.";
}

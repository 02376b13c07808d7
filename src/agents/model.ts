import type * as z from "zod";

export interface ModelRequest<Answer> {
  system: string;
  prompt: string;
  schema: z.ZodType<Answer>;
  timeoutMs: number;
}

/** `costUsd` is null when it cannot be known; callers then count what they reserved. */
export type ModelOutcome<Answer> =
  { ok: true; answer: Answer; costUsd: number | null } | { ok: false; message: string; costUsd: number | null };

/** One structured question to a model, with no tools. Failures are outcomes, not exceptions. */
export type Model = <Answer>(request: ModelRequest<Answer>) => Promise<ModelOutcome<Answer>>;

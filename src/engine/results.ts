import * as z from "zod";
import { acceptanceSchema } from "../change/acceptance.ts";
import { amendmentSchema } from "../change/amendment.ts";
import { changeSchema } from "../change/change.ts";
import { rehearsalSchema } from "../change/rehearsal.ts";
import { criterionResultSchema, reportSchema, reviewSchema } from "../change/report.ts";
import { clip, withoutComments } from "../text/visible-text.ts";

// What jobs hand on as artifacts. An agent shared the work job's runner, so all of it is untrusted and bounded.

export const WORK_ARTIFACT = "briefwright-work";
export const VERIFY_ARTIFACT = "briefwright-verify";
export const RESULT_FILE = "result.json";
/** Unpacked. It holds a change of some 20 MB, as base64. */
export const MOST_RESULT_BYTES = 32 * 1024 * 1024;

const prose = (length: number) => z.string().transform((text) => clip(withoutComments(text), length));
const lines = (most: number, length = 500) => z.array(prose(length)).transform((all) => all.slice(0, most));
const document = z.string().max(2_000_000);

export const questionSchema = z.object({ kind: z.enum(["spec-gap", "architecture", "credential"]), text: prose(3000) });

const taskWorkSchema = z.object({
  /** `interrupted`: the run's money ran out, or `stop` says what else happened. */
  ending: z.enum(["finished", "question", "interrupted"]),
  change: changeSchema,
  /** Files left out of the change because they held a secret. */
  withheld: lines(50),
  attempts: z.number().int().nonnegative(),
  /** One line for each attempt that failed. */
  tried: lines(10),
  summary: prose(1500),
  howToCheck: prose(1500),
  deviations: lines(10),
  deadEnds: lines(10),
  /** Choices that the plan left open, each with its reason. */
  designNotes: lines(10).optional(),
  question: questionSchema.nullable(),
  amendment: amendmentSchema.optional(),
  /** What was done about each review thread. */
  threads: z
    .array(z.object({ id: z.number(), reply: prose(1000) }))
    .max(2000)
    .optional(),
  /** The report of the run's last failed verdict. */
  failure: prose(6000).optional(),
  /** Why the reviewing agent had no say, although the config asks for it. */
  unreviewed: prose(500).optional(),
});

export const workResultSchema = z.object({
  format: z.literal(1),
  run: z.string(),
  costUsd: z.number().nonnegative().nullable(),
  /** Why the job could not go on, for a reason that is not the work's fault. */
  stop: prose(2000).nullable().default(null),
  /** Whether `stop` is a fault of the repository's set-up, which no attempt is charged for. */
  isSetUpFault: z.boolean().default(false),
  rehearsal: rehearsalSchema.optional(),
  /** Of a plan that no planner wrote: what it must have mended, and what a person should know. */
  trial: z.object({ faults: lines(40), remarks: lines(20) }).optional(),
  deferred: lines(10).default([]),
  task: taskWorkSchema.optional(),
  documents: z
    .object({
      brief: document.nullable(),
      plan: document.nullable(),
      concerns: lines(20),
      /** Set by a planner that changed the brief: how many of the waiting corrections it now holds. */
      takenIn: z.number().int().nonnegative().optional(),
      parts: z.array(z.object({ title: prose(200), body: prose(5000) })).transform((all) => all.slice(0, 8)),
    })
    .optional(),
  note: prose(50_000).optional(),
  review: reviewSchema.optional(),
  /** From the run in which the examiner was paid. */
  acceptance: acceptanceSchema.optional(),
  touched: lines(200).optional(),
});

export const verifyResultSchema = z.object({
  format: z.literal(1),
  run: z.string(),
  /** What was judged: a change's digest, or a commit. */
  subject: z.string(),
  report: reportSchema,
  criteria: z.array(criterionResultSchema).default([]),
  /** Set when the change is the whole feature, and this verdict leaves nothing for a verification of its own to find. */
  featureCriteria: z.array(criterionResultSchema).optional(),
  brokenTasks: z.array(z.string()).default([]),
});

export type TaskWork = z.infer<typeof taskWorkSchema>;
export type WorkResult = z.infer<typeof workResultSchema>;
export type VerifyResult = z.infer<typeof verifyResultSchema>;

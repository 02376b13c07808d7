import * as z from "zod";
import { acceptanceSchema } from "../change/acceptance.ts";
import { amendmentSchema } from "../change/amendment.ts";
import { brokenIn, rehearsalSchema } from "../change/rehearsal.ts";
import { checkResultSchema, criterionResultSchema, reviewSchema } from "../change/report.ts";
import { criterionSchema, modeSchema, prioritySchema, workTypeSchema } from "../documents/brief.ts";
import { decisionSchema } from "../documents/decisions.ts";
import { featureName } from "../documents/paths.ts";
import { taskSchema } from "../documents/plan.ts";
import { interviewSchema } from "../interview/state.ts";

import { effectSchema, placeSchema } from "./effects.ts";
import { mendSchema } from "./mends.ts";

import type { CancelReason, Problem } from "./notices.ts";
import { questionSchema } from "./results.ts";
import { attachedSchema, sourceSchema } from "./source.ts";

export const STATE_FORMAT = 1;

const text = z.string().nullable().default(null);
const texts = z.array(z.string()).default([]);
const number = z.number().nullable().default(null);
const counter = z.number().default(0);
const flag = z.boolean().default(false);

export const phaseSchema = z.enum([
  "idle",
  "interview",
  "briefed",
  "planning",
  "approval",
  "queued",
  "building",
  "verifying",
  "ready",
  "done",
  "cancelled",
]);

export const taskStatusSchema = z.enum([
  "waiting",
  "running",
  "publishing",
  "checking",
  "review",
  "asking",
  "failed",
  "done",
  "dropped",
]);

export const taskStateSchema = taskSchema.extend({
  /** Of the task and the criteria it covers, as planned. Null for tasks that the engine added. */
  digest: text,
  status: taskStatusSchema.default("waiting"),
  attempts: counter,
  /** The value of `attempts` at which the task stops. */
  attemptLimit: counter,
  costUsd: counter,
  /** Counts the changes that agents and people made to its work. Moving to a new base is none. */
  version: counter,
  /** The unmerged tasks that it is built on, each with its version then, and the commit that joins them. */
  stackedOn: z.record(z.string(), z.number()).default({}),
  join: z.object({ key: z.string(), sha: text }).nullable().default(null),
  /** A person merged its pull request before its dependencies had merged. */
  isAccepted: flag,
  /** It resolves the feature's conflict with its base. */
  mergesBase: flag,
  /** The task branch's last known commit, and the commit of its base that our last change was built on. */
  head: text,
  base: text,
  pull: number,
  /** What the branch held before people pushed to it, until their commits have been checked. */
  headBeforePush: text,
  /** Whether an agent run follows that check. */
  isRunOwed: flag,
  /** The branch holds work that a fault of the set-up kept from a verdict. It is judged before an agent is paid. */
  hasUnjudgedWork: flag,
  /** The commit that passed all three checks. */
  provenHead: text,
  guardPassed: flag,
  acceptance: acceptanceSchema.optional(),
  /** From the last verdict: the tests that the change turned green, and what its reviewer said. */
  redToGreen: z.array(z.string()).optional(),
  review: reviewSchema.optional(),
  /** For a task without a pull request of its own: the run that holds the record of its last attempt. */
  recordRun: z.number().optional(),
  /** Tasks that merged without passing the guard, and that a yes to this checkpoint accepts. */
  accepts: texts,
  /** The agent's hand-off to the tasks that depend on this one. */
  summary: z.string().default(""),
  howToCheck: z.string().default(""),
  deviations: texts,
  question: questionSchema.nullable().default(null),
  answer: text,
  answeredBy: text,
  /** Answers and review comments for the next agent. */
  notes: texts,
  /** The last failure report, and one line for each failed attempt. */
  failure: text,
  tried: texts,
  /** What its agent asks to have changed in the plan, and what people have agreed to. */
  wanted: amendmentSchema.nullable().default(null),
  amended: amendmentSchema.nullable().default(null),
  /** The threads of the rework under way, with the agent's reply to each once it has one. */
  openThreads: z.array(z.object({ pull: z.number(), id: z.number(), reply: z.string().optional() })).default([]),
  /** What each rework did. `summary` stays that of the task. */
  reworks: texts,
  /** Files that people changed on the task branch, or asked for. They are in scope. */
  peopleFiles: texts,
  lastReview: counter,
  ciReworked: flag,
  conflicts: counter,
  /** Verify jobs in a row that ended with no verdict. */
  lostVerdicts: counter,
});

export const runSchema = z.object({
  /** Starts with the issue number and is part of the workflow run's name. */
  key: z.string(),
  kind: z.enum(["plan", "refine", "research", "task", "recheck", "confirm", "feature", "rehearsal", "trial", "ask"]),
  /** A task id, or a research note's number. */
  subject: text,
  base: z.string(),
  /** Work to continue from or to judge, and what was there before it: before a push, or as its old base. */
  head: text,
  previousHead: text,
  reservedUsd: z.number(),
  attempts: counter,
  startedAt: z.string(),
  dispatched: flag,
  dispatchedAt: text,
  id: number,
  /** Its cost still counts, but nothing it made is used. */
  superseded: flag,
});

const fixRequestSchema = z.object({ task: text, pull: number, by: z.string(), text: z.string() });
const askedSchema = z.object({
  id: z.string(),
  by: z.string(),
  text: z.string(),
  task: text,
  on: placeSchema.optional(),
  /** The review thread in which it was asked. */
  thread: z.string(),
});

const blobIds = z.object({ brief: text, plan: text });

export const stateSchema = z.object({
  format: z.literal(STATE_FORMAT),
  issue: z.number(),
  revision: counter,
  title: z.string(),
  /** `<issue>-<slug>`, fixed when work starts so that renaming the issue moves nothing. */
  feature: z.string(),
  phase: phaseSchema.default("idle"),
  type: workTypeSchema.default("feature"),
  mode: modeSchema.default("standard"),
  priority: prioritySchema.default("medium"),
  after: z.array(z.number()).default([]),

  paused: flag,
  /** Something a person must fix before `/brief retry`, and what tells one problem from another. */
  problem: text,
  problemKey: z.object({ kind: z.string(), digest: z.string() }).nullable().default(null),
  /** The budget that is keeping a run from starting. */
  emptyBudget: z.enum(["feature", "daily"]).nullable().default(null),
  cancelled: z.object({ from: phaseSchema, reason: z.string() }).nullable().default(null),
  budgetUsd: number,
  spentUsd: counter,

  /** The last comment and label event that were dealt with. */
  cursor: z.object({ comment: counter, label: text }).prefault({}),
  /** When the latest commands were sent. */
  commandTimes: z.object({ writers: texts, author: texts, others: texts }).prefault({}),
  /** By pull request, the remarks whose commands have been read. */
  heard: z.record(z.string(), texts).default({}),
  fixRequests: z.array(fixRequestSchema).default([]),
  questions: z.array(askedSchema).default([]),
  statusComment: number,
  labels: texts,
  /** Keys of things that are said only once. */
  said: texts,

  interview: interviewSchema.nullable().default(null),
  source: sourceSchema.nullable().default(null),
  attached: z.array(attachedSchema).default([]),
  /** Digests of the replies by comment id, to notice edits. */
  replies: z.record(z.string(), z.string()).default({}),
  consult: z.enum(["advance", "skip"]).nullable().default(null),
  /** Why the last round had no model, if it had none. */
  modelNotice: text,
  research: z
    .array(z.object({ number: z.number(), topic: z.string(), status: z.enum(["wanted", "done", "failed"]) }))
    .default([]),
  contractBreaks: texts,
  confirmedBreaks: texts,

  /** How setup and the checks last went at the base, without their output. */
  rehearsal: rehearsalSchema.nullable().default(null),

  planRequest: z.object({ quick: z.boolean() }).nullable().default(null),
  /** The ids of imported or hand-written tasks, which the planner completes and must keep. */
  imported: texts,
  /** What it changed in those, until that has been shown. */
  mends: z.array(mendSchema).default([]),
  /** The `trialDigest` of the last plan that was tried, and of one that is not shown until it has been. */
  tried: text,
  trialDue: text,
  /** How the brief changed along with that plan. */
  unshownDiff: text,
  refinements: texts,
  /** What the planner's critics still object to, and how the planner would divide the feature. */
  concerns: texts,
  parts: z.array(z.object({ title: z.string(), body: z.string() })).default([]),
  partIssues: z.array(z.number()).default([]),
  /** What agents have put off, until a person asks for issues. */
  deferred: z.array(z.object({ text: z.string(), by: z.string() })).default([]),
  backlog: z.array(z.number()).default([]),
  seen: blobIds.prefault({}),
  reshow: flag,
  /** The documents in `seen`, awaiting approval. `comment` is where they were shown. */
  proposal: z.object({ errors: z.number(), comment: number, shownAt: text, affected: texts }).nullable().default(null),
  locked: z.object({ brief: z.string(), plan: z.string(), by: z.string(), at: z.string() }).nullable().default(null),
  criteria: z.array(criterionSchema).default([]),
  tasks: z.array(taskStateSchema).default([]),
  runs: z.array(runSchema).default([]),

  /** The branch that the feature starts from and is merged into. Null for the default branch. */
  base: text,
  /** The feature branch's last known commit, and the commit of its base that it was last offered. */
  head: text,
  followed: text,
  /** The head at which the branch was found to conflict with its base, and how often agents have resolved that. */
  conflictAt: text,
  conflictRounds: counter,
  pull: number,
  lastReview: counter,
  fixRounds: counter,
  verification: z
    .object({
      head: z.string(),
      passed: z.boolean(),
      checks: z.array(checkResultSchema),
      criteria: z.array(criterionResultSchema),
      /** Why the reviewing agent had no say. */
      caveat: text,
      /** Whether `head` holds the summary. */
      isRecorded: flag,
    })
    .nullable()
    .default(null),

  /** Entries for decisions.md that go out with the next commit. */
  log: z.array(decisionSchema).default([]),
  /** Whether that file has been started. Release 0.1 always starts it with the brief. */
  hasLog: z.boolean().default(true),
  /** Effects that are recorded and not yet known to be done, and who is performing them. */
  outbox: z.array(effectSchema).default([]),
  lease: z.object({ holder: z.string(), until: z.string() }).nullable().default(null),
  /** Effects that GitHub refused, kept for `/brief retry`. */
  parked: z.array(effectSchema).default([]),
});

export type Phase = z.infer<typeof phaseSchema>;
export type TaskStatus = z.infer<typeof taskStatusSchema>;
export type FixRequest = z.infer<typeof fixRequestSchema>;
export type Run = z.infer<typeof runSchema>;

export interface TaskState extends z.infer<typeof taskStateSchema> {
  /** Changed only by `moveTask`. */
  readonly status: TaskStatus;
}

/** A problem and a reason for cancelling are data when a rule sets them. The host stores them as Markdown. */
export interface State extends Omit<z.infer<typeof stateSchema>, "problem" | "cancelled"> {
  /** Changed only by `moveFeature`. */
  readonly phase: Phase;
  tasks: TaskState[];
  problem: Problem | string | null;
  cancelled: { from: Phase; reason: CancelReason | string } | null;
}

export function initialState(issue: number, title: string): State {
  return stateSchema.parse({ format: STATE_FORMAT, issue, title, feature: featureName(issue, title), hasLog: false });
}

export function isSettled(task: TaskState): boolean {
  return task.status === "done" || task.status === "dropped";
}

export function isOpen(phase: Phase): boolean {
  return phase !== "idle" && phase !== "done" && phase !== "cancelled";
}

export function findTask(state: State, id: string | null): TaskState | undefined {
  return state.tasks.find((task) => task.id.toLowerCase() === id?.toLowerCase());
}

export function unconfirmedBreaks(state: State): string[] {
  return state.contractBreaks.filter((text) => !state.confirmedBreaks.includes(text));
}

export function isSetUpBroken({ rehearsal }: State): boolean {
  return rehearsal !== null && brokenIn(rehearsal).length > 0;
}

export function hasBrief({ phase }: State): boolean {
  return phase !== "idle" && phase !== "interview";
}

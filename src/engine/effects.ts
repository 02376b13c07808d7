import * as z from "zod";
import { checkResultSchema, criterionResultSchema } from "../change/report.ts";
import { decisionSchema } from "../documents/decisions.ts";
import type { Imported } from "../importers/import.ts";
import type { Advice } from "../interview/advice-schema.ts";
import type { RepositoryContext } from "../interview/repository.ts";
import type { Attached } from "./source.ts";

const checkRunSchema = z.object({
  name: z.string(),
  /** Says what a press of the re-run button refers to. */
  externalId: z.string(),
  passed: z.boolean(),
  title: z.string(),
  summary: z.string(),
  annotations: z.array(
    z.object({ path: z.string(), line: z.number(), level: z.enum(["failure", "warning"]), message: z.string() }),
  ),
});

/** A pull request's conversation, or one of its threads. */
export const placeSchema = z.object({ pull: z.number(), thread: z.number().optional() });
export type Place = z.infer<typeof placeSchema>;

function effect<Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) {
  // `id` marks whatever the effect makes. `resumed` says that an earlier try may have got part of the way.
  return z.object({ type: z.literal(type), id: z.string(), resumed: z.boolean().optional(), ...shape });
}

export const effectSchema = z.discriminatedUnion("type", [
  effect("comment", {
    body: z.string(),
    purpose: z.enum(["status", "proposal"]).optional(),
    on: placeSchema.optional(),
  }),
  effect("react", { comment: z.number(), content: z.enum(["+1", "confused"]), isOnLine: z.boolean().optional() }),
  effect("labels", { add: z.array(z.string()), remove: z.array(z.string()) }),
  effect("create-issue", { title: z.string(), body: z.string(), labels: z.array(z.string()), isPart: z.boolean() }),
  effect("consult", { mayUseModel: z.boolean(), skip: z.boolean() }),
  effect("read-import", { path: z.string(), dryRun: z.boolean(), by: z.string() }),
  effect("commit", {
    purpose: z.enum(["brief", "import", "plan", "research", "log", "summary"]),
    message: z.string(),
    files: z.array(z.object({ path: z.string(), text: z.string(), keepExisting: z.boolean().optional() })),
    log: z.array(decisionSchema),
    /** Commit only on top of exactly this. */
    onto: z.string().optional(),
  }),
  effect("restore-branch", { sha: z.string() }),
  // Brings the feature's base into its branch. Stored outboxes fix the name.
  effect("follow-default", { sha: z.string() }),
  effect("delete-branch", { branch: z.string() }),
  effect("dispatch", { run: z.string(), since: z.string() }),
  effect("cancel-run", { runId: z.number() }),
  effect("publish", {
    task: z.string(),
    runId: z.number(),
    digest: z.string(),
    /** Paths of the change that must not be committed. */
    withheld: z.array(z.string()),
    /** Straight onto the feature branch, with no pull request of its own. */
    direct: z.boolean(),
    base: z.string(),
    parents: z.array(z.string()),
    /** For a merge of the feature's base: the commit that holds the feature's documents, which no change may. */
    documentsFrom: z.string().optional(),
    /** The task's branch may be missing, though the commit continues earlier work. */
    mayCreateBranch: z.boolean().optional(),
    /** Whom to ask for a review. */
    reviewer: z.string().optional(),
    title: z.string(),
    body: z.string(),
    checks: z.array(checkRunSchema),
    /** The feature's verdict, when this change is all of it. */
    verifies: z.object({ checks: z.array(checkResultSchema), criteria: z.array(criterionResultSchema) }).optional(),
    ending: z.enum(["proven", "failed", "unverified", "question", "interrupted"]),
  }),
  effect("checks", { sha: z.string(), checks: z.array(checkRunSchema) }),
  effect("open-feature-pull", { title: z.string(), body: z.string() }),
  effect("update-pull", {
    pull: z.number(),
    open: z.boolean().optional(),
    draft: z.boolean().optional(),
    body: z.string().optional(),
    base: z.string().optional(),
    reviewer: z.string().optional(),
  }),
  effect("merge", { pull: z.number(), sha: z.string(), task: z.string().nullable(), squash: z.boolean().optional() }),
  // Release 0.1 cannot read an outbox with one of these. Each needs a setting or a command that it does not know either.
  effect("change-base", { branch: z.string(), by: z.string() }),
  effect("close-issue", {}),
  effect("join", { task: z.string(), key: z.string(), branch: z.string(), heads: z.array(z.string()) }),
]);

export type CheckRun = z.infer<typeof checkRunSchema>;
export type Effect = z.infer<typeof effectSchema>;
export type EffectType = Effect["type"];
export type EffectOf<Type extends EffectType> = Extract<Effect, { type: Type }>;

export interface ReadImport {
  imported: Imported;
  repository: RepositoryContext;
  /** The ids in the markers of earlier backlog issues. */
  filed: string[];
}

interface Results {
  "read-import": ReadImport | { failure: string[] };
  comment: { id: number };
  "create-issue": { number: number };
  consult: {
    repository: RepositoryContext;
    advice: Advice | null;
    notice: string | null;
    costUsd: number | null;
    /** What was newly read of the things that the issue attaches and links. */
    attached?: Attached[];
  };
  /** Null when the branch was not where `onto` expected it. */
  commit: { sha: string; blobIds: Record<string, string>; parent?: string } | null;
  /** `sha` is the merge commit, when one was needed. */
  /** `files` are all that the feature has changed, for the task that resolves a conflict. */
  "follow-default": { conflict: boolean; sha?: string; files?: string[] };
  /** Null when there is no such branch. `sha` is the feature branch's new head, if it has one. */
  "change-base": { baseHead: string; sha: string | null } | null;
  /** `joined` is null when the heads conflict. */
  join: { joined: string | null };
  dispatch: { runId: number | null };
  /** Null when someone else moved the branch, which is then left as it is. */
  publish: { sha: string; pull: number | null } | null;
  "open-feature-pull": { pull: number };
  merge: { merged: true } | { merged: false; conflict: boolean; message: string };
}

export type ResultOf<Type extends EffectType> = Type extends keyof Results ? Results[Type] : undefined;

/** A refusal is an answer from GitHub that trying again cannot change. */
export type Outcome<Type extends EffectType = EffectType> =
  | { effect: EffectOf<Type>; result: ResultOf<Type> }
  | { effect: EffectOf<Type>; refusal: { status: number; message: string } };

/** Work that stopped for a question is kept on its branch alone. So is a merge of the base, which is no change to review. */
export function needsPull({ direct, documentsFrom, ending }: EffectOf<"publish">): boolean {
  return !direct && !documentsFrom && ["proven", "failed", "unverified"].includes(ending);
}

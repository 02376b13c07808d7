import * as z from "zod";
import { decisionSchema } from "../documents/decisions.ts";
import type { Imported } from "../importers/import.ts";
import type { Advice } from "../interview/advice.ts";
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

function effect<Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) {
  // `id` marks whatever the effect makes. `resumed` says that an earlier try may have got part of the way.
  return z.object({ type: z.literal(type), id: z.string(), resumed: z.boolean().optional(), ...shape });
}

export const effectSchema = z.discriminatedUnion("type", [
  effect("comment", { body: z.string(), purpose: z.enum(["status", "proposal"]).optional() }),
  effect("react", { comment: z.number(), content: z.enum(["+1", "confused"]) }),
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
    title: z.string(),
    body: z.string(),
    checks: z.array(checkRunSchema),
    ending: z.enum(["proven", "failed", "unverified", "question", "interrupted"]),
  }),
  effect("checks", { sha: z.string(), checks: z.array(checkRunSchema) }),
  effect("open-feature-pull", { title: z.string(), body: z.string() }),
  effect("update-pull", {
    pull: z.number(),
    open: z.boolean().optional(),
    draft: z.boolean().optional(),
    body: z.string().optional(),
  }),
  effect("merge", { pull: z.number(), sha: z.string(), task: z.string().nullable() }),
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
  "follow-default": { conflict: boolean; sha?: string };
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

import type { Effect, EffectOf, EffectType, ResultOf } from "../../engine/effects.ts";
import type { Bundle, Staged } from "../bundle.ts";
import type { FeatureContext, NodeIds } from "../session.ts";
import { startPushWorkflows } from "./after-merge.ts";
import { commitDocuments, deleteBranch, followBase, restoreBranch } from "./branches.ts";
import { stageChecks } from "./checks.ts";
import {
  canBundleComment,
  canBundleLabels,
  canBundleReaction,
  changeLabels,
  closeIssue,
  comment,
  createIssue,
  react,
  stageComment,
  stageLabelRemoval,
  stageReaction,
} from "./comments.ts";
import { consult } from "./consult.ts";
import { mergePull } from "./merge.ts";
import { publish } from "./publish.ts";
import { stageFeaturePull, stagePullUpdate } from "./pulls.ts";
import { changeBase, join } from "./rebuild.ts";
import { cancelRun, dispatch } from "./runs.ts";

type Performer<Type extends EffectType> = (
  context: FeatureContext,
  effect: EffectOf<Type>,
) => Promise<ResultOf<Type> | void>;

interface Stager<Type extends EffectType> {
  /** Where it does not fit, the effect's performer takes over. */
  fits?: (ids: NodeIds, effect: EffectOf<Type>) => boolean;
  stage: (
    context: FeatureContext,
    effect: EffectOf<Type>,
    bundle: Bundle,
  ) => Staged<ResultOf<Type> | void> | Promise<Staged<ResultOf<Type> | void>>;
}

type AlwaysBundled = "checks" | "open-feature-pull" | "update-pull";

// The only writers. Each is safe to repeat: with `resumed` set, it first looks for what an earlier try made.

/** These share a request with their neighbours. */
const stagers: { [Type in EffectType]?: Stager<Type> } = {
  comment: { fits: canBundleComment, stage: stageComment },
  react: { fits: canBundleReaction, stage: stageReaction },
  labels: { fits: canBundleLabels, stage: stageLabelRemoval },
  checks: { stage: stageChecks },
  "open-feature-pull": { stage: stageFeaturePull },
  "update-pull": { stage: stagePullUpdate },
};

const performers: { [Type in Exclude<EffectType, AlwaysBundled>]: Performer<Type> } = {
  comment,
  "close-issue": closeIssue,
  "change-base": changeBase,
  join,
  react,
  labels: changeLabels,
  "create-issue": createIssue,
  consult,
  "read-import": async (context, effect) => (await import("./import.ts")).readImport(context, effect),
  commit: commitDocuments,
  "restore-branch": restoreBranch,
  "follow-default": followBase,
  "delete-branch": ({ repository }, { branch }) => deleteBranch(repository, branch),
  dispatch,
  "cancel-run": cancelRun,
  publish,
  async merge(context, effect) {
    const result = await mergePull(context, effect);
    if (result.merged && !effect.task && context.usesWorkflowToken) await startPushWorkflows(context, effect);
    return result;
  },
};

export function stagerOf({ ids }: FeatureContext, effect: Effect): Stager<EffectType> | null {
  const stager = stagers[effect.type] as Stager<EffectType> | undefined;
  return stager && (stager.fits?.(ids, effect) ?? true) ? stager : null;
}

/** An effect that cannot be bundled adds nothing, and is performed when its result is asked for. */
export async function stage(context: FeatureContext, effect: Effect, bundle: Bundle): Promise<Staged<unknown>> {
  const stager = stagerOf(context, effect);
  if (stager) return stager.stage(context, effect, bundle);
  const performer = performers[effect.type as keyof typeof performers] as Performer<EffectType>;
  return () => performer(context, effect);
}

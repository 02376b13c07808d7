import { setTimeout as sleep } from "node:timers/promises";
import type { Effect, EffectOf, EffectType, Outcome, ResultOf } from "../../engine/effects.ts";
import { asRefusal, statusOf } from "../errors.ts";
import { LONGEST_LAG_MS } from "../lag.ts";
import type { FeatureContext } from "../session.ts";
import { startPushWorkflows } from "./after-merge.ts";
import { commitDocuments, deleteBranch, followBase, restoreBranch } from "./branches.ts";
import { postChecks } from "./checks.ts";
import { changeLabels, closeIssue, comment, createIssue, react } from "./comments.ts";
import { consult } from "./consult.ts";
import { publish } from "./publish.ts";
import { mergePull, openFeaturePull, updatePull } from "./pulls.ts";
import { changeBase, join } from "./rebuild.ts";
import { cancelRun, dispatch } from "./runs.ts";

/** Updating a pull request takes three writes, and the answer to each may be lost once. */
const MOST_TRIES = 4;

type Performer<Type extends EffectType> = (
  context: FeatureContext,
  effect: EffectOf<Type>,
) => Promise<ResultOf<Type> | void>;

/** The only writers. Each is safe to repeat: with `resumed` set, it first looks for what an earlier try made. */
const performers: { [Type in EffectType]: Performer<Type> } = {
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
  checks: (context, effect) => postChecks(context, effect.sha, effect),
  "open-feature-pull": openFeaturePull,
  "update-pull": updatePull,
  async merge(context, effect) {
    const result = await mergePull(context, effect);
    if (result.merged && !effect.task && context.usesWorkflowToken) await startPushWorkflows(context, effect);
    return result;
  },
};

export async function perform(context: FeatureContext, effect: Effect): Promise<Outcome> {
  const performer = performers[effect.type] as Performer<EffectType>;
  for (let tries = 1; ; tries++) {
    try {
      return {
        effect,
        result: (await performer(context, tries === 1 ? effect : { ...effect, resumed: true })) as ResultOf<EffectType>,
      };
    } catch (error) {
      const refusal = asRefusal(error);
      if (refusal) return { effect, refusal: { status: refusal.status, message: refusal.message } };
      if (tries === MOST_TRIES || (statusOf(error) ?? 0) < 500) throw error;
      // Also gives a write that did take effect the time to become visible.
      await sleep(LONGEST_LAG_MS);
    }
  }
}

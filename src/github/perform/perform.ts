import { setTimeout as sleep } from "node:timers/promises";
import type { Effect, EffectType, Outcome, ResultOf } from "../../engine/effects.ts";
import { Bundle, type Staged } from "../bundle.ts";
import { asRefusal, statusOf } from "../errors.ts";
import { LONGEST_LAG_MS } from "../lag.ts";
import type { FeatureContext } from "../session.ts";
import { stage, stagerOf } from "./table.ts";

/** Publishing takes three writes, and the answer to each may be lost once. */
const MOST_TRIES = 4;
/** Keeps a bundle well within the time that GitHub allows a request. */
const MOST_BUNDLED = 6;

/** The first effect, and those after it that can share its request. */
function nextGroup(context: FeatureContext, [first, ...later]: [Effect, ...Effect[]]): Effect[] {
  const group = [first];
  for (const effect of stagerOf(context, first) ? later : []) {
    // An update reads its pull request first, and has to see what an earlier one did.
    const isSecondUpdate = "pull" in effect && group.some((other) => "pull" in other && other.pull === effect.pull);
    if (!stagerOf(context, effect) || isSecondUpdate || group.length === MOST_BUNDLED) break;
    group.push(effect);
  }
  return group;
}

async function outcomeOf(effect: Effect, staged: Promise<Staged<unknown>>): Promise<Outcome> {
  try {
    const result = await (await staged)();
    return { effect, result: result as ResultOf<EffectType> };
  } catch (error) {
    const refusal = asRefusal(error);
    if (refusal) return { effect, refusal: { status: refusal.status, message: refusal.message } };
    throw error;
  }
}

async function performGroup(context: FeatureContext, group: Effect[], isRetry: boolean): Promise<Outcome[]> {
  const bundle = new Bundle();
  const stagings = new Map<Effect, Promise<Staged<unknown>>>();
  for (const effect of group) {
    const staged = stage(context, isRetry ? { ...effect, resumed: true } : effect, bundle);
    stagings.set(effect, staged);
    // A refusal is this effect's outcome. After any other failure the later ones must not overtake it.
    await staged.catch((error: unknown) => asRefusal(error) ?? Promise.reject(error));
  }
  await bundle.send(context.repository);
  const outcomes: Outcome[] = [];
  for (const [effect, staged] of stagings) outcomes.push(await outcomeOf(effect, staged));
  return outcomes;
}

export async function performNext(context: FeatureContext, effects: [Effect, ...Effect[]]): Promise<Outcome[]> {
  const group = nextGroup(context, effects);
  for (let tries = 1; ; tries++) {
    try {
      return await performGroup(context, group, tries > 1);
    } catch (error) {
      if (tries === MOST_TRIES || (statusOf(error) ?? 0) < 500) throw error;
      // Also gives a write that did take effect the time to become visible.
      await sleep(LONGEST_LAG_MS);
    }
  }
}

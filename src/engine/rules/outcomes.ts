import { documentPath, isInBriefs } from "../../documents/paths.ts";
import { afterChangingBase } from "../commands/base.ts";
import type { Effect, EffectOf, EffectType, ResultOf } from "../effects.ts";
import { afterPublishing } from "../finish/task.ts";
import type { Notice, Problem } from "../notices.ts";
import { findTask, isSettled } from "../state.ts";
import { widenScope } from "../tasks.ts";
import { update } from "../transitions.ts";
import { raiseProblem, say, sayOnce, type Turn } from "../turn.ts";
import { becomeReady } from "./feature.ts";
import { resolveConflict } from "./follow-tasks.ts";
import { afterReadingImport } from "./importing.ts";
import { afterBriefCommitted, afterConsulting } from "./interview.ts";

type Handler<Type extends EffectType> = (turn: Turn, effect: EffectOf<Type>, result: ResultOf<Type>) => void;

const afterCommit: Handler<"commit"> = (turn, effect, result) => {
  const { state } = turn;
  if (result?.parent === turn.facts.base.head) state.followed = result.parent;
  if (!result) state.log.unshift(...effect.log);
  else if (effect.purpose === "brief") afterBriefCommitted(turn);
  else if (effect.purpose === "summary") {
    // Ticking the criteria is not an edit that needs approval.
    state.seen.brief = result.blobIds[documentPath(state.feature, "brief")] ?? state.seen.brief;
    becomeReady(turn, result.sha);
  }
};

const afterMerge: Handler<"merge"> = (turn, effect, result) => {
  if (result.merged) return;
  const task = findTask(turn.state, effect.task);
  const refused: Notice = { kind: "merge-refused", pull: effect.pull, message: result.message };
  if (!task) say(turn, refused);
  else if (result.conflict) resolveConflict(turn, task);
  else sayOnce(turn, `merge ${effect.sha}`, refused);
};

const handlers: { [Type in EffectType]?: Handler<Type> } = {
  comment: ({ state, facts }, { purpose }, { id }) => {
    if (purpose === "status") state.statusComment = id;
    if (purpose === "proposal" && state.proposal) update(state.proposal, { comment: id, shownAt: facts.now });
  },
  "create-issue": (turn, { isPart }, { number }) => {
    if (isPart) turn.state.partIssues.push(number);
    else turn.state.backlog.push(number);
  },
  consult: afterConsulting,
  "read-import": afterReadingImport,
  commit: afterCommit,
  "follow-default": (turn, _effect, { conflict, files = [] }) => {
    const { state, facts } = turn;
    state.conflictAt = conflict ? (facts.branch?.head ?? null) : null;
    // The merge is judged as the whole feature on top of the base, with what people pushed to the feature's branch.
    const work = files.filter((path) => !isInBriefs(path));
    for (const task of state.tasks) if (task.mergesBase && !isSettled(task)) widenScope(task, work);
    const isBuilding = state.tasks.some((task) => !isSettled(task) && !task.mergesBase);
    if (conflict && isBuilding) sayOnce(turn, "follow", { kind: "base-will-conflict" });
  },
  "change-base": afterChangingBase,
  join: ({ state }, { task: id, key }, { joined }) => {
    const task = findTask(state, id);
    if (task) task.join = { key, sha: joined };
  },
  dispatch: ({ state, facts }, effect, { runId }) => {
    const run = state.runs.find(({ key }) => key === effect.run);
    if (run) update(run, { dispatched: true, id: runId, dispatchedAt: facts.now });
  },
  publish: afterPublishing,
  "open-feature-pull": ({ state }, _effect, { pull }) => {
    state.pull = pull;
    state.heard[pull] ??= [];
  },
  merge: afterMerge,
};

/** Work can go on without these. Any other refusal stops the feature until a person has fixed its cause. */
const DISPENSABLE: EffectType[] = ["comment", "react", "labels", "delete-branch", "cancel-run", "update-pull"];

function afterRefusal(turn: Turn, effect: Effect, refusal: { status: number; message: string }): void {
  if (DISPENSABLE.includes(effect.type)) return;
  const refused: Problem = { kind: "refused", effect: effect.type, ...refusal };
  const doesConflict = turn.facts.pulls.get(turn.state.pull ?? 0)?.conflicting === true;
  if (effect.type === "follow-default" && !doesConflict) sayOnce(turn, "follow refused", refused);
  else if (["create-issue", "checks", "read-import", "close-issue", "change-base"].includes(effect.type))
    say(turn, refused);
  else {
    turn.state.parked.push(effect);
    raiseProblem(turn, refused);
  }
}

export function absorbOutcomes(turn: Turn): void {
  for (const outcome of turn.facts.outcomes) {
    if ("refusal" in outcome) afterRefusal(turn, outcome.effect, outcome.refusal);
    else (handlers[outcome.effect.type] as Handler<EffectType> | undefined)?.(turn, outcome.effect, outcome.result);
  }
}

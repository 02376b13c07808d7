import { featureBranch, PROMPTS_DIR } from "../../documents/paths.ts";
import type { Effect, EffectOf, EffectType, Outcome, ResultOf } from "../../engine/effects.ts";
import { askForAdvice } from "../../host/advice.ts";
import { readContext } from "../../host/context.ts";
import { baseHead } from "../base.ts";
import type { FeatureContext } from "../context.ts";
import { createFeature } from "../features.ts";
import { listPaths, readerOf } from "../files.ts";
import { readSetting } from "../project.ts";
import { ThreadStore, threadNumbers } from "../thread.ts";
import { commitDocuments } from "./documents.ts";
import { publish } from "./publish.ts";
import { mergePull, openPull, updatePull } from "./pulls.ts";

type Answer<Type extends EffectType> = ResultOf<Type> | void;
type Performer<Type extends EffectType> = (
  context: FeatureContext,
  effect: EffectOf<Type>,
) => Answer<Type> | Promise<Answer<Type>>;

/** A terminal shows progress as it happens, so the status comment only takes up its number. */
const comment: Performer<"comment"> = ({ threads }, { id, body, purpose }) =>
  threads.change(({ comments }) => {
    const earlier = comments.findIndex(({ effect }) => effect === id);
    if (earlier >= 0) return { id: earlier + 1 };
    return { id: comments.push({ effect: id, body: purpose === "status" ? "" : body }) };
  });

const createIssue: Performer<"create-issue"> = async ({ project, thread }, { id, title, body }) => {
  const earlier = threadNumbers(project).find((issue) => new ThreadStore(project, issue).read().origin === id);
  return { number: earlier ?? (await createFeature(project, { title, body, base: thread.base, origin: id })) };
};

const consult: Performer<"consult"> = async ({ project, thread, state, config, createModel }, { mayUseModel }) => {
  const base = await baseHead(project, thread);
  const { context } = await readContext(readerOf(project.root), base, await listPaths(project.root, base));
  return askForAdvice({
    interview: state.interview,
    repository: context,
    template: readSetting(project, `${PROMPTS_DIR}/interview.md`) ?? undefined,
    config,
    model: await createModel(),
    mayUseModel,
    code: { reader: readerOf(project.root), ref: base },
  });
};

/** Only queues the run. The process that has the feature starts it, once it has said who pays. */
const dispatch: Performer<"dispatch"> = ({ records, state }, effect) => {
  const earlier = effect.resumed ? records.all().find(({ key }) => key === effect.run) : undefined;
  const run = state.runs.find(({ key }) => key === effect.run);
  return { runId: earlier?.id ?? (run ? records.queue(run) : null) };
};

const followBase: Performer<"follow-default"> = async ({ branches, state, thread }, effect) => {
  const how = { title: `Merge ${thread.base.branch ?? "the base"}`, squash: false, effect };
  const branch = featureBranch(state.feature);
  const conflict = (await branches.merge(branch, effect.sha, how)) === null;
  return { conflict, files: conflict ? await branches.changedSince(branch, effect.sha) : [] };
};

/** For what only decorates a page on GitHub. */
const nothing = (): void => undefined;

/** The only writers. Each is safe to repeat. */
const performers: { [Type in EffectType]: Performer<Type> } = {
  comment,
  react: nothing,
  labels: nothing,
  checks: nothing,
  "close-issue": nothing,
  // A local feature starts from the branch that is checked out, and none of its tasks is stacked.
  "change-base": () => null,
  join: () => ({ joined: null }),
  "create-issue": createIssue,
  consult,
  "read-import": () => ({
    failure: ["In a terminal, `briefwright import PATH --out DIR` converts a plan, and `briefwright run DIR` runs it."],
  }),
  commit: commitDocuments,
  "restore-branch": async ({ branches, state }, { sha }) => {
    await branches.move(featureBranch(state.feature), null, sha);
  },
  "follow-default": followBase,
  "delete-branch": ({ branches }, { branch }) => branches.remove(branch),
  dispatch,
  // The runner stops whatever the state calls superseded.
  "cancel-run": nothing,
  publish,
  "open-feature-pull": (context, { title }) => ({
    pull: openPull(context, { branch: featureBranch(context.state.feature), title, draft: true }),
  }),
  "update-pull": updatePull,
  merge: mergePull,
};

/** Nothing is refused here. A fault rejects, and the effect stays recorded for the next command. */
export async function perform(context: FeatureContext, effect: Effect): Promise<Outcome> {
  const performer = performers[effect.type] as Performer<EffectType>;
  return { effect, result: (await performer(context, effect)) as ResultOf<EffectType> };
}

import { featureBranch, TEMPLATES_DIR, taskBranch } from "../../documents/paths.ts";
import type { IssueFacts, PullFacts } from "../../engine/facts.ts";
import type { Ledger } from "../../engine/ledger.ts";
import { isSettled } from "../../engine/state.ts";
import { observeBrief } from "../../host/brief-facts.ts";
import type { Observed } from "../../host/host.ts";
import { baseHead, isMerged, openFeatures } from "../base.ts";
import { type FeatureContext } from "../context.ts";
import { readConventions } from "../conventions.ts";
import { readBranch, readerOf } from "../files.ts";
import { readSetting } from "../project.ts";
import type { Pull } from "../thread.ts";
import { observeRuns } from "./runs.ts";

function issueFacts({ thread, person, state }: FeatureContext): IssueFacts {
  return {
    title: thread.title,
    body: thread.body,
    author: person,
    open: true,
    labels: state.labels,
    comments: thread.comments.map(({ body, effect }, index) => ({
      id: index + 1,
      editor: null,
      ...(effect ? { author: null, body: "" } : { author: person, body }),
    })),
    planLabel: null,
  };
}

/** A conflict shows when the merge is tried, which here is at once. */
function pullFacts({ state, branch, draft, merged }: Pull, head = ""): PullFacts {
  const unreviewed = { reviews: [], remarks: [], threads: [], isDetailed: true, ci: { pending: false, failures: [] } };
  return { state, branch, head: merged ?? head, draft, conflicting: false, ...unreviewed };
}

export async function observe(context: FeatureContext, ledger: Ledger): Promise<Observed> {
  const { project, state, thread, person } = context;
  const [heads, base, runs] = await Promise.all([
    context.branches.heads(),
    baseHead(project, thread),
    observeRuns(context),
  ]);
  const head = state.phase === "idle" ? undefined : heads.get(featureBranch(state.feature));
  const branch = head ? await readBranch(project.root, state.feature, head) : null;
  const pulls = new Map(thread.pulls.map((pull) => [pull.number, pullFacts(pull, heads.get(pull.branch))]));
  const featurePull = pulls.get(state.pull ?? 0);
  if (featurePull && (await isMerged(project, state))) featurePull.state = "merged";
  const started = state.tasks.filter(
    (task) => !isSettled(task) && (task.head !== null || task.status === "publishing"),
  );
  const template = (name: string): string | undefined =>
    readSetting(project, `${TEMPLATES_DIR}/${name}.md`) ?? undefined;
  const open = state.after.length > 0 ? await openFeatures(project) : [];
  return {
    trustedBranch: thread.base.branch ?? base,
    base: { branch: thread.base.branch ?? base, head: base },
    // Proven tasks merge at once here, so there is nothing to stack on.
    config: { ...context.config, start: "merged" },
    conventions: await readConventions(context, base),
    configErrors: [],
    templates: { brief: template("brief"), summary: template("summary") },
    ledger,
    issue: issueFacts(context),
    canWrite: new Map([[person, true]]),
    statusCommentLost: false,
    closedIssues: state.after.filter((issue) => open.every((other) => other.issue !== issue)),
    branch,
    ...(await observeBrief({ reader: readerOf(context.project.root), base, state, ledger }, branch?.brief ?? null)),
    taskHeads: new Map(started.map(({ id }) => [id, heads.get(taskBranch(state.feature, id)) ?? null])),
    pulls,
    runs,
    onlyTasks: context.onlyTasks(state),
  };
}

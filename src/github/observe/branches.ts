import * as z from "zod";
import { documentPath, featureBranch, taskBranch } from "../../documents/paths.ts";
import type { Outcome } from "../../engine/effects.ts";
import type { Document, Facts } from "../../engine/facts.ts";
import { findTask, isOpen, isSettled, type State } from "../../engine/state.ts";
import type { Signs } from "../../engine/wake.ts";
import type { Repository } from "../client.ts";
import { type Blob, entryField, entrySchema, textOf } from "../files.ts";
import { literal, nodesOf, queryRepository } from "../graphql.ts";
import { LONGEST_LAG_MS, readPastLag } from "../lag.ts";
import type { Session } from "../session.ts";
import type { Snapshot } from "../snapshot.ts";
import { PULL, pullSchema, type ReadPull, toPullFacts } from "./pulls.ts";

type BranchFacts = Pick<Facts, "branch" | "taskHeads" | "closedIssues"> & { pulls: Map<number, ReadPull> };

const history = nodesOf(z.object({ oid: z.string() }));
const refSchema = z
  .object({ target: z.object({ oid: z.string(), history, brief: entrySchema, plan: entrySchema }) })
  .nullable();

function refField(alias: string, branch: string, more = ""): string {
  return `${alias}: ref(qualifiedName: ${literal(`refs/heads/${branch}`)}) { target { oid ... on Commit { history(first: 10) { nodes { oid } } ${more} } } }`;
}

const closedUnmerged = z.object({ state: z.literal("CLOSED") });

function whatToWatch(state: State, outcomes: Outcome[], { remark }: Signs): { tasks: string[]; pulls: number[] } {
  const published = outcomes.flatMap((outcome) =>
    outcome.effect.type === "publish" && "result" in outcome && outcome.result && "pull" in outcome.result
      ? [{ task: outcome.effect.task, pull: outcome.result.pull }]
      : [],
  );
  const live = state.tasks.filter((task) => !isSettled(task));
  return {
    // A branch that we have just moved is known better than a reading that may lag.
    tasks: live
      .filter(
        ({ id, head, status }) =>
          (head !== null || status === "publishing") && !published.some(({ task }) => task === id),
      )
      .map(({ id }) => id),
    pulls: [
      ...new Set([state, ...live, ...published, ...state.fixRequests, remark].flatMap((holder) => holder?.pull ?? [])),
    ],
  };
}

function isClosed(pull: unknown): boolean {
  return z.object({ state: z.enum(["CLOSED", "MERGED"]) }).safeParse(pull).success;
}

function showsRemark(read: Record<string, unknown>, { remark }: Signs): boolean {
  if (!remark?.key) return true;
  const { comments = [], reviews = [] } = pullSchema.safeParse(read[`p${remark.pull}`]).data ?? {};
  return [...comments, ...reviews].some(({ fullDatabaseId }) => remark.key.endsWith(` ${fullDatabaseId}`));
}

/** GitHub works this out only when it is first asked. It decides whether a feature is ready or a task conflicts. */
function knowsIfMergeable(read: Record<string, unknown>, state: State): boolean {
  const atRest = [
    ...(state.phase === "ready" ? [state] : []),
    ...state.tasks.filter(({ status }) => status === "review"),
  ];
  const unknown = z.object({ state: z.literal("OPEN"), mergeable: z.literal("UNKNOWN") });
  return !atRest.some(({ pull }) => unknown.safeParse(read[`p${pull}`]).success);
}

async function toDocument(repository: Repository, blob: Blob): Promise<Document | null> {
  const text = await textOf(repository, blob);
  return blob?.oid && text !== null ? { id: blob.oid, text } : null;
}

/** The last commit that we know the feature branch to have held. */
function knownHead(state: State, outcomes: Outcome[]): string | null {
  const made = outcomes.findLast(
    (outcome) =>
      "result" in outcome &&
      outcome.result &&
      "sha" in outcome.result &&
      (outcome.effect.type !== "publish" || outcome.effect.direct),
  );
  const result = made && "result" in made ? made.result : null;
  return (result && "sha" in result ? result.sha : null) ?? (isOpen(state.phase) ? state.head : null);
}

/** Pull requests whose state we know from having changed it, or from the event. True is open. */
function knownPulls(outcomes: Outcome[], { closedPull }: Signs): Map<number, boolean> {
  const known = new Map(closedPull ? [[closedPull, false]] : []);
  for (const { effect, ...ending } of outcomes) {
    if (!("result" in ending)) continue;
    if (effect.type === "update-pull" && effect.open !== undefined) known.set(effect.pull, effect.open);
    if (effect.type === "merge" && ending.result && "merged" in ending.result && ending.result.merged)
      known.set(effect.pull, false);
  }
  return known;
}

/** The fields for the feature's branches and pull requests. Empty before it has any. */
export function branchFields(state: State, outcomes: Outcome[], signs: Signs): string {
  const hasNoBranch =
    state.phase === "idle" || (state.phase === "interview" && !outcomes.some(({ effect }) => effect.type === "commit"));
  if (hasNoBranch) return "";
  const { tasks, pulls } = whatToWatch(state, outcomes, signs);
  const documents = (["brief", "plan"] as const).map((name) => entryField(name, documentPath(state.feature, name)));
  return [
    refField("feature", featureBranch(state.feature), documents.join(" ")),
    ...tasks.map((id, index) => refField(`t${index}`, taskBranch(state.feature, id))),
    ...pulls.map((number) => `p${number}: pullRequest(number: ${number}) ${PULL}`),
    ...state.after.map((number) => `i${number}: issue(number: ${number}) { state }`),
  ].join("\n");
}

/** All in one query, so that a merge and the head it made are seen together. The snapshot may hold its answer already. */
export async function observeBranches(
  { repository, signs }: Session,
  { more, stored }: Snapshot,
  state: State,
  outcomes: Outcome[],
): Promise<BranchFacts> {
  const fields = branchFields(state, outcomes, signs);
  if (fields === "") return { branch: null, taskHeads: new Map(), pulls: new Map(), closedIssues: [] };
  const { tasks, pulls } = whatToWatch(state, outcomes, signs);
  const atHand = more.fields === fields ? [more.found] : [];
  const holds = (ref: unknown, sha: string | null | undefined): boolean =>
    !sha || (refSchema.parse(ref)?.target.history.some(({ oid }) => oid === sha) ?? false);
  const states = knownPulls(outcomes, signs);
  // Another host may just have reopened it, and to believe a stale "closed" would cancel the work again.
  const mayBeReopened = (number: number, pull: unknown): boolean =>
    isOpen(state.phase) &&
    !states.has(number) &&
    closedUnmerged.safeParse(pull).success &&
    Date.now() - stored.changedAt < LONGEST_LAG_MS + 1000;
  const found = await readPastLag(
    async () => atHand.pop() ?? queryRepository(repository, fields, z.record(z.string(), z.unknown())),
    (read) =>
      (holds(read.feature, knownHead(state, outcomes)) || isClosed(read[`p${state.pull}`])) &&
      // A branch may go when its pull request closes.
      tasks.every(
        (id, index) =>
          holds(read[`t${index}`], findTask(state, id)?.head) || isClosed(read[`p${findTask(state, id)?.pull}`]),
      ) &&
      showsRemark(read, signs) &&
      knowsIfMergeable(read, state) &&
      !pulls.some((number) => mayBeReopened(number, read[`p${number}`])) &&
      pulls.every((number) => read[`p${number}`] && states.get(number) !== isClosed(read[`p${number}`])),
  );
  signs.closedPull = undefined;
  // What has still not appeared was deleted.
  if (signs.remark) signs.remark.key = "";
  const seen = new Map<number, ReadPull>();
  for (const number of pulls.filter((candidate) => found[`p${candidate}`]))
    seen.set(number, await toPullFacts(repository, number, pullSchema.parse(found[`p${number}`])));
  const feature = refSchema.parse(found.feature)?.target;
  return {
    branch: feature
      ? {
          head: feature.oid,
          brief: await toDocument(repository, feature.brief?.object),
          plan: await toDocument(repository, feature.plan?.object),
        }
      : null,
    taskHeads: new Map(tasks.map((id, index) => [id, refSchema.parse(found[`t${index}`])?.target.oid ?? null])),
    pulls: seen,
    // An issue that does not exist is nothing to wait for.
    closedIssues: state.after.filter(
      (number) => z.object({ state: z.string() }).nullable().parse(found[`i${number}`])?.state !== "OPEN",
    ),
  };
}

import * as z from "zod";
import { documentPath, featureBranch, taskBranch } from "../../documents/paths.ts";
import type { Outcome } from "../../engine/effects.ts";
import type { Document, Facts } from "../../engine/facts.ts";
import { isSettled, type State } from "../../engine/state.ts";
import type { Repository } from "../client.ts";
import { BLOB, type Blob, blobSchema, textOf } from "../files.ts";
import { literal, queryRepository } from "../graphql.ts";
import { PULL, pullSchema } from "./pulls.ts";

type BranchFacts = Pick<Facts, "branch" | "taskHeads" | "pulls" | "closedIssues">;

const entrySchema = z.object({ object: blobSchema }).nullish();
const refSchema = z.object({ target: z.object({ oid: z.string(), brief: entrySchema, plan: entrySchema }) }).nullable();

function refField(alias: string, branch: string, more = ""): string {
  return `${alias}: ref(qualifiedName: ${literal(`refs/heads/${branch}`)}) { target { oid ${more} } }`;
}

function whatToWatch(state: State, outcomes: Outcome[]): { tasks: string[]; pulls: number[] } {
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
    pulls: [...new Set([state, ...live, ...published].flatMap(({ pull }) => pull ?? []))],
  };
}

async function toDocument(repository: Repository, blob: Blob): Promise<Document | null> {
  const text = await textOf(repository, blob);
  return blob?.oid && text !== null ? { id: blob.oid, text } : null;
}

/** The feature's branches and pull requests in one query, so that a merge and the head it made are seen together. */
export async function observeBranches(repository: Repository, state: State, outcomes: Outcome[]): Promise<BranchFacts> {
  const hasNoBranch =
    state.phase === "idle" || (state.phase === "interview" && !outcomes.some(({ effect }) => effect.type === "commit"));
  if (hasNoBranch) return { branch: null, taskHeads: new Map(), pulls: new Map(), closedIssues: [] };
  const { tasks, pulls } = whatToWatch(state, outcomes);
  const documents = (["brief", "plan"] as const).map(
    (name) => `${name}: file(path: ${literal(documentPath(state.feature, name))}) { object ${BLOB} }`,
  );
  const fields = [
    refField("feature", featureBranch(state.feature), `... on Commit { ${documents.join(" ")} }`),
    ...tasks.map((id, index) => refField(`t${index}`, taskBranch(state.feature, id))),
    ...pulls.map((number) => `p${number}: pullRequest(number: ${number}) ${PULL}`),
    ...state.after.map((number) => `i${number}: issue(number: ${number}) { state }`),
  ];
  const found = await queryRepository(repository, fields.join("\n"), z.record(z.string(), z.unknown()));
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
    pulls: new Map(
      pulls.filter((number) => found[`p${number}`]).map((number) => [number, pullSchema.parse(found[`p${number}`])]),
    ),
    // An issue that does not exist is nothing to wait for.
    closedIssues: state.after.filter(
      (number) => z.object({ state: z.string() }).nullable().parse(found[`i${number}`])?.state !== "OPEN",
    ),
  };
}

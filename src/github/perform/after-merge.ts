import * as z from "zod";
import type { EffectOf } from "../../engine/effects.ts";
import { unstartedWorkflowsMessage } from "../../views/workflow-token.ts";
import type { Repository } from "../client.ts";
import { unless } from "../errors.ts";
import { queryRepository } from "../graphql.ts";
import { readPastLag } from "../lag.ts";
import { pushWorkflows } from "../push-workflows.ts";
import type { FeatureContext } from "../session.ts";
import { postComment } from "./comments.ts";

const MERGE = `{ baseRefName mergedBy { login } mergeCommit { oid
  file(path: ".github/workflows") { object { ... on Tree { entries { name object { ... on Blob { text } } } } } } } }`;

const entrySchema = z.object({ name: z.string(), object: z.object({ text: z.string().nullish() }).nullable() });
const mergeSchema = z.object({
  baseRefName: z.string(),
  mergedBy: z.object({ login: z.string() }).nullable(),
  mergeCommit: z
    .object({
      oid: z.string(),
      file: z.object({ object: z.object({ entries: z.array(entrySchema).default([]) }) }).nullable(),
    })
    .nullable(),
});

/** False when GitHub refuses, as for a workflow that is switched off. A deploy must not start twice. */
async function startOnce({ octokit, names }: Repository, file: string, branch: string, sha: string): Promise<boolean> {
  const workflow = { ...names, workflow_id: file };
  const earlier = await unless([404], octokit.rest.actions.listWorkflowRuns({ ...workflow, per_page: 20 }));
  if (earlier?.data.workflow_runs.some(({ head_sha }) => head_sha === sha)) return true;
  return (
    (await unless([403, 404, 422], octokit.rest.actions.createWorkflowDispatch({ ...workflow, ref: branch }))) !== null
  );
}

/** A merge with the workflow's own token starts no workflow, but a dispatch with it does. */
export async function startPushWorkflows(
  { repository, state }: FeatureContext,
  effect: EffectOf<"merge">,
): Promise<void> {
  const { pull } = await readPastLag(
    () =>
      queryRepository(
        repository,
        `pull: pullRequest(number: ${effect.pull}) ${MERGE}`,
        z.object({ pull: mergeSchema }),
      ),
    (found) => found.pull.mergeCommit !== null,
  );
  const { baseRefName: branch, mergeCommit, mergedBy } = pull;
  if (!mergeCommit?.file || mergedBy?.login !== "github-actions") return;
  const files = mergeCommit.file.object.entries.map(({ name, object }) => ({ name, text: object?.text ?? "" }));
  const [started, unstarted]: [string[], string[]] = [[], []];
  for (const { file, canDispatch } of pushWorkflows(files, branch)) {
    const isStarted = canDispatch && (await startOnce(repository, file, branch, mergeCommit.oid));
    (isStarted ? started : unstarted).push(file);
  }
  if (started.length + unstarted.length === 0) return;
  const body = unstartedWorkflowsMessage(branch, started, unstarted);
  await unless(
    [403, 404],
    postComment(repository, state.issue, { id: `${effect.id}-push`, body, resumed: effect.resumed }),
  );
}

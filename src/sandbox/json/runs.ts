import type { Artifact, JobRecord, Payload, Run } from "../records.ts";
import type { World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { fill, links, repositoryJson, userJson } from "./accounts.ts";
import { eventCommitJson } from "./git.ts";

export function runUrls(world: World, run: Run): { run_url: string; html_url: string } {
  return { run_url: `${world.repoApi}/actions/runs/${run.id}`, html_url: `${world.repoPage}/actions/runs/${run.id}` };
}

export function workflowJson(world: World, { workflow }: Run): Payload {
  const url = `${world.repoApi}/actions/workflows/${workflow.id}`;
  const times = fill("created_at updated_at", world.createdAt);
  return { ...workflow, node_id: `W_${workflow.id}`, state: "active", url, ...links(url, "badge html"), ...times };
}

/** What never changes. Lists of a hundred runs are the largest and most frequent answers, so it is made once. */
function fixedFields(world: World, run: Run): Payload {
  const { run_url: url, html_url } = runUrls(world, run);
  return {
    id: run.id,
    node_id: `WFR_${run.id}`,
    path: run.workflow.path,
    workflow_id: run.workflow.id,
    run_number: run.number,
    run_attempt: 1,
    event: run.event,
    head_branch: run.branch,
    head_sha: run.sha,
    head_commit: eventCommitJson(world, run.sha),
    check_suite_id: run.id,
    check_suite_node_id: `CS_${run.id}`,
    pull_requests: [],
    url,
    html_url,
    previous_attempt_url: null,
    ...fill("created_at run_started_at", run.createdAt),
    ...fill("repository head_repository", repositoryJson(world)),
    ...links(url, "artifacts cancel check_suite jobs logs rerun workflow"),
  };
}

export const runJson = wrappable((world: World, run: Run): Payload => {
  const actor = userJson(world, run.startedBy.account);
  return {
    ...world.git.remember(`run ${run.id}`, () => fixedFields(world, run)),
    // GitHub puts the run's name here, not the workflow's, when the file sets `run-name`.
    name: run.title,
    display_title: run.title,
    status: run.status,
    conclusion: run.conclusion,
    updated_at: run.updatedAt,
    actor,
    triggering_actor: actor,
  };
});

export function jobJson(world: World, run: Run, job: JobRecord): Payload {
  return {
    id: job.id,
    node_id: `J_${job.id}`,
    name: job.name,
    status: job.status,
    conclusion: job.conclusion,
    run_id: run.id,
    run_attempt: 1,
    workflow_name: run.workflow.name,
    head_branch: run.branch,
    head_sha: run.sha,
    steps: job.steps.map(({ name, conclusion }, index) => {
      return { name, number: index + 1, status: conclusion ? "completed" : "in_progress", conclusion };
    }),
    labels: [],
    url: `${world.repoApi}/actions/jobs/${job.id}`,
    check_run_url: `${world.repoApi}/check-runs/${job.id}`,
    completed_at: job.completedAt,
    ...runUrls(world, run),
    ...fill("created_at started_at", job.startedAt),
    ...fill("runner_id runner_name runner_group_id runner_group_name", null),
  };
}

export function artifactJson(world: World, run: Run, { id, name, zip, createdAt }: Artifact): Payload {
  const url = `${world.repoApi}/actions/artifacts/${id}`;
  return {
    id,
    node_id: `AR_${id}`,
    name,
    size_in_bytes: zip.length,
    url,
    archive_download_url: `${url}/zip`,
    expired: false,
    expires_at: null,
    workflow_run: { id: run.id, head_branch: run.branch, head_sha: run.sha },
    ...fill("created_at updated_at", createdAt),
  };
}

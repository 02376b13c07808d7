import type { CheckRun, Payload } from "../records.ts";
import type { World } from "../world.ts";
import { appJson } from "./accounts.ts";

export function checkRunJson(world: World, check: CheckRun): Payload {
  const url = `${world.repoApi}/check-runs/${check.id}`;
  const suite = world.checkRuns.find(({ sha, creator }) => sha === check.sha && creator === check.creator) ?? check;
  const branch = world.git.refsUnder("refs/heads/").find(([, head]) => head === check.sha);
  return {
    id: check.id,
    node_id: `CR_${check.id}`,
    name: check.name,
    head_sha: check.sha,
    status: check.status,
    conclusion: check.conclusion,
    external_id: check.externalId,
    url,
    html_url: `${world.repoPage}/runs/${check.id}`,
    details_url: check.detailsUrl,
    started_at: check.startedAt,
    completed_at: check.completedAt,
    output: { ...check.output, annotations_count: check.annotations.length, annotations_url: `${url}/annotations` },
    check_suite: { id: suite.id, head_branch: branch?.[0].slice("refs/heads/".length) ?? null },
    app: appJson(world, check.creator),
    pull_requests: [],
  };
}

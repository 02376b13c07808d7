import type { CheckRun } from "../../engine/effects.ts";
import { marker } from "../../engine/names.ts";
import type { Bundle, Staged } from "../bundle.ts";
import type { FeatureContext } from "../session.ts";

const RERUN = { label: "Verify again", identifier: "verify", description: "Run the checks again, with no agent" };

export async function stageChecks(
  { repository: { octokit, names }, usesWorkflowToken, ids }: FeatureContext,
  { id, resumed, sha, checks }: { id: string; resumed?: boolean; sha: string; checks: CheckRun[] },
  bundle: Bundle,
): Promise<Staged<void>> {
  const mark = marker(id);
  const earlier = resumed
    ? (await octokit.rest.checks.listForRef({ ...names, ref: sha, per_page: 100 })).data.check_runs
    : [];
  const missing = checks.filter(
    ({ name }) => !earlier.some((run) => run.name === name && run.output.summary?.startsWith(mark)),
  );
  const replies = missing.map(({ name, externalId, passed, title, summary, annotations }) =>
    bundle.add("createCheckRun", {
      repositoryId: ids.repository,
      name,
      headSha: sha,
      externalId,
      status: "COMPLETED",
      // Never neutral or skipped: both would satisfy a required check.
      conclusion: passed ? "SUCCESS" : "FAILURE",
      // A button on a check that the workflow's own token made does nothing.
      actions: usesWorkflowToken || name === "documents" ? [] : [RERUN],
      output: {
        title,
        summary: `${mark}\n${summary}`,
        annotations: annotations.map(({ path, line, level, message }) => ({
          path,
          location: { startLine: line, endLine: line },
          annotationLevel: level.toUpperCase(),
          message,
        })),
      },
    }),
  );
  return () => {
    for (const reply of replies) reply();
  };
}

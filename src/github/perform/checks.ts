import type { CheckRun } from "../../engine/effects.ts";
import { marker } from "../../engine/names.ts";
import type { FeatureContext } from "../session.ts";

const RERUN = { label: "Verify again", identifier: "verify", description: "Run the checks again, with no agent" };

export async function postChecks(
  { repository: { octokit, names }, usesWorkflowToken }: FeatureContext,
  sha: string,
  effect: { id: string; resumed?: boolean; checks: CheckRun[] },
): Promise<void> {
  const mark = marker(effect.id);
  const earlier = effect.resumed
    ? (await octokit.rest.checks.listForRef({ ...names, ref: sha, per_page: 100 })).data.check_runs
    : [];
  for (const { name, externalId, passed, title, summary, annotations } of effect.checks) {
    if (earlier.some((run) => run.name === name && run.output.summary?.startsWith(mark))) continue;
    await octokit.rest.checks.create({
      ...names,
      name,
      head_sha: sha,
      external_id: externalId,
      // Never neutral or skipped: both would satisfy a required check.
      conclusion: passed ? "success" : "failure",
      // A button on a check that the workflow's own token made does nothing.
      actions: usesWorkflowToken || name === "documents" ? [] : [RERUN],
      output: {
        title,
        summary: `${mark}\n${summary}`,
        annotations: annotations.map(({ path, line, level, message }) => ({
          path,
          start_line: line,
          end_line: line,
          annotation_level: level,
          message,
        })),
      },
    });
  }
}

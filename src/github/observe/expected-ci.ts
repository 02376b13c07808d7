import picomatch from "picomatch";
import * as z from "zod";
import type { PullFacts } from "../../engine/facts.ts";
import { WORKFLOW_FILE } from "../../engine/names.ts";
import { WORKFLOWS_DIR } from "../../setup/paths.ts";
import { readWorkflow } from "../../setup/workflow.ts";
import type { Repository } from "../client.ts";
import { queryRepository } from "../graphql.ts";

const patterns = z.union([z.string().transform((pattern) => [pattern]), z.array(z.string())]).optional();
const filterSchema = z
  .object({
    branches: patterns,
    "branches-ignore": patterns,
    paths: patterns,
    "paths-ignore": patterns,
    tags: patterns,
    types: patterns,
  })
  .catch({});

/** Whether a trigger fires for every change on this branch. One with a filter on paths may never. */
function alwaysFires(trigger: unknown, branch: string): boolean {
  const filter = filterSchema.parse(trigger);
  const last = filter.branches?.findLast((pattern) => picomatch.isMatch(branch, pattern.replace(/^!/, "")));
  const isListed = filter.branches ? last !== undefined && !last.startsWith("!") : filter.tags === undefined;
  const isIgnored = picomatch.isMatch(branch, filter["branches-ignore"] ?? []);
  return (
    isListed && !isIgnored && !filter.paths && !filter["paths-ignore"] && (filter.types?.includes("opened") ?? true)
  );
}

const workflowsSchema = z.object({
  folder: z
    .object({
      entries: z.array(z.object({ name: z.string(), object: z.object({ text: z.string().nullish() }).nullish() })),
    })
    .nullable(),
});

/** The triggers of the repository's own workflows. */
export async function readTriggers(repository: Repository): Promise<Record<string, unknown>[]> {
  const { folder } = await queryRepository(
    repository,
    `folder: object(expression: "HEAD:${WORKFLOWS_DIR}") { ... on Tree { entries { name object { ... on Blob { text } } } } }`,
    workflowsSchema,
  );
  const theirs = folder?.entries.filter(({ name }) => name !== WORKFLOW_FILE) ?? [];
  return theirs.map(({ object }) => readWorkflow(object?.text ?? "").value?.on ?? {});
}

/** Check runs appear some time after a pull request opens, and never while they await approval. */
export function isCiExpected(
  triggers: Record<string, unknown>[],
  { base = "", branch }: PullFacts,
  pushesStartRuns: boolean,
): boolean {
  return triggers.some(
    (on) =>
      ("pull_request" in on && alwaysFires(on.pull_request, base)) ||
      (pushesStartRuns && "push" in on && alwaysFires(on.push, branch)),
  );
}

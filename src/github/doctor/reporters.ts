import * as z from "zod";
import { STATE_BRANCH } from "../../engine/names.ts";
import type { Repository } from "../client.ts";
import { nodesOf, queryRepository } from "../graphql.ts";

const LATEST_CHECKS = `{ target { ... on Commit { history(first: 5) { nodes { statusCheckRollup { contexts(first: 50) { nodes {
  ... on CheckRun { name } ... on StatusContext { name: context }
} } } } } } } }`;

const rollupSchema = z.object({ contexts: nodesOf(z.object({ name: z.string() })) }).nullable();
const namesSchema = z
  .object({ target: z.object({ history: nodesOf(z.object({ statusCheckRollup: rollupSchema })) }) })
  .transform(({ target }) => target.history.flatMap(({ statusCheckRollup }) => statusCheckRollup?.contexts ?? []))
  .transform((contexts) => [...new Set(contexts.map(({ name }) => name))].filter((name) => name !== "control"));

/** What posts checks or statuses on the state branch and on the default branch, besides our own control job. */
export async function reportersOf(repository: Repository): Promise<{ onState: string[] | null; onDefault: string[] }> {
  const { onState, onDefault } = await queryRepository(
    repository,
    `onState: ref(qualifiedName: "refs/heads/${STATE_BRANCH}") ${LATEST_CHECKS} onDefault: defaultBranchRef ${LATEST_CHECKS}`,
    z.object({ onState: namesSchema.nullable(), onDefault: namesSchema.nullable() }),
  );
  return { onState, onDefault: onDefault ?? [] };
}

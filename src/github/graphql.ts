import * as z from "zod";
import type { Repository } from "./client.ts";

export const failureSchema = z.object({
  errors: z.array(
    z.object({ type: z.string().optional(), message: z.string(), path: z.array(z.unknown()).optional() }),
  ),
  data: z.record(z.string(), z.unknown()).nullish(),
});

/** A string inside a query. */
export const literal = JSON.stringify;

/** Queries fields of the repository. What does not exist comes back as null. */
export async function queryRepository<T>(repository: Repository, fields: string, schema: z.ZodType<T>): Promise<T> {
  const document = `query($owner: String!, $repo: String!) { repository(owner: $owner, name: $repo) { ${fields} } }`;
  const data = await repository.octokit.graphql(document, { ...repository.names }).catch((error: unknown) => {
    const failure = failureSchema.safeParse(error).data;
    // Commit statuses need a permission that a workflow of version 1 lacks; without it they are simply not seen.
    const isBenign = failure?.errors.every(
      ({ type, path = [] }) =>
        (type === "NOT_FOUND" && path.length > 1) || (type === "FORBIDDEN" && path.includes("statusCheckRollup")),
    );
    if (!isBenign) throw error;
    return failure?.data;
  });
  return z.object({ repository: schema }).parse(data).repository as T;
}

export const nodesOf = <T extends z.ZodType>(node: T): z.ZodType<NonNullable<z.output<T>>[]> =>
  z
    .object({ nodes: z.array(node.nullable()) })
    .transform(({ nodes }) => nodes.filter((item) => item !== null) as NonNullable<z.output<T>>[]);

export const ACTOR = "{ __typename login }";

/** A person's login. Bots and deleted accounts are null. */
export const personSchema = z
  .object({ __typename: z.string(), login: z.string() })
  .nullish()
  .transform((actor) => (actor && actor.__typename !== "Bot" ? actor.login : null));

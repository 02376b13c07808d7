import * as z from "zod";
import type { Facts } from "../../engine/facts.ts";
import type { State } from "../../engine/state.ts";
import { errorAt, type Finding } from "../../text/finding.ts";
import type { Repository } from "../client.ts";
import { literal, queryRepository } from "../graphql.ts";
import type { Snapshot } from "../snapshot.ts";

/** Null when there is no such branch. */
export async function headOf(repository: Repository, branch: string): Promise<string | null> {
  const { ref } = await queryRepository(
    repository,
    `ref(qualifiedName: ${literal(`refs/heads/${branch}`)}) { target { oid } }`,
    z.object({ ref: z.object({ target: z.object({ oid: z.string() }) }).nullable() }),
  );
  return ref?.target.oid ?? null;
}

/** The feature's base. When that is the default branch, as it usually is, this costs no request. */
export async function readBase(
  repository: Repository,
  state: State,
  { trusted, config }: Pick<Snapshot, "trusted" | "config">,
): Promise<Facts["base"] & { errors: Finding[] }> {
  // A feature that has a branch keeps the base that it started from.
  const branch = state.base ?? (state.head === null ? config.base : null) ?? trusted.branch;
  if (branch === trusted.branch) return { ...trusted, errors: [] };
  const head = await headOf(repository, branch);
  if (head !== null || state.head !== null)
    return { branch, head: head ?? state.followed ?? state.head ?? "", errors: [] };
  return { ...trusted, errors: [errorAt(1, "base", `\`base\` names ${branch}, and there is no such branch.`)] };
}

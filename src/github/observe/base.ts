import * as z from "zod";
import type { Facts } from "../../engine/facts.ts";
import type { State } from "../../engine/state.ts";
import type { Repository } from "../client.ts";
import { literal, queryRepository } from "../graphql.ts";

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
export async function readBase(repository: Repository, state: State, trusted: Facts["base"]): Promise<Facts["base"]> {
  if (state.base === null || state.base === trusted.branch) return trusted;
  return { branch: state.base, head: (await headOf(repository, state.base)) ?? state.followed ?? trusted.head };
}

import { randomUUID } from "node:crypto";
import * as z from "zod";
import type { Change } from "../change/change.ts";
import type { Ledger } from "../engine/ledger.ts";
import { STATE_BRANCH } from "../engine/names.ts";
import type { State } from "../engine/state.ts";
import { LEDGER_PATH, parseLedger, parseState, type StoredState, serialize, statePath } from "../host/stored.ts";
import type { Repository } from "./client.ts";
import { commitFiles, createBranch, createCommit, textFiles } from "./commits.ts";
import { statusOf } from "./errors.ts";
import { bytesOf, entryField, entrySchema } from "./files.ts";
import { queryRepository, StaleHead } from "./graphql.ts";

export interface Stored {
  /** Null before the branch exists. */
  head: string | null;
  state: StoredState | null;
  ledger: Ledger;
}

export const storedSchema = z
  .object({ target: z.object({ oid: z.string(), state: entrySchema, ledger: entrySchema }) })
  .nullable();

/** The files hang off the commit, not the branch's name, so that they and the head are one snapshot. */
export function storedField(issue: number | null): string {
  const files = [entryField("ledger", LEDGER_PATH), issue === null ? "" : entryField("state", statePath(issue))];
  return `stored: ref(qualifiedName: "refs/heads/${STATE_BRANCH}") { target { oid ... on Commit { ${files.join(" ")} } } }`;
}

export async function toStored(
  repository: Repository,
  issue: number | null,
  found: z.infer<typeof storedSchema>,
): Promise<Stored> {
  const state = await bytesOf(repository, found?.target.state?.object);
  const ledger = await bytesOf(repository, found?.target.ledger?.object);
  return {
    head: found?.target.oid ?? null,
    state: state && issue !== null ? parseState(issue, state.toString()) : null,
    ledger: parseLedger(ledger?.toString() ?? null),
  };
}

export async function readStored(repository: Repository, issue: number | null): Promise<Stored> {
  const { stored } = await queryRepository(repository, storedField(issue), z.object({ stored: storedSchema }));
  return toStored(repository, issue, stored);
}

async function startBranch(repository: Repository, files: Change["files"], message: string): Promise<boolean> {
  const sha = await createCommit(repository, { base: null, parents: [], message, files });
  return createBranch(repository, STATE_BRANCH, sha);
}

/** Compare-and-swap. False also covers "cannot tell": reading again shows whether the write is there. */
export async function writeStored(
  repository: Repository,
  read: Stored,
  state: State,
  ledger: Ledger,
): Promise<boolean> {
  const files = textFiles([
    { path: statePath(state.issue), text: serialize(state) },
    ...(ledger === read.ledger ? [] : [{ path: LEDGER_PATH, text: serialize(ledger) }]),
  ]);
  const headline = `Issue ${state.issue}: ${state.phase} [skip ci]`;
  // Two hosts that decide the same in the same second must not make the same commit and both win.
  const body = randomUUID();
  try {
    if (read.head === null) return await startBranch(repository, files, `${headline}\n\n${body}`);
    await commitFiles(repository, { branch: STATE_BRANCH, expectedHead: read.head, headline, body, files });
    return true;
  } catch (error) {
    if (error instanceof StaleHead || (statusOf(error) ?? 0) >= 500) return false;
    throw error;
  }
}

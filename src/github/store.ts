import { randomUUID } from "node:crypto";
import * as z from "zod";
import type { Ledger } from "../engine/ledger.ts";
import { STATE_BRANCH } from "../engine/names.ts";
import type { State } from "../engine/state.ts";
import { LEDGER_PATH, parseLedger, parseState, serialize, statePath } from "../host/stored.ts";
import type { Repository } from "./client.ts";
import { asRefusal, statusOf } from "./errors.ts";
import { BLOB, blobSchema, bytesOf, commitTexts } from "./files.ts";
import { literal, queryRepository, StaleHead } from "./graphql.ts";

export interface Stored {
  /** Null before the branch exists. */
  head: string | null;
  state: State | null;
  ledger: Ledger;
}

const entrySchema = z.object({ object: blobSchema }).nullish();
export const storedSchema = z
  .object({ target: z.object({ oid: z.string(), state: entrySchema, ledger: entrySchema }) })
  .nullable();

/** The files hang off the commit, not the branch's name, so that they and the head are one snapshot. */
export function storedField(issue: number | null): string {
  const file = (alias: string, path: string): string => `${alias}: file(path: ${literal(path)}) { object ${BLOB} }`;
  const files = [file("ledger", LEDGER_PATH), issue === null ? "" : file("state", statePath(issue))];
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

async function createBranch(
  { octokit, names }: Repository,
  files: { path: string; text: string }[],
  message: string,
): Promise<void> {
  const entries = files.map(({ path, text }) => ({
    path,
    content: text,
    mode: "100644" as const,
    type: "blob" as const,
  }));
  const tree = await octokit.rest.git.createTree({ ...names, tree: entries });
  const commit = await octokit.rest.git.createCommit({ ...names, message, tree: tree.data.sha, parents: [] });
  await octokit.rest.git.createRef({ ...names, ref: `refs/heads/${STATE_BRANCH}`, sha: commit.data.sha });
}

/** Compare-and-swap. False also covers "cannot tell": reading again shows whether the write is there. */
export async function writeStored(
  repository: Repository,
  read: Stored,
  state: State,
  ledger: Ledger,
): Promise<boolean> {
  const files = [{ path: statePath(state.issue), text: serialize(state) }];
  if (ledger !== read.ledger) files.push({ path: LEDGER_PATH, text: serialize(ledger) });
  const headline = `Issue ${state.issue}: ${state.phase} [skip ci]`;
  // Two hosts that decide the same in the same second must not make the same commit and both win.
  const body = randomUUID();
  try {
    if (read.head === null) await createBranch(repository, files, `${headline}\n\n${body}`);
    else await commitTexts(repository, { branch: STATE_BRANCH, expectedHead: read.head, headline, body, files });
    return true;
  } catch (error) {
    const lostRace = error instanceof StaleHead || /already exists/i.test(asRefusal(error)?.message ?? "");
    if (lostRace || (statusOf(error) ?? 0) >= 500) return false;
    throw error;
  }
}

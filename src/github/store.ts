import { randomUUID } from "node:crypto";
import * as z from "zod";
import type { Change } from "../change/change.ts";
import type { Ledger } from "../engine/ledger.ts";
import { BLOCKING_BRANCH, STATE_BRANCH } from "../engine/names.ts";
import type { State } from "../engine/state.ts";
import { LEDGER_PATH, parseLedger, parseState, type StoredState, serialize, statePath } from "../host/stored.ts";
import { type Bundle, StaleHead } from "./bundle.ts";
import type { Repository } from "./client.ts";
import { commitFiles, createBranch, createCommit, textFiles } from "./commits.ts";
import { asRefusal, Refusal, statusOf, unless } from "./errors.ts";
import { bytesOf, entryField, entrySchema } from "./files.ts";
import { queryRepository } from "./graphql.ts";
import { keepSweepOn, needsSweep, switchSweep } from "./sweep-switch.ts";

/** Vercel builds every pushed branch and knows no marker in a commit's message, but it obeys this file. */
const VERCEL_FILE = { path: "vercel.json", text: '{ "git": { "deploymentEnabled": false } }\n' };

export interface Stored {
  /** Null before the branch exists. */
  head: string | null;
  state: StoredState | null;
  ledger: Ledger;
  /** When anything was last stored, in milliseconds. */
  changedAt: number;
  hasVercelFile: boolean;
}

export const storedSchema = z
  .object({
    target: z.object({
      oid: z.string(),
      committedDate: z.string(),
      state: entrySchema,
      ledger: entrySchema,
      vercel: entrySchema,
    }),
  })
  .nullable();

/** The files hang off the commit, not the branch's name, so that they and the head are one snapshot. */
export function storedField(issue: number | null): string {
  const files = [
    "committedDate",
    entryField("ledger", LEDGER_PATH),
    entryField("vercel", VERCEL_FILE.path),
    issue === null ? "" : entryField("state", statePath(issue)),
  ];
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
    changedAt: found ? Date.parse(found.target.committedDate) : 0,
    hasVercelFile: Boolean(found?.target.vercel),
  };
}

export async function readStored(repository: Repository, issue: number | null): Promise<Stored> {
  const { stored } = await queryRepository(repository, storedField(issue), z.object({ stored: storedSchema }));
  return toStored(repository, issue, stored);
}

async function startBranch(repository: Repository, files: Change["files"], message: string): Promise<boolean> {
  const sha = await createCommit(repository, { base: null, parents: [], message, files });
  return createBranch(repository, STATE_BRANCH, sha).catch(async (error: unknown) => {
    const isBlocked = asRefusal(error) && (await hasBlockingBranch(repository));
    throw isBlocked ? new Refusal(422, `A branch named ${BLOCKING_BRANCH} is in the way.`) : error;
  });
}

/** Git cannot have both `a` and `a/b`, and GitHub's refusal does not say so. */
export async function hasBlockingBranch({ octokit, names }: Repository): Promise<boolean> {
  return (await unless([404], octokit.rest.git.getRef({ ...names, ref: `heads/${BLOCKING_BRANCH}` }))) !== null;
}

interface NextStored {
  state: State;
  ledger: Ledger;
  /** Adds writes that are harmless if the state is then not stored. The first state of a repository takes none. */
  alongside?: (bundle: Bundle) => void;
}

async function commitStored(
  repository: Repository,
  read: Stored,
  { state, ledger, alongside }: NextStored,
): Promise<boolean> {
  const files = textFiles([
    { path: statePath(state.issue), text: serialize(state) },
    ...(ledger === read.ledger ? [] : [{ path: LEDGER_PATH, text: serialize(ledger) }]),
    ...(read.hasVercelFile ? [] : [VERCEL_FILE]),
  ]);
  // Cloudflare Pages heeds the marker only at the start.
  const headline = `[skip ci] [skip render] Issue ${state.issue}: ${state.phase}`;
  // Two hosts that decide the same in the same second must not make the same commit and both win.
  const body = randomUUID();
  try {
    if (read.head === null) return await startBranch(repository, files, `${headline}\n\n${body}`);
    await commitFiles(repository, { branch: STATE_BRANCH, expectedHead: read.head, headline, body, files, alongside });
    return true;
  } catch (error) {
    if (error instanceof StaleHead || (statusOf(error) ?? 0) >= 500) return false;
    throw error;
  }
}

/** Another host may open a feature at this very moment, so the ledger is read again afterwards. */
async function stopSweep(repository: Repository): Promise<void> {
  if (!(await switchSweep(repository, "off"))) return;
  const isIdle = await readStored(repository, null).then(
    ({ ledger, changedAt }) => !needsSweep(ledger, changedAt),
    () => false,
  );
  if (!isIdle) await switchSweep(repository, "on");
}

/** For the sweep itself: it is installed switched on, and no write tells it that a feature has been left lying. */
export async function stopSweepIfIdle(repository: Repository): Promise<void> {
  const { ledger, changedAt } = await readStored(repository, null);
  if (!needsSweep(ledger, changedAt)) await stopSweep(repository);
}

/** Compare-and-swap. False also covers "cannot tell": reading again shows whether the write is there. */
export async function writeStored(repository: Repository, read: Stored, next: NextStored): Promise<boolean> {
  const [wasNeeded, isNeeded] = [needsSweep(read.ledger, read.changedAt), needsSweep(next.ledger, Date.now())];
  // On before the write, so that a host which dies just after it leaves a sweep to go on.
  const isSwitchedOn = isNeeded && !wasNeeded && (await switchSweep(repository, "on"));
  const isSaved = await commitStored(repository, read, next);
  // A host that did not see this write yet may have switched it off meanwhile.
  if (isSwitchedOn) await keepSweepOn(repository);
  if (isSaved && wasNeeded && !isNeeded) await stopSweep(repository);
  return isSaved;
}

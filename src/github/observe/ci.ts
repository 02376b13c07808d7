import { stripVTControlCharacters } from "node:util";
import * as z from "zod";
import type { CiFailure, PullFacts } from "../../engine/facts.ts";
import { readCheckId } from "../../engine/names.ts";
import { clip, withoutComments } from "../../text/visible-text.ts";
import type { Repository } from "../client.ts";
import { unless } from "../errors.ts";
import { literal, nodesOf, queryRepository } from "../graphql.ts";

export const CHECKS = `statusCheckRollup { contexts(first: 100) { nodes {
  ... on CheckRun { databaseId name status conclusion externalId title summary checkSuite { app { slug } } }
  ... on StatusContext { context state description }
} } }`;

const optional = z.string().nullish();
const contextSchema = z.object({
  databaseId: z.number().nullish(),
  name: optional,
  status: optional,
  conclusion: optional,
  externalId: optional,
  title: optional,
  summary: optional,
  checkSuite: z.object({ app: z.object({ slug: z.string() }).nullable() }).nullish(),
  context: optional,
  state: optional,
  description: optional,
});
export const checksSchema = z.object({ statusCheckRollup: z.object({ contexts: nodesOf(contextSchema) }).nullable() });

type Context = z.infer<typeof contextSchema>;

export interface FailedCheck extends CiFailure {
  /** Null unless it is a job of Actions, which has a log. */
  job: number | null;
}

const LOG_LENGTH = 6000;
const MOST_LOGS = 5;
/** Our workflow's jobs show up as checks on whatever commit woke it. */
const OUR_JOBS = ["control", "work", "verify", "publish"];

function isOurs({ externalId, name, conclusion }: Context): boolean {
  return (
    readCheckId(externalId ?? "") !== null ||
    name === "control" ||
    (OUR_JOBS.includes(name ?? "") && conclusion === "SKIPPED")
  );
}

function toFailure(check: Context): FailedCheck {
  return {
    name: clip(withoutComments(check.name ?? check.context ?? ""), 150),
    summary: clip(withoutComments(check.title ?? check.description ?? "failed"), 300),
    log: clip(withoutComments(check.summary ?? ""), LOG_LENGTH),
    isRedAtBase: false,
    job: check.checkSuite?.app?.slug === "github-actions" ? (check.databaseId ?? null) : null,
  };
}

export function ciOf(commit: z.infer<typeof checksSchema> | undefined): PullFacts["ci"] & { failures: FailedCheck[] } {
  const theirs = (commit?.statusCheckRollup?.contexts ?? []).filter((check) => !isOurs(check));
  const ended = (...results: string[]): Context[] =>
    theirs.filter(({ conclusion, state }) => results.includes(conclusion ?? state ?? ""));
  const wasCut = ended("CANCELLED", "STALE", "ACTION_REQUIRED").length > 0;
  return {
    pending: theirs.some(({ status, state }) =>
      status ? status !== "COMPLETED" : state === "PENDING" || state === "EXPECTED",
    ),
    failures: ended("FAILURE", "TIMED_OUT", "STARTUP_FAILURE", "ERROR").map(toFailure),
    unsure: wasCut ? "cancelled" : theirs.length === 0 ? "not-started" : undefined,
  };
}

/** What led up to the last error. The clean-up steps that follow it say nothing. */
export function trimmedLog(log: string): string {
  const text = stripVTControlCharacters(log).replace(/^\ufeff?\d{4}-\d\d-\d\dT[\d:.]+Z ?/gm, "");
  const error = text.lastIndexOf("##[error]");
  const lineEnd = error < 0 ? -1 : text.indexOf("\n", error);
  const shown = text
    .slice(0, lineEnd < 0 ? undefined : lineEnd)
    .replace(/^##\[(?:end)?group]/gm, "")
    .trim();
  return shown.length > LOG_LENGTH ? `[…]\n${shown.slice(-LOG_LENGTH).replace(/^.*\n/, "")}` : shown;
}

async function jobLog({ octokit, names }: Repository, job: number): Promise<string | null> {
  const reply = await unless(
    [403, 404, 410],
    octokit.rest.actions.downloadJobLogsForWorkflowRun({ ...names, job_id: job }),
  );
  const data: unknown = reply?.data;
  const text = data instanceof ArrayBuffer ? new TextDecoder().decode(data) : data;
  return typeof text === "string" ? text.slice(-2_000_000) : null;
}

/** Adds each failure's log, and whether the same check fails on the feature's base. */
export async function detailFailures(repository: Repository, failures: FailedCheck[], baseHead: string): Promise<void> {
  const { redactSecrets } = await import("../../proof/guard/secrets.ts");
  const { object } = await queryRepository(
    repository,
    `object(oid: ${literal(baseHead)}) { ... on Commit { ${CHECKS} } }`,
    z.object({ object: checksSchema.nullable() }),
  );
  const redAtBase = ciOf(object ?? undefined).failures.map(({ name }) => name);
  for (const [index, failure] of failures.entries()) {
    const log = failure.job !== null && index < MOST_LOGS ? await jobLog(repository, failure.job) : null;
    // Masked before it is cut, so that no half of a secret is left.
    failure.log = trimmedLog(await redactSecrets(log ?? failure.log));
    failure.summary = await redactSecrets(failure.summary);
    failure.isRedAtBase = redAtBase.includes(failure.name);
  }
}

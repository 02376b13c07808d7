import type { Evidence, Report, Review } from "../change/report.ts";
import { readBlobs } from "../system/git.ts";
import type { Finding } from "../text/finding.ts";
import { clip } from "../text/visible-text.ts";
import { textOf } from "./source/lines.ts";
import { blocker, checkOf, reportOf } from "./verdict.ts";

export type Exists = (place: Evidence) => boolean;

const MOST_OBJECTIONS = 10;

export function placesCitedIn(review: Review | null | undefined): Evidence[] {
  return [...(review?.criteria ?? []).flatMap(({ evidence }) => evidence), ...(review?.problems ?? [])];
}

/** Tells whether a place exists at the head. A reviewer is a model, and may cite what is not there. */
export async function existenceAt(repo: string, head: string, places: Evidence[]): Promise<Exists> {
  const paths = [...new Set(places.map(({ file }) => file))].filter((path) => !/^\.{0,2}\/|\p{Cc}/u.test(path));
  const blobs = await readBlobs(
    repo,
    paths.map((path) => `${head}:${path}`),
  );
  const lengths = new Map(
    paths.map((path, index) => [path, blobs[index] ? textOf(blobs[index]).trimEnd().split("\n").length : 0]),
  );
  return ({ file, line }) => line <= (lengths.get(file) ?? 0);
}

/** What the reviewer of a task can point to. `owed` are the criteria that have to be met once this task is done. */
export function objectionsIn(review: Review, owed: string[], exists: Exists): Finding[] {
  const unmet = review.criteria.flatMap(({ id, met, reason, evidence }) => {
    const place = evidence.find(exists);
    return !met && place && owed.includes(id) ? [{ ...place, note: `${id} is not met. ${reason}` }] : [];
  });
  return [...unmet, ...(review.problems ?? []).filter(exists)]
    .slice(0, MOST_OBJECTIONS)
    .map(({ file, line, note }) => ({
      ...blocker("review", `The reviewer found: ${clip(note, 1000)}`),
      file,
      line,
    }));
}

/** The report with its proof failed by these objections, if there are any. */
export async function withObjections({ checks }: Report, objections: Finding[]): Promise<Report> {
  const judged = checks.map(async (check) => {
    if (check.name !== "proof" || objections.length === 0) return check;
    const findings = [...check.findings, ...objections];
    return { ...check, ...(await checkOf("proof", { findings, commands: check.commands }, "")) };
  });
  return reportOf(await Promise.all(judged));
}

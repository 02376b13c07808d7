import { parseComment } from "../engine/commands/parse.ts";
import { PLAN_LABEL } from "../engine/labels.ts";
import { hasEnded } from "../engine/ledger.ts";
import { visibleText } from "../text/visible-text.ts";
import type { Repository } from "./client.ts";
import { readStored } from "./store.ts";

/** A command older than this is not acted on unless something else wakes its issue. */
const LOOK_BACK_MS = 3 * 24 * 3_600_000;
const MOST_COMMENT_PAGES = 3;

/** Issues with a recent command, such as a first `/brief` that came while nobody was listening. */
async function recentlyCommanded({ octokit, names }: Repository): Promise<number[]> {
  const since = new Date(Date.now() - LOOK_BACK_MS).toISOString().replace(/\.\d+/, "");
  const filter = { ...names, since, sort: "updated" as const, direction: "desc" as const, per_page: 100 };
  const issues: number[] = [];
  for (let page = 1; page <= MOST_COMMENT_PAGES; page++) {
    const { data } = await octokit.rest.issues.listCommentsForRepo({ ...filter, page });
    for (const { user, body = "", html_url } of data) {
      const number = /\/issues\/(\d+)#/.exec(html_url)?.[1];
      if (number && user?.type === "User" && parseComment(visibleText(body)).invocations.length > 0)
        issues.push(Number(number));
    }
    if (data.length < filter.per_page) break;
  }
  return issues;
}

/** Every issue on which an event may have been missed. */
export async function issuesToSweep(repository: Repository): Promise<number[]> {
  const { octokit, names } = repository;
  const [{ ledger }, labelled, commanded] = await Promise.all([
    readStored(repository, null),
    octokit.rest.issues.listForRepo({ ...names, labels: PLAN_LABEL, per_page: 100 }),
    recentlyCommanded(repository),
  ]);
  const unfinished = ledger.features.filter((entry) => !hasEnded(entry)).map(({ issue }) => issue);
  const toPlan = labelled.data.filter((issue) => !issue.pull_request).map(({ number }) => number);
  return [...new Set([...unfinished, ...toPlan, ...commanded])];
}

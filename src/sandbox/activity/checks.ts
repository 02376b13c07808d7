import { authorize, userCredential } from "../auth.ts";
import { found } from "../errors.ts";
import { isAncestor } from "../git/commits.ts";
import { fill } from "../json/accounts.ts";
import { checkRunJson } from "../json/checks.ts";
import { commitJson } from "../json/git.ts";
import type { CheckRun, CommitStatus, Credential, Payload } from "../records.ts";
import { ACTIONS_BOT, FULL_NAME, now, type World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { emit } from "./events.ts";

const MOST_STATUS_BRANCHES = 10;

export function addCheckRun(world: World, by: Credential, name: string, sha: string): CheckRun {
  const check: CheckRun = {
    id: world.nextId(),
    creator: by.account,
    name,
    sha,
    status: "queued",
    conclusion: null,
    externalId: "",
    detailsUrl: world.repoPage,
    startedAt: now(),
    completedAt: null,
    output: { title: null, summary: null, text: null },
    annotations: [],
    buttons: [],
  };
  world.checkRuns.push(check);
  return check;
}

export function announceCheck(
  world: World,
  by: Credential,
  check: CheckRun,
  action: string,
  fields: Payload = {},
): void {
  emit(world, by, "check_run", { action, check_run: checkRunJson(world, check), ...fields });
}

export function completeCheckRun(world: World, by: Credential, check: CheckRun, conclusion: string): void {
  Object.assign(check, { status: "completed", conclusion, completedAt: now() });
  announceCheck(world, by, check, "completed");
}

/** How long after its start a job's check run shows. One that ends sooner shows then, so that nothing has to wait. */
export const checkDelayMs = wrappable((): number => 10_000);

function hasAppeared(world: World, { id, status, startedAt }: CheckRun): boolean {
  if (status === "completed" || Date.now() - Date.parse(startedAt) >= checkDelayMs(world)) return true;
  return !world.runs.some(({ jobs }) => jobs.some((job) => job.id === id));
}

/** A newer check run hides an older one of the same app and name. */
export function latestCheckRuns(world: World, sha: string): CheckRun[] {
  const checks = world.checkRuns.filter((check) => check.sha === sha && hasAppeared(world, check));
  return [...new Map(checks.map((check) => [`${check.creator.id} ${check.name}`, check])).values()];
}

export function latestStatuses(world: World, sha: string): CommitStatus[] {
  const statuses = world.statuses.filter((status) => status.sha === sha);
  return [...new Map(statuses.map((status) => [status.context, status])).values()];
}

export function announceStatus(world: World, by: Credential, status: CommitStatus): void {
  const { id, sha, context, state, description, targetUrl } = status;
  const heads = world.git.refsUnder("refs/heads/").filter(([, head]) => isAncestor(world.git, sha, head));
  const branches = heads.slice(0, MOST_STATUS_BRANCHES).map(([ref, head]) => ({
    name: ref.slice("refs/heads/".length),
    commit: { sha: head, url: `${world.repoApi}/commits/${head}` },
    protected: false,
  }));
  const about = { id, sha, context, state, description, target_url: targetUrl, name: FULL_NAME };
  emit(world, by, "status", {
    ...about,
    branches,
    commit: commitJson(world, sha),
    ...fill("created_at updated_at", now()),
  });
}

export function pressCheckButton(world: World, id: number, login: string, identifier?: string): void {
  const check = found(
    world.checkRuns.find((candidate) => candidate.id === id),
    `There is no check run ${id}.`,
  );
  const by = userCredential(found(world.accounts.get(login.toLowerCase()), `There is no user ${login}.`));
  authorize(by, "contents:write");
  const shown = check.status === "completed" && check.buttons.some((button) => button.identifier === identifier);
  if (identifier !== undefined && !shown) throw new Error(`Check run ${id} shows no button "${identifier}".`);
  // The press goes to the app that made the check run, and Actions does nothing with it.
  if (check.creator === ACTIONS_BOT) return;
  if (identifier === undefined) announceCheck(world, by, check, "rerequested");
  else announceCheck(world, by, check, "requested_action", { requested_action: { identifier } });
}

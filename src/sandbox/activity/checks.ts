import { authorize, userCredential } from "../auth.ts";
import { found } from "../errors.ts";
import { checkRunJson } from "../json/checks.ts";
import type { CheckRun, CommitStatus, Credential, Payload } from "../records.ts";
import { ACTIONS_BOT, now, type World } from "../world.ts";
import { emit } from "./events.ts";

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

/** A newer check run hides an older one of the same app and name. */
export function latestCheckRuns(world: World, sha: string): CheckRun[] {
  const checks = world.checkRuns.filter((check) => check.sha === sha);
  return [...new Map(checks.map((check) => [`${check.creator.id} ${check.name}`, check])).values()];
}

export function latestStatuses(world: World, sha: string): CommitStatus[] {
  const statuses = world.statuses.filter((status) => status.sha === sha);
  return [...new Map(statuses.map((status) => [status.context, status])).values()];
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

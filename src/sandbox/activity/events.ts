import { repositoryJson, userJson } from "../json/accounts.ts";
import { issueJson } from "../json/issues.ts";
import { pullJson } from "../json/pulls.ts";
import { type Credential, type Issue, isPull, type Payload } from "../records.ts";
import { now, type World } from "../world.ts";

export function eventPayload(world: World, by: Credential, fields: Payload): Payload {
  return { ...fields, repository: repositoryJson(world), sender: userJson(world, by.account) };
}

export function emit(world: World, by: Credential, name: string, fields: Payload): void {
  const payload = eventPayload(world, by, fields);
  for (const listener of world.listeners) listener(name, payload, by);
}

/** Reports a change to an issue or a pull request, under the event name that fits it. */
export function announce(world: World, by: Credential, issue: Issue, action: string, fields: Payload = {}): void {
  issue.updatedAt = now();
  if (!isPull(issue)) emit(world, by, "issues", { action, issue: issueJson(world, issue), ...fields });
  else
    emit(world, by, "pull_request", { action, number: issue.number, pull_request: pullJson(world, issue), ...fields });
}

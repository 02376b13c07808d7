import { issueOfBranch } from "../../documents/paths.ts";
import { STATE_BRANCH } from "../../engine/names.ts";
import type { State } from "../../engine/state.ts";
import { parseState, statePath } from "../../host/stored.ts";
import { entryAt } from "../git/commits.ts";
import { readBlob } from "../git/trees.ts";
import { type Issue, isPull } from "../records.ts";
import type { World } from "../world.ts";

/** The user whom the page acts as. */
export const MAINTAINER = "maintainer";
/** A repository variable that only the page reads: `scripted`, or a sentence on who pays for the agent. */
export const AGENT_VARIABLE = "SANDBOX_AGENT";
export const SCRIPTED = "scripted";

export function isScripted(world: World): boolean {
  return world.vars[AGENT_VARIABLE] === SCRIPTED;
}

/** The issue that a pull request of the bot's belongs to. Any other thread stands for itself. */
export function featureIssueOf(world: World, thread: Issue): Issue {
  const number = isPull(thread) && issueOfBranch(thread.head.ref);
  return (number && world.issues[number - 1]) || thread;
}

export function stateOf(world: World, issue: Issue): State | null {
  const head = world.git.branch(STATE_BRANCH);
  const entry = head && entryAt(world.git, head, statePath(issue.number));
  if (!entry) return null;
  try {
    return parseState(issue.number, readBlob(world.git, entry.sha).toString());
  } catch {
    // The bot reports a damaged file on the issue, which must stay readable.
    return null;
  }
}

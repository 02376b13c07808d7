// Names by which things on GitHub are found again.

export const WORKFLOW_FILE = "briefwright.yml";
export const SWEEP_FILE = "briefwright-sweep.yml";
export const STATE_BRANCH = "briefwright/state";
/** While a branch has this name, git allows none of ours. */
export const BLOCKING_BRANCH = "briefwright";

export function runTitle(key: string): string {
  return `Briefwright ${key}`;
}

export function issueOfRun(title: string): number | null {
  const digits = /^Briefwright (\d{1,9})-[\w.-]+$/.exec(title)?.[1];
  return digits ? Number(digits) : null;
}

/** GitHub does not say which of the two holds a workflow's `run-name`. */
export function titleOfRun({ display_title, name }: { display_title?: string; name?: string | null }): string {
  return [display_title, name].find((title) => issueOfRun(title ?? "") !== null) ?? "";
}

export function checkId(issue: number, task: string | null): string {
  return `briefwright:${issue}:${task ?? ""}`;
}

export function readCheckId(id: string): { issue: number; task: string | null } | null {
  const match = /^briefwright:(\d{1,9}):(.*)$/.exec(id);
  return match ? { issue: Number(match[1]), task: match[2] || null } : null;
}

/** Starts every comment and issue that we write. */
export function marker(effectId: string): string {
  return `<!-- briefwright:${effectId} -->`;
}

export function isMarked(body: string): boolean {
  return body.startsWith("<!-- briefwright:");
}

export function idInMarker(body: string): string | null {
  return /^<!-- briefwright:(\S+) -->/.exec(body)?.[1] ?? null;
}

/** The same on every import, so that an item is filed once. */
export function backlogItemId(key: string): string {
  return `backlog-${key}`;
}

/** Ends the message of every commit that an effect makes. */
export function trailer(effectId: string): string {
  return `Briefwright-Effect: ${effectId}`;
}

/** The id under which `/brief answer` confirms a broken contract. */
export const BREAK_QUESTION = "C1";

/** Ends the key of a run that has nothing for the work job to do, which the workflow then skips. */
export const VERIFY_ONLY = "-verify";

import type { Credential } from "./records.ts";
import type { Incoming, Route } from "./rest/route.ts";
import type { World } from "./world.ts";

const HOUR_MS = 3_600_000;
const PUSHES_PER_MINUTE = 6;
const MOVES_REF = /createCommitOnBranch|\/(git\/refs|contents|merges?$)/;

/** Counts a request against the hourly quota of its kind of token. People's tokens are not limited. */
export function spendQuota(
  world: World,
  by: Credential,
  resource: "core" | "graphql",
): { exceeded: boolean; headers: Record<string, string> } {
  if (by.kind === "user") return { exceeded: false, headers: {} };
  const limit = by.kind === "job" ? world.settings.jobRequestsPerHour : world.settings.appRequestsPerHour;
  const key = `${by.kind} ${resource}`;
  const known = world.quotas.get(key);
  const quota = known && known.resetAt > Date.now() ? known : { used: 0, resetAt: Date.now() + HOUR_MS };
  world.quotas.set(key, quota);
  const exceeded = quota.used >= limit;
  if (!exceeded) quota.used++;
  const headers = {
    "x-ratelimit-limit": String(limit),
    "x-ratelimit-used": String(quota.used),
    "x-ratelimit-remaining": String(Math.max(0, limit - quota.used)),
    "x-ratelimit-reset": String(Math.ceil(quota.resetAt / 1000)),
    "x-ratelimit-resource": resource,
  };
  return { exceeded, headers };
}

/** Counts a write against the secondary limit. False when it is over. */
function spendContentWrite(world: World, by: Credential, isGitWrite: boolean): boolean {
  const { contentWritesPerMinute, gitWritesCountAsContent } = world.settings;
  if (by.kind === "user" || (isGitWrite && !gitWritesCountAsContent)) return true;
  const recent = (world.contentWrites.get(by.kind) ?? []).filter((time) => Date.now() - time < 60_000);
  if (recent.length >= contentWritesPerMinute) return false;
  world.contentWrites.set(by.kind, [...recent, Date.now()]);
  return true;
}

/** How many seconds a request that moves a ref has to wait. */
function pushWaitSeconds({ settings, pushTimes }: World, by: Credential): number {
  const sixthLast = pushTimes.at(-PUSHES_PER_MINUTE);
  if (by.kind === "user" || !settings.refUpdatesCountAsPushes || sixthLast === undefined) return 0;
  return Math.max(0, Math.ceil((sixthLast + 60_000 - Date.now()) / 1000));
}

export function countPush(world: World): void {
  world.pushTimes = [...world.pushTimes, Date.now()].slice(-PUSHES_PER_MINUTE);
}

/** Counts a request against the secondary limits, and gives how long it has to wait. */
export function secondaryWaitSeconds({ method, path }: Route, { world, by, body }: Incoming): number {
  const query = path === "/graphql" ? JSON.stringify(body) : undefined;
  if (query === undefined ? method === "GET" : !/^\W*query\W*mutation/.test(query)) return 0;
  const pushWait = MOVES_REF.test(query ?? path) ? pushWaitSeconds(world, by) : 0;
  return pushWait || (spendContentWrite(world, by, query !== undefined || path.includes("/git/")) ? 0 : 60);
}

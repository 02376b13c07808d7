import type { Credential } from "./records.ts";
import type { World } from "./world.ts";
import { wrappable } from "./wrappable.ts";

const HOUR_MS = 3_600_000;

/** The GITHUB_TOKENs of all jobs share one quota. */
export const hourlyLimit = wrappable((_world, by: Credential): number => (by.kind === "job" ? 1000 : 5000));

/** Counts a request against the hourly quota of its kind of token. People's tokens are not limited. */
export function spendQuota(
  world: World,
  by: Credential,
  resource: "core" | "graphql",
): { exceeded: boolean; headers: Record<string, string> } {
  if (by.kind === "user") return { exceeded: false, headers: {} };
  const limit = hourlyLimit(world, by);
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

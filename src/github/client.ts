import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { Octokit } from "@octokit/rest";
import { hiddenFailure, rateLimitWaitMs, statusOf } from "./errors.ts";

/** Later versions drop fields that we read. */
const API_VERSION = "2022-11-28";
const MOST_TRIES = 4;
const REQUEST_TIMEOUT_MS = 60_000;
/** After a longer one the next event or sweep takes the work up instead. */
const LONGEST_WAIT_MS = 65_000;

export interface Repository {
  octokit: Octokit;
  /** Spread into a request. */
  names: { owner: string; repo: string };
}

/** `refresh` is set after GitHub has rejected the token that was given before. */
export type TokenSource = (refresh: boolean) => Promise<string>;

const writeGuard = new AsyncLocalStorage<(() => Promise<void>) | null>();

/** Awaits `guard` just before each write that `work` sends, however long it has waited. A rejection stops the write. */
export function guardingWrites<T>(guard: () => Promise<void>, work: () => Promise<T>): Promise<T> {
  return writeGuard.run(() => writeGuard.run(null, guard), work);
}

function isRead(options: { method: string; query?: unknown }): boolean {
  return (
    options.method === "GET" || (typeof options.query === "string" && options.query.trimStart().startsWith("query"))
  );
}

/**
 * A client for one token or installation. It waits out that installation's rate limits and nobody else's. It repeats a
 * request only when that is safe: a write that got a 5xx may have taken effect, so its caller has to look first.
 */
export function createClient(baseUrl: string, token: TokenSource): Octokit {
  const silent = (): void => undefined;
  const octokit = new Octokit({
    baseUrl,
    userAgent: "briefwright",
    log: { debug: silent, info: silent, warn: silent, error: silent },
  });
  let limitedUntil = 0;
  octokit.hook.wrap("request", async (request, options) => {
    let wasRejected = false;
    for (let tries = 1; ; tries++) {
      const waitMs = limitedUntil - Date.now();
      if (waitMs > LONGEST_WAIT_MS)
        throw new Error(`GitHub's rate limit holds until ${new Date(limitedUntil).toISOString()}.`);
      if (waitMs > 0) await sleep(waitMs);
      if (!isRead(options)) await writeGuard.getStore()?.();
      try {
        options.headers.authorization = `token ${await token(wasRejected)}`;
        options.headers["x-github-api-version"] = API_VERSION;
        options.request = { ...options.request, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) };
        const response = await request(options);
        const failure = hiddenFailure(response, options.url.endsWith("/graphql"));
        if (failure) throw failure;
        return response;
      } catch (error) {
        const status = statusOf(error) ?? 500;
        const limitMs = rateLimitWaitMs(error, Date.now());
        const isNewlyRejected: boolean = status === 401 && !wasRejected;
        if (limitMs !== null) limitedUntil = Date.now() + limitMs;
        if (tries === MOST_TRIES || !(limitMs !== null || isNewlyRejected || (status >= 500 && isRead(options))))
          throw error;
        wasRejected = isNewlyRejected;
        if (status >= 500) await sleep(200 * 2 ** tries);
      }
    }
  });
  return octokit;
}

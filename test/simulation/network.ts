import { AsyncLocalStorage } from "node:async_hooks";
import { authenticate } from "../../src/sandbox/auth.ts";
import type { Reply } from "../../src/sandbox/rest/route.ts";
import { ROUTES } from "../../src/sandbox/rest/table.ts";
import { callRoute } from "../../src/sandbox/server.ts";
import type { World } from "../../src/sandbox/world.ts";
import type { Settings } from "../support/github/settings.ts";
import { breakReads } from "./broken-reads.ts";
import type { Faults } from "./faults.ts";
import type { Luck } from "./luck.ts";

/** A process that talks to GitHub. Once it has crashed, no request of its own ever returns. */
export interface Process {
  isDead: boolean;
  crash: () => void;
}

const LONGEST_LAG_MS = 2000;
/** What a request starts on GitHub must not inherit the async context of its sender. */
const acrossTheWire = AsyncLocalStorage.snapshot();
const forever = () => new Promise<never>(() => {});

/** The world as it is now, kept for reads that lag. Git objects never change, so only the refs are copied. */
function frozen(world: World): World {
  const git = Object.assign(Object.create(world.git), { refTargets: new Map(world.git.refs) });
  const issues = world.issues.map((issue: any) => ({
    ...issue,
    ...Object.fromEntries(["labels", "labelEvents"].map((key) => [key, [...issue[key]]])),
    ...(issue.head && { head: { ...issue.head }, base: { ...issue.base } }),
    comments: issue.comments.map((comment) => ({ ...comment })),
  }));
  const runs = world.runs.map((run) => ({ ...run, jobs: run.jobs.map((job) => ({ ...job })) }));
  return Object.assign(Object.create(world), { git, issues, runs, checkRuns: [...world.checkRuns] });
}

const failure = (status, message, headers = {}): Reply => ({ status, body: { message }, headers });

/** Most of a run's 13 kB, and lists of a hundred runs would be most of a simulation's time. */
const RUN_BALLAST = /^(repository|head_repository|head_commit|actor|triggering_actor)$|_url$/;

function withoutBallast(body: any) {
  const runs = body?.workflow_runs;
  if (!runs?.length) return body;
  const kept = Object.keys(runs[0]).filter((name) => !RUN_BALLAST.test(name));
  return { ...body, workflow_runs: runs.map((run) => Object.fromEntries(kept.map((name) => [name, run[name]]))) };
}

/** The part of a `Response` that Octokit reads. A real one sends its text through a stream. */
function responseOf(url: string, { status, headers, body }: Reply) {
  const text = JSON.stringify(withoutBallast(body));
  const all = new Map(Object.entries({ "content-type": "application/json", ...headers }));
  return { url, status, statusText: "", headers: all, text: async () => text } as unknown as Response;
}

/** Takes the place of `fetch`: requests reach the sandbox's own routes with no socket, in virtual time. */
export function networkOf(world: World, settings: Settings, luck: Luck, faults: Faults) {
  const processes = new Map<string, Process>();
  const brokenReads = breakReads(world, settings, luck, faults);
  let lag: { world: World; until: number } | null = null;
  let limit: { until: number; reply: Reply } | null = null;

  function mayLag() {
    if ((!lag || lag.until <= Date.now()) && faults.strikes("stale reads"))
      lag = { world: frozen(world), until: Date.now() + luck.between(100, LONGEST_LAG_MS) };
  }

  function answer(token: string, method: string, address: string, body: any): Reply {
    const url = new URL(address);
    const isWrite = url.pathname.endsWith("/graphql") ? body.query.startsWith("mutation") : method !== "GET";
    const by = authenticate(world, `token ${token}`);
    if (!by) return failure(401, "Bad credentials");
    if (isWrite) mayLag();
    const isBehind = !isWrite && lag && lag.until > Date.now() && luck.chance(0.7);
    const path = url.pathname.slice("/api".length);
    const route = ROUTES.find((candidate) => candidate.method === method && candidate.pattern.test(path))!;
    return callRoute(route, { world: isBehind ? lag!.world : world, by, url, body, accept: "" });
  }

  function rateLimit(): Reply | null {
    if (faults.strikes("primary rate limit")) {
      const until = Date.now() + luck.between(1, 40) * 60_000;
      const headers = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": String(Math.ceil(until / 1000)) };
      limit = { until, reply: failure(403, "API rate limit exceeded", headers) };
    }
    if (limit && limit.until > Date.now()) return limit.reply;
    return faults.strikes("secondary rate limit")
      ? failure(403, "Secondary rate limit", { "retry-after": "30" })
      : null;
  }

  async function exchange(token: string, method: string, address: string, body: any): Promise<Reply> {
    const sender = processes.get(token)!;
    const isWrite = address.endsWith("/graphql") ? body.query.startsWith("mutation") : method !== "GET";
    await luck.pause(10, 150);
    if (!sender.isDead && isWrite && faults.strikes("crash before a write")) sender.crash();
    if (sender.isDead) return forever();
    if (world.tokens.get(token)?.kind === "installation" && faults.strikes("expired token")) world.tokens.delete(token);
    const refused = rateLimit() ?? (faults.strikes("5xx before a request") && failure(503, "Unavailable"));
    if (refused) return refused;
    brokenReads.before(address);
    const reply = acrossTheWire(answer, token, method, address, body);
    if (isWrite && faults.strikes("crash after a write")) sender.crash();
    await luck.pause(10, 150);
    if (sender.isDead) return forever();
    if (faults.strikes("lost connection")) throw new TypeError("fetch failed");
    return isWrite && faults.strikes("5xx after a write") ? failure(502, "Bad Gateway") : reply;
  }

  async function fetch(address: string, { method, headers, body }: any): Promise<Response> {
    if (!address.startsWith(world.apiUrl)) throw new Error(`The simulation has no ${address}.`);
    const reply = await exchange(
      headers.authorization.split(" ")[1],
      method,
      address,
      body ? JSON.parse(body) : undefined,
    );
    const download = reply.headers?.location && world.downloads.get(new URL(reply.headers.location).pathname);
    return download ? brokenReads.download(download) : responseOf(address, reply);
  }

  return { fetch, answer, mayLag, register: (token: string, owner: Process) => processes.set(token, owner) };
}

export type Network = ReturnType<typeof networkOf>;

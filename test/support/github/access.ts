import { authorize, installationCredential, type Need } from "../../../src/sandbox/auth.ts";
import { ApiError } from "../../../src/sandbox/errors.ts";
import { withEtag } from "../../../src/sandbox/etags.ts";
import { hourlyLimit } from "../../../src/sandbox/rate-limit.ts";
import type { Call, Route } from "../../../src/sandbox/rest/route.ts";
import { handleRoute } from "../../../src/sandbox/rest/route.ts";
import { ROUTES } from "../../../src/sandbox/rest/table.ts";
import type { World } from "../../../src/sandbox/world.ts";
import { withFields, wrapRoutes } from "./routes.ts";
import type { Settings } from "./settings.ts";

const MINUTE_MS = 60_000;
const PUSHES_PER_MINUTE = 6;
const MOVES_REF = /createCommitOnBranch|\/(git\/refs|contents|merges?$)/;

export function varyLimits(world: World, settings: Settings) {
  const pushTimes: number[] = [];
  const writeTimes = new Map<string, number[]>();
  world.listeners.push((event) => event === "push" && pushTimes.push(Date.now()));

  function pushWaitSeconds() {
    const sixthLast = pushTimes.at(-PUSHES_PER_MINUTE);
    if (!settings.refUpdatesCountAsPushes || sixthLast === undefined) return 0;
    return Math.max(0, Math.ceil((sixthLast + MINUTE_MS - Date.now()) / 1000));
  }

  /** Counts the write, unless it has to wait. */
  function writeWaitSeconds(kindOfToken: string) {
    const recent = (writeTimes.get(kindOfToken) ?? []).filter((time) => Date.now() - time < MINUTE_MS);
    if (recent.length >= settings.contentWritesPerMinute) return 60;
    writeTimes.set(kindOfToken, [...recent, Date.now()]);
    return 0;
  }

  function waitSeconds({ method, path }: Route, { by, body }: Call) {
    const query = path === "/graphql" ? JSON.stringify(body) : undefined;
    const isWrite = query === undefined ? method !== "GET" : /^\W*query\W*mutation/.test(query);
    if (!isWrite || by.kind === "user") return 0;
    const forPush = MOVES_REF.test(query ?? path) ? pushWaitSeconds() : 0;
    if (forPush > 0) return forPush;
    const isGitWrite = query !== undefined || path.includes("/git/");
    return isGitWrite && !settings.gitWritesCountAsContent ? 0 : writeWaitSeconds(by.kind);
  }

  handleRoute.wrap(world, (usual, seen, route, call) => {
    const seconds = waitSeconds(route, call);
    if (seconds === 0) return usual(seen, route, call);
    const body = { message: "You have exceeded a secondary rate limit.", documentation_url: world.url, status: "403" };
    return { status: 403, body, headers: { "retry-after": String(seconds) } };
  });

  hourlyLimit.wrap(world, (usual, _, by) => {
    const chosen = by.kind === "job" ? settings.jobRequestsPerHour : settings.appRequestsPerHour;
    return chosen ?? usual(world, by);
  });
}

export function varyPermissions(world: World, settings: Settings) {
  installationCredential.wrap(world, (usual, _, permissions) => {
    const credential = usual(world, permissions);
    const lifetime = settings.tokenLifetimeMs;
    return lifetime === undefined ? credential : { ...credential, expiresAt: Date.now() + lifetime };
  });

  handleRoute.wrap(world, (usual, seen, route, call) => {
    const [scopes = "", level] = route.need.split(":");
    if (scopes.includes("|") && !settings.eitherScopeIsEnough)
      for (const scope of scopes.split("|")) authorize(call.by, `${scope}:${level}` as Need, route.role);
    return usual(seen, route, call);
  });

  wrapRoutes(world, {
    "GET ~/collaborators/{username}/permission"(_, usual) {
      const reply = usual();
      const isStranger = (reply.body as any).permission === "none";
      return isStranger && settings.strangersCanRead ? withFields(reply, { permission: "read" }) : reply;
    },
  });
}

export function varyEtags(world: World, settings: Settings) {
  withEtag.wrap(world, (usual, seen, reply, call) => {
    if (!settings.etagsChangeWithToken) return usual(seen, reply, call);
    const { account, job, expiresAt } = call.by;
    const tagged = usual(seen, { ...reply, body: [account.id, job, expiresAt, reply.body] }, call);
    return tagged.status === 304 ? tagged : { ...tagged, body: reply.body };
  });

  wrapRoutes(world, {
    "PATCH ~/issues/comments/{comment_id}"(call, usual) {
      const expected = call.headers?.["if-match"];
      if (!expected || settings.commentEditsAreUnguarded) return usual();
      const read = ROUTES.find(
        ({ method, path }) => method === "GET" && path.endsWith("/issues/comments/{comment_id}"),
      )!;
      if (withEtag(world, read.handle(call), call).headers!.etag === expected) return usual();
      throw new ApiError(412, "Precondition Failed");
    },
  });
}

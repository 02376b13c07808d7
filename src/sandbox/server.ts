import type { IncomingMessage, ServerResponse } from "node:http";
import { unescape } from "node:querystring";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { messageOf } from "../system/errors.ts";
import { authenticate, authorize, type Need } from "./auth.ts";
import { ApiError, found } from "./errors.ts";
import { withEtag } from "./etags.ts";
import { serveGit } from "./git/smart-http.ts";
import { servePage } from "./page/serve.ts";
import { secondaryWaitSeconds, spendQuota } from "./rate-limit.ts";
import type { Credential, LoggedRequest } from "./records.ts";
import type { Incoming, Reply, Route } from "./rest/route.ts";
import { ROUTES } from "./rest/table.ts";
import { crossSiteReason } from "./same-site.ts";
import { FULL_NAME, type World } from "./world.ts";

const GIT_PATH = new RegExp(`^/${FULL_NAME}(\\.git)?/(info/refs|git-upload-pack|git-receive-pack)$`);
const NOT_JSON = "(not JSON)";

function refusal(world: World, error: unknown): Reply {
  // Anything else is a fault in the sandbox itself, which `idle` reports.
  if (!(error instanceof ApiError)) world.track(Promise.reject(error));
  const { status, errors } = error instanceof ApiError ? error : { status: 500, errors: undefined };
  return { status, body: { message: messageOf(error), errors, documentation_url: world.url, status: String(status) } };
}

function send(response: ServerResponse, { status, body, headers }: Reply): void {
  const raw = body instanceof Uint8Array;
  const type = raw ? "application/vnd.github.raw; charset=utf-8" : "application/json; charset=utf-8";
  response.writeHead(status, { ...(body !== undefined && { "content-type": type }), ...headers });
  response.end(raw ? body : JSON.stringify(body));
}

/** GitHub reads a body as JSON whatever its content type says. */
function readJson(bytes: Buffer): unknown {
  try {
    return bytes.length === 0 ? undefined : JSON.parse(bytes.toString());
  } catch {
    return NOT_JSON;
  }
}

function authorizeRoute({ need, role }: Route, { world, by }: Incoming): void {
  const [scopes = "", level] = need.split(":");
  const needsEach = scopes.includes("|") && !world.settings.eitherScopeIsEnough;
  for (const each of needsEach ? scopes.split("|").map((scope) => `${scope}:${level}` as Need) : [need])
    authorize(by, each, role);
}

export function callRoute(route: Route, call: Incoming): Reply {
  const { world, by, url } = call;
  const graphql = route.path === "/graphql";
  const { exceeded, headers } = spendQuota(world, by, graphql ? "graphql" : "core");
  try {
    const message = "API rate limit exceeded for installation.";
    if (exceeded && graphql) return { status: 200, headers, body: { errors: [{ type: "RATE_LIMITED", message }] } };
    if (exceeded) throw new ApiError(403, message);
    const waitSeconds = secondaryWaitSeconds(route, call);
    if (waitSeconds > 0) {
      const refused = refusal(world, new ApiError(403, "You have exceeded a secondary rate limit."));
      return { ...refused, headers: { "retry-after": String(waitSeconds) } };
    }
    const params = route.pattern.exec(url.pathname.slice("/api".length))?.groups ?? {};
    if (params.owner && `${params.owner}/${params.repo}` !== FULL_NAME) throw new ApiError(404, "Not Found");
    authorizeRoute(route, call);
    if (call.body === NOT_JSON) throw new ApiError(400, "Problems parsing JSON");
    const param = (name: string): string => unescape(params[name] ?? "");
    const reply = route.handle({ ...call, param, query: Object.fromEntries(url.searchParams) });
    return { ...reply, headers: { ...headers, ...reply.headers } };
  } catch (error) {
    return { ...refusal(world, error), headers };
  }
}

function logRequest(
  world: World,
  by: Credential | undefined,
  what: Pick<LoggedRequest, "method" | "path" | "route" | "body">,
): LoggedRequest {
  const entry = { ...what, actor: by?.account.login ?? null, token: by?.kind ?? null, job: by?.job, status: 0 };
  world.requests.push(entry);
  return entry;
}

export async function serve(world: World, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const crossSite = crossSiteReason(request.headers);
  if (crossSite) return send(response, refusal(world, new ApiError(403, crossSite)));
  const url = new URL(world.url + request.url);
  const received = await buffer(request).catch(() => undefined);
  if (!received) return;
  const download = world.downloads.get(url.pathname);
  if (download) return send(response, { status: 200, body: download, headers: { "content-type": "application/zip" } });
  const isGit = GIT_PATH.test(url.pathname);
  if (!isGit && !url.pathname.startsWith("/api/"))
    return send(response, await servePage(world, request, url.pathname, received));

  const method = request.method ?? "GET";
  const path = isGit ? url.pathname : url.pathname.slice("/api".length);
  const route = ROUTES.find((candidate) => candidate.method === method && candidate.pattern.test(path));
  const by = authenticate(world, request.headers.authorization);
  const body = isGit ? undefined : readJson(received);
  const entry = logRequest(world, by, {
    method,
    path: path + url.search,
    route: isGit ? "git" : (route?.path ?? null),
    body,
  });

  const fault = await world.intercepted({ kind: "request", ...entry });
  entry.intercepted = fault !== undefined;
  if (fault === "drop") return void response.destroy();
  let reply: Reply = { status: 200 };
  try {
    if (!by) throw new ApiError(401, request.headers.authorization ? "Bad credentials" : "Requires authentication");
    if (isGit && !fault) {
      const bytes = request.headers["content-encoding"] === "gzip" ? gunzipSync(received) : received;
      await serveGit(world, by, { request, response, url, body: bytes });
    } else if (!isGit && (!fault || fault.when === "after")) {
      const { accept = "", "if-match": ifMatch, "if-none-match": ifNoneMatch } = request.headers;
      const call = { world, by, url, body, accept, conditions: { ifMatch, ifNoneMatch } };
      reply = callRoute(found(route), call);
      if (method === "GET" && reply.status === 200 && !(reply.body instanceof Uint8Array))
        reply = withEtag(reply, call);
    }
  } catch (error) {
    reply = { ...refusal(world, error), headers: isGit ? { "www-authenticate": 'Basic realm="GitHub"' } : {} };
  }
  if (fault)
    reply = { ...refusal(world, new ApiError(fault.status, fault.message ?? "Server Error")), headers: fault.headers };
  Object.assign(entry, { status: reply.status, reply: reply.body });
  if (!response.headersSent) send(response, reply);
}

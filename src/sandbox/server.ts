import type { IncomingMessage, ServerResponse } from "node:http";
import { unescape } from "node:querystring";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { messageOf } from "../system/errors.ts";
import { authenticate, authorize } from "./auth.ts";
import { ApiError, found } from "./errors.ts";
import { withEtag } from "./etags.ts";
import { serveLfs } from "./git/lfs.ts";
import { serveGit } from "./git/smart-http.ts";
import { servePage } from "./page/serve.ts";
import { spendQuota } from "./rate-limit.ts";
import type { Credential, LoggedRequest } from "./records.ts";
import { handleRoute, type Incoming, type Reply, type Route } from "./rest/route.ts";
import { ROUTES } from "./rest/table.ts";
import { crossSiteReason } from "./same-site.ts";
import { FULL_NAME, type World } from "./world.ts";
import { wrappable } from "./wrappable.ts";

const GIT_PATH = new RegExp(
  `^/${FULL_NAME}(\\.git)?/(info/refs|info/lfs/objects/(batch|[0-9a-f]{64})|git-upload-pack|git-receive-pack)$`,
);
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

export const sendDownload = wrappable(
  (_world, response: ServerResponse, { type, bytes }: { type: string; bytes: Uint8Array }): void =>
    send(response, { status: 200, body: bytes, headers: { "content-type": type } }),
);

/** GitHub reads a body as JSON whatever its content type says. */
function readJson(bytes: Buffer): unknown {
  try {
    return bytes.length === 0 ? undefined : JSON.parse(bytes.toString());
  } catch {
    return NOT_JSON;
  }
}

export function callRoute(route: Route, call: Incoming): Reply {
  const { world, by, url } = call;
  const graphql = route.path === "/graphql";
  const { exceeded, headers } = spendQuota(world, by, graphql ? "graphql" : "core");
  try {
    const message = "API rate limit exceeded for installation.";
    if (exceeded && graphql) return { status: 200, headers, body: { errors: [{ type: "RATE_LIMITED", message }] } };
    if (exceeded) throw new ApiError(403, message);
    const params = route.pattern.exec(url.pathname.slice("/api".length))?.groups ?? {};
    if (params.owner && `${params.owner}/${params.repo}` !== FULL_NAME) throw new ApiError(404, "Not Found");
    authorize(by, route.need, route.role);
    if (call.body === NOT_JSON) throw new ApiError(400, "Problems parsing JSON");
    const param = (name: string): string => unescape(params[name] ?? "");
    const reply = handleRoute(world, route, { ...call, param, query: Object.fromEntries(url.searchParams) });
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

interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  url: URL;
  received: Buffer;
  by: Credential | undefined;
  route: Route | undefined;
}

/** Git's answers are streamed to the response, so for them the reply is only what is logged. */
export const answer = wrappable(async (world, entry: LoggedRequest, exchange: Exchange): Promise<Reply> => {
  const { request, response, url, received, by, route } = exchange;
  const { headers } = request;
  const isGit = entry.route === "git";
  try {
    if (!by) throw new ApiError(401, headers.authorization ? "Bad credentials" : "Requires authentication");
    if (isGit) {
      const body = headers["content-encoding"] === "gzip" ? gunzipSync(received) : received;
      const exchange = { request, response, url, body };
      if (url.pathname.includes("/info/lfs/")) serveLfs(world, by, exchange);
      else await serveGit(world, by, exchange);
      return { status: 200 };
    }
    const call = { world, by, url, body: entry.body, accept: headers.accept ?? "", headers };
    const reply = callRoute(found(route), call);
    const isJsonRead = entry.method === "GET" && reply.status === 200 && !(reply.body instanceof Uint8Array);
    return isJsonRead ? withEtag(world, reply, call) : reply;
  } catch (error) {
    return { ...refusal(world, error), headers: isGit ? { "www-authenticate": 'Basic realm="GitHub"' } : {} };
  }
});

export async function serve(world: World, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const crossSite = crossSiteReason(request.headers);
  if (crossSite) return send(response, refusal(world, new ApiError(403, crossSite)));
  const url = new URL(world.url + request.url);
  const received = await buffer(request).catch(() => undefined);
  if (!received) return;
  const download = world.downloads.get(url.pathname);
  if (download) return sendDownload(world, response, download);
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

  const reply = await answer(world, entry, { request, response, url, received, by, route });
  Object.assign(entry, { status: reply.status, reply: reply.body });
  if (!response.headersSent && !response.destroyed) send(response, reply);
}

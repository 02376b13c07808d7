import { createHash } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { messageOf } from "../../system/errors.ts";
import { ApiError } from "../errors.ts";
import type { Reply } from "../rest/route.ts";
import type { World } from "../world.ts";
import { act } from "./acts.ts";
// oxlint-disable-next-line import/default -- `?raw` imports the text, not the module.
import script from "./assets/client.js?raw";
import icon from "./assets/icon.svg?raw";
import style from "./assets/style.css?raw";
import { html } from "./html.ts";
import { homePath, pageAt } from "./routes.ts";
import { frame } from "./views/frame.ts";

const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "cache-control": "no-cache",
};

const ASSETS = new Map<string, [type: string, text: string]>([
  ["/client.js", ["text/javascript", script]],
  ["/style.css", ["text/css", style]],
  ["/icon.svg", ["image/svg+xml", icon]],
]);

function textReply(status: number, type: string, text: string): Reply {
  const etag = `"${createHash("sha256").update(text).digest("base64url")}"`;
  return { status, body: Buffer.from(text), headers: { ...HEADERS, etag, "content-type": `${type}; charset=utf-8` } };
}

function redirect(location: string): Reply {
  return { status: 303, headers: { ...HEADERS, location } };
}

async function answer(world: World, { method, headers }: IncomingMessage, path: string, body: Buffer): Promise<Reply> {
  if (method === "POST") {
    // A form carries no token, so its Origin, which the server has checked, is all that vouches for it.
    if (!headers.origin) throw new ApiError(403, "Forms are for the page. Programs use the API, with the token.");
    return redirect(await act(world, path, body));
  }
  if (method !== "GET" && method !== "HEAD") throw new ApiError(404, "The sandbox has no such page.");
  if (path === "/") return redirect(homePath(world));
  const [type, text] = ASSETS.get(path) ?? ["text/html", frame(world, pageAt(world, path))];
  const reply = textReply(200, type, text);
  return headers["if-none-match"] === reply.headers?.etag ? { status: 304, headers: reply.headers } : reply;
}

/** Answers whatever is neither the API nor git. */
export function servePage(world: World, request: IncomingMessage, path: string, body: Buffer): Promise<Reply> {
  return answer(world, request, path, body).catch((error: unknown) => {
    const status = error instanceof ApiError ? error.status : 500;
    const main = html`<h1>${status === 404 ? "Not found" : "That did not work"}</h1><p id="problem">${messageOf(error)}</p>`;
    return textReply(status, "text/html", frame(world, { title: messageOf(error), main }));
  });
}

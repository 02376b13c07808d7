import type { IncomingHttpHeaders } from "node:http";

// Any port, so that a tunnel or a container may forward another one.
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

/**
 * Why a request is refused, if it is. Every web page in the user's browser can send requests to loopback: its Origin
 * gives it away, and so does the Host of a page that has pointed its own name at 127.0.0.1.
 */
export function crossSiteReason(headers: IncomingHttpHeaders): string | null {
  const { host = "", origin, "sec-fetch-site": site = "none" } = headers;
  if (!LOOPBACK_HOST.test(host)) return "The sandbox answers only as 127.0.0.1 or localhost.";
  const isForeign = (origin !== undefined && origin !== `http://${host}`) || !["none", "same-origin"].includes(site);
  return isForeign ? "The sandbox takes no requests from other sites. Paste its address into the address bar." : null;
}

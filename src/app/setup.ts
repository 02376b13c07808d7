import { randomUUID } from "node:crypto";
import { appendFileSync } from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import * as z from "zod";
import type { Environment } from "../system/environment.ts";
import { messageOf } from "../system/errors.ts";
import { UsageError } from "../system/exit.ts";
import { isPublicAddress, manifestFor, registrationPage } from "./registration.ts";
import { apiUrlOf, readVariables } from "./settings.ts";

const RETURN_PATH = "/probot/setup";
const appSchema = z.object({
  id: z.number(),
  pem: z.string(),
  webhook_secret: z.string().nullish(),
  html_url: z.url(),
});

const escaped = (text: string): string => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** The address at which the browser sees this server, which may be a proxy's. */
function ownAddress({ headers }: IncomingMessage): string {
  const first = (value: string | string[] | undefined): string =>
    String(value ?? "")
      .split(",")[0]
      ?.trim() ?? "";
  return `${first(headers["x-forwarded-proto"]) || "http"}://${first(headers["x-forwarded-host"] ?? headers.host)}`;
}

function registrationForm(env: Environment, address: string, state: string): string {
  const wanted = env.WEBHOOK_URL || env.WEBHOOK_PROXY_URL || `${address}/`;
  // An Enterprise Server may well reach a private network.
  const webhookUrl = isPublicAddress(wanted) || (env.GHE_HOST && env.WEBHOOK_URL) ? wanted : null;
  const manifest = JSON.stringify(manifestFor(webhookUrl, address + RETURN_PATH));
  const owner = env.GH_ORG
    ? `The app will belong to ${escaped(env.GH_ORG)}.`
    : "The app will be your own, and cannot be installed on an organisation. For that, restart with GH_ORG set to its name.";
  const events = webhookUrl
    ? `GitHub will send events to ${escaped(webhookUrl)}.`
    : "GitHub cannot reach this address, so the app's webhook will be off. Restart with WEBHOOK_URL set to the server's public address, or turn the webhook on later in the app's settings.";
  return `<p>${owner}</p><p>${events}</p>
    <form method="post" action="${escaped(registrationPage(env, env.GH_ORG))}?state=${state}">
      <input type="hidden" name="manifest" value="${escaped(manifest)}"><button>Register the app on GitHub</button>
    </form>`;
}

async function saveCredentials(apiUrl: string, code: string): Promise<string> {
  const address = `${apiUrl}/app-manifests/${encodeURIComponent(code)}/conversions`;
  const response = await fetch(address, { method: "POST", signal: AbortSignal.timeout(60_000) });
  if (!response.ok)
    throw new Error(`GitHub answered ${response.status}. Its code is good once, for an hour: register again.`);
  const app = appSchema.parse(await response.json());
  const lines = [
    `APP_ID=${app.id}`,
    `PRIVATE_KEY="${app.pem}"`,
    `WEBHOOK_SECRET=${app.webhook_secret ?? randomUUID()}`,
  ];
  appendFileSync(".env", `\n${lines.join("\n")}\n`, { mode: 0o600 });
  const secret = app.webhook_secret ? "" : " When you turn the webhook on, give it the WEBHOOK_SECRET from that file.";
  return `<p>The app's credentials are saved in .env.${secret}</p>
    <p><a href="${escaped(app.html_url)}/installations/new">Install the app</a>, and restart this server.</p>`;
}

/** GitHub's manifest flow, which registers an app from app.yml and saves its credentials to `.env`. Gives the page's address. */
export async function offerSetup(env: Environment): Promise<string> {
  const variables = readVariables(env);
  if (variables.NODE_ENV === "production")
    throw new UsageError(
      "APP_ID and PRIVATE_KEY are not set. The page that registers an app is not served in production.",
    );
  // Refuses a wrong GH_ORG before anything is served.
  registrationPage(env, env.GH_ORG);
  const state = randomUUID();

  async function answer(request: IncomingMessage): Promise<[status: number, body: string]> {
    const { pathname, searchParams } = new URL(request.url ?? "/", "http://localhost");
    if (pathname === "/" || pathname === "/probot") return [200, registrationForm(env, ownAddress(request), state)];
    if (pathname !== RETURN_PATH) return [404, "<p>There is no such page.</p>"];
    const code = searchParams.get("code");
    if (!code || searchParams.get("state") !== state)
      return [400, '<p>That did not start here. <a href="/">Start again</a>.</p>'];
    return [200, await saveCredentials(apiUrlOf(variables), code)];
  }

  const server = createServer((request, response) => {
    void answer(request)
      .catch((error: unknown) => [502, `<p>${escaped(messageOf(error))}</p>`] as const)
      .then(([status, body]) =>
        response
          .writeHead(status, { "content-type": "text/html; charset=utf-8" })
          .end(
            `<!doctype html><html lang="en"><title>Register Briefwright</title><h1>Register Briefwright</h1>${body}`,
          ),
      );
  });
  const host = variables.HOST ?? "localhost";
  await new Promise<void>((resolve, reject) => server.once("error", reject).listen(variables.PORT, host, resolve));
  return `http://${host}:${(server.address() as AddressInfo).port}`;
}

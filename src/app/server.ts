import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { Probot, ProbotOctokit } from "probot";
import type { Environment } from "../system/environment.ts";
import { messageOf } from "../system/errors.ts";
import type { App, createApp } from "./app.ts";
import { installationsOf } from "./installations.ts";
import type { Settings } from "./settings.ts";

/** GitHub drops events above 25 MB. */
const MOST_BODY_BYTES = 26 * 1024 * 1024;

// Probot's own client only fetches tokens and lists installations. Its retries would repeat POSTs and its throttle
// is one queue for all installations, so both are off, and github/client.ts does those jobs.
// The throttle ignores the object form of `defaults`.
const PlainOctokit = ProbotOctokit.defaults((options: object) => ({
  ...options,
  throttle: { enabled: false },
  retry: { enabled: false },
}));

export interface RunningApp extends App {
  webhookUrl: string;
  log: Probot["log"];
  /** Starts a sweep in the background. */
  sweepSoon: () => void;
  /** Takes no more deliveries, and finishes the work that it has. */
  stop: () => Promise<void>;
}

/** Errors go to Probot's log, which is on standard output, unless `reportError` is given. */
export async function startApp(
  settings: Settings,
  env: Environment,
  create: typeof createApp,
  reportError?: (message: string) => void,
): Promise<RunningApp> {
  const { appId, privateKey, secret, baseUrl } = settings;
  const probot = await new Probot({
    appId,
    privateKey,
    secret,
    baseUrl,
    Octokit: PlainOctokit,
    logLevel: settings.LOG_LEVEL,
    logFormat: settings.LOG_FORMAT ?? (settings.NODE_ENV === "production" ? "json" : "pretty"),
    sentryDsn: settings.SENTRY_DSN,
    webhookPath: settings.WEBHOOK_PATH,
  }).ready();
  const report = reportError ?? ((message: string) => probot.log.error(message));
  const app = create(installationsOf(probot), baseUrl, env, report);
  // GitHub gives a delivery ten seconds, so it is answered at once and the work follows.
  probot.onAny(({ name, payload }) => void app.receive(name, payload));
  const webhooks = await probot.getNodeMiddleware();

  async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (request.method === "GET" && (request.url === "/ping" || request.url === "/healthz")) {
      response.end(request.url === "/ping" ? "PONG" : "ok");
      return;
    }
    // A body that does not state its length could be of any.
    const isUnbounded = request.headers["transfer-encoding"] !== undefined;
    if (isUnbounded || Number(request.headers["content-length"]) > MOST_BODY_BYTES) {
      response
        .writeHead(isUnbounded ? 411 : 413, { connection: "close" })
        .end("A webhook needs a Content-Length of at most 26 MB.");
      return;
    }
    // An app made by the manifest set-up sends its webhooks to the site's root.
    if (request.method === "POST" && request.url === "/") request.url = probot.webhookPath;
    if (!(await webhooks(request, response))) response.writeHead(404).end();
  }

  const server = createServer((request, response) => void route(request, response).catch(() => response.destroy()));
  await new Promise<void>((resolve, reject) =>
    server.once("error", reject).listen(settings.PORT, settings.HOST ?? "localhost", resolve),
  );
  const sweep = (): void => void app.sweep().catch((error: unknown) => report(`the sweep: ${messageOf(error)}`));
  const sweeper = setInterval(sweep, settings.SWEEP_MINUTES * 60_000);
  const { port } = server.address() as AddressInfo;
  return {
    ...app,
    webhookUrl: `http://${settings.HOST ?? "localhost"}:${port}${probot.webhookPath}`,
    log: probot.log,
    sweepSoon: sweep,
    async stop() {
      clearInterval(sweeper);
      await new Promise((resolve) => server.close(resolve));
      await app.idle();
    },
  };
}

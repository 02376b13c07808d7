import { createHmac } from "node:crypto";
import type { Probot } from "probot";
import type * as published from "../../index.d.ts";
import { type App, createApp } from "./app.ts";
import { installationsOf } from "./installations.ts";
import { NO_SECRET, PROBOTS_FALLBACK_SECRET } from "./webhook-secret.ts";

// Configure `probot run` with variables or a single --flag=value, since Probot 14.3.2 misreads a longer command line.
// Probot's middleware answers after nine seconds while the work goes on, so a host that stops a function once it has
// answered must call `verifyAndReceive` instead. A call may have to wait out another's lease.

// The package's entry point. Such a host may be frozen as soon as a handler resolves, so unlike `briefwright serve`
// this leaves nothing to a thread, a timer or the background.

/** Probot does not show its secret, but a signature gives it away. */
async function hasFallbackSecret(probot: Probot): Promise<boolean> {
  const text = "{}";
  const digest = createHmac("sha256", PROBOTS_FALLBACK_SECRET).update(text).digest("hex");
  return probot.webhooks.verify(text, `sha256=${digest}`);
}

async function appOn(probot: Probot): Promise<App> {
  const { request } = await probot.auth();
  const baseUrl = request.endpoint.DEFAULTS.baseUrl.replace(/\/$/, "");
  const meant = process.env.GITHUB_API_URL?.trim().replace(/\/$/, "");
  // Going on would send one GitHub's credentials to another.
  if (meant && meant !== baseUrl) {
    throw new Error(
      `GITHUB_API_URL is ${meant}, but Probot does not read it and would talk to ${baseUrl}. ` +
        "Give Probot the same address, with GHE_HOST, --base-url or its baseUrl option.",
    );
  }
  return createApp(installationsOf(probot), baseUrl, process.env, (message) => probot.log.error(message));
}

const briefwright: typeof published.default = async (probot) => {
  const app = await appOn(probot);
  if (await hasFallbackSecret(probot)) throw new Error(NO_SECRET);
  probot.onAny(({ name, payload }) => app.receive(name, payload));
};

export default briefwright;

export const sweep: typeof published.sweep = async (probot) => {
  const app = await appOn(probot);
  await app.sweep();
  await app.idle();
};

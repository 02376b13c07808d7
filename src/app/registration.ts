import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import * as z from "zod";
import type { Environment } from "../system/environment.ts";
import { UsageError } from "../system/exit.ts";
import { packageRoot } from "../system/package.ts";

const manifestSchema = z.looseObject({
  name: z.string(),
  description: z.string(),
  url: z.string(),
  default_permissions: z.record(z.string(), z.string()),
});
const PRIVATE_HOST =
  /^(127|10|0|192\.168|169\.254|172\.(1[6-9]|2\d|3[01]))(\.\d+)+$|^\[(::1?]|f[cde])|\.(localhost|local)$|^[\w-]+$/;

function readManifest(): z.infer<typeof manifestSchema> {
  return manifestSchema.parse(parse(readFileSync(join(packageRoot(), "app.yml"), "utf8")));
}

/** GitHub's page for a new app. A private app can be installed only on the account that owns it. */
export function registrationPage(env: Environment, organisation: string | undefined): string {
  if (organisation && !/^\w[\w-]*$/.test(organisation))
    throw new UsageError(
      `${JSON.stringify(organisation)} is not an organisation's name, as its address on GitHub has it.`,
    );
  const site = `${env.GHE_PROTOCOL || "https"}://${env.GHE_HOST || "github.com"}`;
  return `${site}${organisation ? `/organizations/${organisation}` : ""}/settings/apps/new`;
}

/** That page, filled in for an app that only lends its token to the workflow, and so has no webhook. */
export function tokenAppLink(env: Environment, organisation: string | undefined): string {
  const { name, description, url, default_permissions } = readManifest();
  // An app's name must be unique on all of GitHub.
  const about = { name: organisation ? `${name} for ${organisation}`.slice(0, 34) : name, description, url };
  const query = new URLSearchParams({ ...about, public: "false", webhook_active: "false", ...default_permissions });
  return `${registrationPage(env, organisation)}?${query.toString()}`;
}

/** Whether github.com could send a webhook there. It refuses a manifest with any other address. */
export function isPublicAddress(address: string): boolean {
  const url = URL.canParse(address) ? new URL(address) : null;
  return url !== null && /^https?:$/.test(url.protocol) && !PRIVATE_HOST.test(url.hostname);
}

/** Without an address, the webhook is registered switched off. */
export function manifestFor(webhookUrl: string | null, redirectUrl: string): object {
  const manifest = readManifest();
  const hook = webhookUrl ? { url: webhookUrl } : { url: manifest.url, active: false };
  return { ...manifest, hook_attributes: hook, redirect_url: redirectUrl };
}

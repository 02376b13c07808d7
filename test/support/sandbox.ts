import * as hosted from "../../src/sandbox/hosted.ts";
import * as shipped from "../../src/sandbox/sandbox.ts";
import { varyEtags, varyLimits, varyPermissions } from "./github/access.ts";
import { varyActions, varyWebhooks } from "./github/events.ts";
import { jobFaults, trafficFaults } from "./github/faults.ts";
import { varyOneCallCommits, varyRulesets } from "./github/git.ts";
import { deleteIssue, varyLabels, varyPosts } from "./github/issues.ts";
import { varyPulls, varyReviews } from "./github/pulls.ts";
import { type Settings, USUAL_SETTINGS } from "./github/settings.ts";
import { varyReads } from "./github/stale.ts";

export interface SandboxOptions extends shipped.SandboxOptions {
  settings?: Partial<Settings>;
}

/** A later one sees a request before an earlier one does, so limits and permissions come last. */
const VARIATIONS = [
  varyWebhooks,
  varyActions,
  varyRulesets,
  varyOneCallCommits,
  varyLabels,
  varyPulls,
  varyReviews,
  varyReads,
  varyEtags,
  varyPermissions,
  varyLimits,
];

/** Adds to a sandbox what only tests need: settings for how GitHub acts, and ways to make it fail. */
export function addControls(sandbox: shipped.Sandbox, chosen: Partial<Settings> = {}) {
  const { world } = sandbox;
  const unknown = Object.keys(chosen).filter((name) => !(name in USUAL_SETTINGS));
  if (unknown.length > 0) throw new Error(`The sandbox has no setting ${unknown.join(" or ")}.`);
  const settings = { ...USUAL_SETTINGS, ...chosen };
  const notified = varyPosts(world, settings);
  for (const vary of VARIATIONS) vary(world, settings);
  return Object.assign(sandbox, {
    settings,
    notified,
    ...trafficFaults(world),
    ...jobFaults(world),
    deleteIssue: (number: number) => deleteIssue(world, number),
  });
}

export type Sandbox = ReturnType<typeof addControls>;
export type Hosted = hosted.Hosted & { sandbox: Sandbox };
export type Hosting = hosted.Hosting;

export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  return addControls(await shipped.startSandbox(options), options.settings);
}

export async function startHosted(hosting: Hosting, options: SandboxOptions): Promise<Hosted> {
  const started = await hosted.startHosted(hosting, options);
  return { ...started, sandbox: addControls(started.sandbox, options.settings) };
}

import type { Probot } from "probot";
import type { TokenSource } from "../github/client.ts";
import type { Installations } from "./app.ts";

const RENEW_BEFORE_MS = 5 * 60_000;

/** Asks through the app's own client: Probot's token helper ignores the base URL, and would go to github.com. */
function installationTokens(probot: Probot, installationId: number): TokenSource {
  let current: Promise<{ token: string; expires_at: string }> | null = null;
  async function issue(): Promise<{ token: string; expires_at: string }> {
    const { apps } = (await probot.auth()).rest;
    return (await apps.createInstallationAccessToken({ installation_id: installationId })).data;
  }
  return async (refresh) => {
    const asked = current;
    const held = await asked?.catch(() => null);
    if (held && !refresh && Date.parse(held.expires_at) - Date.now() > RENEW_BEFORE_MS) return held.token;
    // Requests that find the same token stale share one renewal.
    if (current === asked || !current) current = issue();
    return (await current).token;
  };
}

export function installationsOf(probot: Probot): Installations {
  async function list(): Promise<number[]> {
    const client = await probot.auth();
    const all = await client.paginate(client.rest.apps.listInstallations, { per_page: 100 });
    return all.filter(({ suspended_at }) => !suspended_at).map(({ id }) => id);
  }
  return { list, tokensFor: (id) => installationTokens(probot, id) };
}

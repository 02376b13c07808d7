import { firstKey, readVariable } from "../../agents/keys.ts";
import type { Environment } from "../../system/environment.ts";
import type { Unreached } from "./facts.ts";

export interface Target {
  apiUrl: string;
  token: string;
  names: { owner: string; repo: string };
}

export function namesOf(text: string): Target["names"] | null {
  const [, owner, repo] = /^(\w[\w-]*)\/(?!\.\.?$)([\w.-]+)$/.exec(text) ?? [];
  return owner && repo ? { owner, repo } : null;
}

/** From a URL, or from the short form `git@host:owner/name.git`. */
function readRemote(remote: string): { host: string; names: Target["names"] } | null {
  const url = remote.includes("://") ? remote : `ssh://${remote.replace(":", "/")}`;
  if (!remote.includes(":") || !URL.canParse(url)) return null;
  const { hostname, pathname } = new URL(url);
  const names = namesOf(
    pathname
      .split("/")
      .filter(Boolean)
      .join("/")
      .replace(/\.git$/, ""),
  );
  return names && { host: hostname.toLowerCase(), names };
}

/** Where to ask. A remote never chooses the address that gets the token: only the person's environment does. */
export function chooseTarget(env: Environment, named: Target["names"] | null, remote: string): Target | Unreached {
  const token = firstKey(env, ["GH_TOKEN", "GITHUB_TOKEN"])?.value;
  if (!token)
    return {
      cause: "GitHub was not asked: there is no token.",
      fix: 'Set GH_TOKEN or GITHUB_TOKEN, as in "GH_TOKEN=$(gh auth token) briefwright doctor".',
    };
  const origin = named ? null : readRemote(remote);
  const names = named ?? origin?.names;
  if (!names) return { cause: "No git remote names a GitHub repository.", fix: "Add --repo OWNER/NAME." };
  const apiUrl = readVariable(env, "GITHUB_API_URL");
  if (apiUrl && !(/^https?:\/\//.test(apiUrl) && URL.canParse(apiUrl)))
    return { cause: "GITHUB_API_URL is not a URL.", fix: "Set it to an address such as https://HOST/api/v3." };
  if (!apiUrl && origin && !/^((www|ssh)\.)?github\.com$/.test(origin.host))
    return {
      cause: `The remote is on ${origin.host}, not github.com.`,
      fix: "Set GITHUB_API_URL to that server's API. If the name stands for github.com, add --repo OWNER/NAME.",
    };
  return { apiUrl: apiUrl?.replace(/\/$/, "") ?? "https://api.github.com", token, names };
}

import { createSign } from "node:crypto";
import { Octokit } from "@octokit/rest";
import { expect, onTestFinished } from "vitest";
import { trafficProblems } from "../support/openapi.ts";
import { type SandboxOptions, startSandbox } from "../support/sandbox.ts";

export const repo = { owner: "sandbox", repo: "project" };
export const WORKFLOW = ".github/workflows/briefwright.yml";
const quiet = { debug() {}, info() {}, warn() {}, error() {} };

export function appJwt(privateKey: string, iss: number, seconds = 300) {
  const iat = Math.floor(Date.now() / 1000) - 30;
  const parts = [{ alg: "RS256" }, { iss, iat, exp: iat + seconds }];
  const signed = parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
  return `${signed}.${createSign("sha256").update(signed).sign(privateKey, "base64url")}`;
}

/** A sandbox with clients for it. When the test ends, its traffic must fit GitHub's descriptions. */
export async function sandboxWithClients(options: SandboxOptions = {}) {
  const sandbox = await startSandbox({ files: { "a.txt": "one\ntwo\nthree\n" }, ...options });
  onTestFinished(async () => {
    await sandbox.close();
    // Tests send bad requests on purpose, and those are refused.
    const requests = sandbox.requests.filter(({ status, route }) => route && status !== 400 && status !== 422);
    expect(trafficProblems({ requests, deliveries: sandbox.deliveries })).toEqual([]);
  });
  const client = (auth: string) => new Octokit({ auth, baseUrl: sandbox.apiUrl, log: quiet });
  const token = sandbox.addUser("maintainer", "admin");
  const user = client(token);
  const asApp = () => client(appJwt(sandbox.app.privateKey, sandbox.app.id));
  const installationToken = async (permissions?) => {
    const { data } = await asApp().apps.createInstallationAccessToken({
      installation_id: sandbox.app.installationId,
      permissions,
    });
    return data.token;
  };

  /** Commits files to a branch, which starts from the default branch when it is new. */
  async function commit(branch: string, files: Record<string, string>, { by = user, message = "Change files" } = {}) {
    const headOf = async (name: string) => (await by.git.getRef({ ...repo, ref: `heads/${name}` })).data.object.sha;
    const existing = await headOf(branch).catch(() => undefined);
    const parent = existing ?? (await headOf(sandbox.defaultBranch));
    const entries = Object.entries(files).map(([path, content]) => ({ path, content, mode: "100644" as const }));
    const tree = (await by.git.createTree({ ...repo, base_tree: parent, tree: entries })).data.sha;
    const { sha } = (await by.git.createCommit({ ...repo, message, tree, parents: [parent] })).data;
    if (existing) await by.git.updateRef({ ...repo, ref: `heads/${branch}`, sha });
    else await by.git.createRef({ ...repo, ref: `refs/heads/${branch}`, sha });
    return sha;
  }

  return {
    sandbox,
    token,
    user,
    client,
    asApp,
    installationToken,
    commit,
    bot: async (permissions?) => client(await installationToken(permissions)),
    events: () => sandbox.deliveries.map(({ event, payload }) => [event, payload.action].filter(Boolean).join(".")),
    read: async (path: string, ref?: string) =>
      (await user.repos.getContent({ ...repo, path, ref, mediaType: { format: "raw" } })).data,
    openPull: async (head: string, more = {}, by = user) =>
      (await by.pulls.create({ ...repo, title: head, head, base: sandbox.defaultBranch, ...more })).data,
  };
}

export function statusOf(request: Promise<{ status: number }>) {
  return request.then(
    ({ status }) => status,
    (error) => error.status,
  );
}

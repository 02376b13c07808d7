import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { appJwt, repo, sandboxWithClients, statusOf } from "./clients.ts";

describe("access", () => {
  test("the app's JWT is verified and buys tokens that are narrowed and expire", async () => {
    const { sandbox, client, asApp, bot } = await sandboxWithClients();
    const { id, privateKey, installationId } = sandbox.app;
    expect((await asApp().apps.getAuthenticated()).data?.slug).toBe("briefwright");
    expect((await asApp().apps.listInstallations()).data.map((found) => found.id)).toEqual([installationId]);
    expect((await asApp().apps.getRepoInstallation(repo)).data.id).toBe(installationId);
    const altered = `${appJwt(privateKey, id).slice(0, -8)}AAAAAAAA`;
    for (const bad of [altered, appJwt(privateKey, id + 1), appJwt(privateKey, id, 10), appJwt(privateKey, id, 3600)]) {
      expect(await statusOf(client(bad).apps.getAuthenticated())).toBe(401);
    }
    expect(await statusOf(asApp().repos.get(repo))).toBe(401);
    expect(await statusOf(client("unknown").repos.get(repo))).toBe(401);

    const reader = await bot({ issues: "read" });
    expect((await reader.apps.listReposAccessibleToInstallation()).data.repositories[0]?.full_name).toBe(sandbox.repo);
    expect(await statusOf(reader.issues.listForRepo(repo))).toBe(200);
    expect(await statusOf(reader.issues.create({ ...repo, title: "No" }))).toBe(403);
    expect(await statusOf(reader.repos.listBranches(repo))).toBe(403);
    expect(await statusOf(reader.users.getAuthenticated())).toBe(403);
    await expect(bot({ workflows: "write" })).rejects.toMatchObject({ status: 422 });
    sandbox.settings.tokenLifetimeMs = 0;
    expect(await statusOf((await bot()).repos.get(repo))).toBe(401);
  });

  test.for([
    ["maintain", "write", 200, 201],
    ["triage", "read", 200, 403],
    ["read", "read", 403, 403],
    ["none", "none", 403, 403],
  ] as const)("the role %s reads as %s", async ([role, permission, labelling, writing]) => {
    const { sandbox, client, user } = await sandboxWithClients();
    const person = client(sandbox.addUser("Person", role));
    expect((await person.users.getAuthenticated()).data.login).toBe("Person");
    const { data } = await user.repos.getCollaboratorPermissionLevel({ ...repo, username: "person" });
    expect(data.permission).toBe(permission);
    await person.issues.create({ ...repo, title: "Anyone may ask" });
    expect(await statusOf(person.issues.addLabels({ ...repo, issue_number: 1, labels: ["x"] }))).toBe(labelling);
    expect(await statusOf(person.git.createBlob({ ...repo, content: "x" }))).toBe(writing);
  });

  test("a missing user and another repository are 404", async () => {
    const { sandbox, user } = await sandboxWithClients();
    sandbox.addUser("Copilot", "none", { type: "Bot", missing: true });
    expect(await statusOf(user.repos.getCollaboratorPermissionLevel({ ...repo, username: "Copilot" }))).toBe(404);
    expect(await statusOf(user.repos.get({ ...repo, repo: "other" }))).toBe(404);
  });

  test("the hourly quota is counted in headers and then enforced", async () => {
    const { bot } = await sandboxWithClients({ settings: { appRequestsPerHour: 2 } });
    const app = await bot();
    expect((await app.repos.get(repo)).headers["x-ratelimit-remaining"]).toBe("1");
    await app.repos.get(repo);
    await expect(app.repos.get(repo)).rejects.toMatchObject({
      status: 403,
      response: { headers: { "x-ratelimit-remaining": "0" } },
    });
  });

  test("a fault comes before or after the write", async () => {
    const { sandbox, user } = await sandboxWithClients();
    for (const when of ["before", "after"] as const) {
      const undo = sandbox.intercept(() => ({ status: 502, when }));
      expect(await statusOf(user.issues.create({ ...repo, title: when }))).toBe(502);
      undo();
    }
    expect((await user.issues.listForRepo(repo)).data.map(({ title }) => title)).toEqual(["after"]);
  });

  test("webhooks are signed, can be dropped, and are waited for", async () => {
    const seen: string[] = [];
    const { sandbox, user } = await sandboxWithClients({ onEvent: (name) => seen.push(name) });
    const received: unknown[] = [];
    const app = createServer((request, response) => {
      void text(request).then((body) => {
        const signature = `sha256=${createHmac("sha256", sandbox.app.webhookSecret).update(body).digest("hex")}`;
        received.push([JSON.parse(body).issue.title, request.headers["x-hub-signature-256"] === signature]);
        response.end();
      });
    });
    await once(app.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void app.close());
    await user.issues.create({ ...repo, title: "unheard" });
    sandbox.app.setWebhookUrl(`http://127.0.0.1:${(app.address() as AddressInfo).port}`);
    const undo = sandbox.intercept(({ kind }) => (kind === "delivery" ? "drop" : undefined));
    await user.issues.create({ ...repo, title: "lost" });
    undo();
    await user.issues.create({ ...repo, title: "heard" });
    await sandbox.idle();
    expect(received).toEqual([["heard", true]]);
    expect(sandbox.deliveries.map(({ status }) => status)).toEqual(["unsent", "dropped", 200]);
    expect(seen).toEqual(["issues", "issues", "issues"]);
  });
});

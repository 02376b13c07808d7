import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { parse } from "yaml";
import { isPublicAddress } from "../../src/app/registration.ts";
import { APP_PERMISSIONS } from "../../src/sandbox/auth.ts";
import { Person } from "../../src/sandbox/demo/person.ts";
import { startSandbox } from "../../src/sandbox/sandbox.ts";
import { briefwright, projectRoot, serving } from "../support/cli.ts";
import { temporaryFolder } from "../support/repository.ts";

async function credentials() {
  const sandbox = await startSandbox({ files: { "README.md": "# Hello\n" } });
  onTestFinished(() => sandbox.close());
  const { id, privateKey, webhookSecret } = sandbox.app;
  const env = {
    APP_ID: String(id),
    PRIVATE_KEY: privateKey,
    WEBHOOK_SECRET: webhookSecret,
    GITHUB_API_URL: sandbox.apiUrl,
  };
  return { sandbox, env: { ...env, HOST: "127.0.0.1", PORT: "0" } };
}

describe("briefwright serve", () => {
  it("answers signed events and no others, and finishes its work when it is stopped", async () => {
    const { sandbox, env } = await credentials();
    const { stdout, stop } = await serving(["serve", "--json"], /\n/, { cwd: temporaryFolder(), env });
    const url = JSON.parse(stdout).webhook_url;
    expect((await fetch(new URL("/healthz", url))).status).toBe(200);
    const headers = {
      "content-type": "application/json",
      "x-github-event": "issues",
      "x-github-delivery": "1",
      "x-hub-signature-256": "sha256=0",
    };
    expect((await fetch(url, { method: "POST", headers, body: "{}" })).status).toBe(400);

    sandbox.app.setWebhookUrl(url);
    const person = new Person({ sandbox, settle: sandbox.idle }, sandbox.addUser("maintainer", "write"));
    await person.comment(await person.openIssue("A private title", "Private words."), "/brief");
    const { exitCode, output } = await stop();
    expect([exitCode, (await person.state(1))?.phase, (await person.state(1))?.outbox]).toEqual([0, "interview", []]);
    expect(output).not.toMatch(/Private words|PRIVATE KEY|ghs_/);
  });

  it.for(["", "development"])("does not start with the webhook secret %j", async (WEBHOOK_SECRET) => {
    const { env } = await credentials();
    const { exitCode, output } = await briefwright(["serve"], {
      cwd: temporaryFolder(),
      env: { ...env, WEBHOOK_SECRET },
    });
    expect([exitCode, output]).toEqual([2, expect.stringContaining("WEBHOOK_SECRET is not set")]);
  });

  async function setUp(env) {
    const cwd = temporaryFolder();
    const { stdout } = await serving(["serve", "--json"], /\n/, { cwd, env: { HOST: "127.0.0.1", PORT: "0", ...env } });
    const url = JSON.parse(stdout).setup_url;
    const page = (await (await fetch(url)).text()).replaceAll("&#34;", '"');
    const [, action, manifest] = /action="(.*?)".*name="manifest" value="(.*)">/s.exec(page)!;
    return { cwd, url, action: new URL(action!), manifest: JSON.parse(manifest!) };
  }

  it("registers an app with its webhook off at a local address, and then starts with what it saved", async () => {
    const { sandbox } = await credentials();
    const converted = { id: sandbox.app.id, pem: sandbox.app.privateKey, webhook_secret: null, html_url: sandbox.url };
    // A scripted answer to the one request of the manifest flow.
    const github = createServer(({ url }, response) =>
      response.writeHead(url === "/app-manifests/c0de/conversions" ? 201 : 404).end(JSON.stringify(converted)),
    );
    await once(github.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void github.close());
    const { cwd, action, manifest } = await setUp({
      GITHUB_API_URL: `http://127.0.0.1:${(github.address() as any).port}`,
    });
    expect([action.pathname, manifest.public]).toEqual(["/settings/apps/new", false]);
    expect(manifest.hook_attributes).toEqual({ url: "https://example.com", active: false });

    const back = async (query: string) => (await fetch(`${manifest.redirect_url}?${query}`)).status;
    const state = action.search.slice(1);
    expect([await back("code=c0de"), await back(`code=old&${state}`), await back(`code=c0de&${state}`)]).toEqual([
      400, 502, 200,
    ]);
    const env = { HOST: "127.0.0.1", PORT: "0", GITHUB_API_URL: sandbox.apiUrl };
    expect((await serving(["serve", "--json"], /\n/, { cwd, env })).stdout).toContain("webhook_url");
  });

  it("registers an organisation's app, with a public webhook", async () => {
    const { action, manifest } = await setUp({ GH_ORG: "acme", WEBHOOK_URL: "https://bot.example.com/" });
    expect([action.pathname, manifest.hook_attributes]).toEqual([
      "/organizations/acme/settings/apps/new",
      { url: "https://bot.example.com/" },
    ]);
    const local = ["localhost:3000", "127.0.0.1", "[::1]", "192.168.1.4", "172.20.0.2", "laptop", "a.local"];
    expect([...local, "10.example.com"].filter((host) => isPublicAddress(`http://${host}`))).toEqual([
      "10.example.com",
    ]);
  });

  it("needs no server for an app that only lends its token", async () => {
    const { stdout } = await briefwright(["register", "--org", "acme", "--json"], { cwd: temporaryFolder() });
    const link = new URL(JSON.parse(stdout).url);
    expect(link.pathname).toBe("/organizations/acme/settings/apps/new");
    expect(Object.fromEntries(link.searchParams)).toMatchObject({
      ...APP_PERMISSIONS,
      public: "false",
      webhook_active: "false",
    });
    expect((await briefwright(["register", "--org", "a/b"], { cwd: temporaryFolder() })).exitCode).toBe(2);
  });

  it("asks for the permissions that the sandbox grants it, and no others", () => {
    expect(parse(readFileSync(`${projectRoot}app.yml`, "utf8")).default_permissions).toEqual(APP_PERMISSIONS);
  });
});

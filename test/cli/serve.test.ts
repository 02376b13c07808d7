import { readFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { parse } from "yaml";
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

  it("offers the manifest set-up when it has no credentials", async () => {
    const port = String(20_000 + (process.pid % 10_000));
    await serving(["serve"], /Listening on/, { cwd: temporaryFolder(), env: { HOST: "127.0.0.1", PORT: port } });
    const page = await (await fetch(`http://127.0.0.1:${port}/probot`)).text();
    expect(page).toMatch(/name="manifest".*pull_requests/s);
  });

  it("asks for the permissions that the sandbox grants it, and no others", () => {
    expect(parse(readFileSync(`${projectRoot}app.yml`, "utf8")).default_permissions).toEqual(APP_PERMISSIONS);
  });
});

import { createHmac } from "node:crypto";
import { once } from "node:events";
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { Person } from "../../src/sandbox/demo/person.ts";
import { runProcess } from "../../src/system/process.ts";
import { offlineEnvironment, projectRoot, serving } from "../support/cli.ts";
import { conversation } from "../support/conversation.ts";
import { temporaryFolder } from "../support/repository.ts";
import { startSandbox } from "../support/sandbox.ts";

const PROBOT = "node_modules/probot/bin/probot.js";

/** A project that depends on Briefwright, and the variables with which it is hosted. */
function hostProject({ app }) {
  const cwd = temporaryFolder();
  cpSync(join(projectRoot, "test/fixtures/hosts"), cwd, { recursive: true });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(projectRoot, join(cwd, "node_modules/briefwright"));
  symlinkSync(join(projectRoot, "node_modules/probot"), join(cwd, "node_modules/probot"));
  const env = { APP_ID: String(app.id), PRIVATE_KEY: app.privateKey, WEBHOOK_SECRET: app.webhookSecret };
  return { cwd, env: { ...env, HOST: "127.0.0.1" } };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as { port: number };
  await once(server.close(), "close");
  return String(port);
}

describe("the package's Probot app function", () => {
  it.for([
    ["probot run", PROBOT, (apiUrl) => ["run", "briefwright", `--base-url=${apiUrl}`]],
    ["createNodeMiddleware", "middleware.mjs", (apiUrl) => [apiUrl]],
  ] as const)("takes a feature to its merge under %s", async ([, script, args]) => {
    // The workflow neither hears events nor publishes, so only the host under test can move the feature on.
    const vars = { BRIEFWRIGHT_EVENTS: "app", BRIEFWRIGHT_PUBLISH: "app" };
    const talk = await conversation({ hosting: "action", vars, tasks: { T1: {} } });
    const { cwd, env } = hostProject(talk.sandbox);
    const PORT = await freePort();
    const { stop } = await serving(args(talk.sandbox.apiUrl), /Listening on/, { script, cwd, env: { ...env, PORT } });
    talk.sandbox.app.setWebhookUrl(`http://127.0.0.1:${PORT}/api/github/webhooks`);

    for (const [command, phase] of Object.entries({ plan: "approval", approve: "ready", merge: "done" })) {
      await talk.say(`/brief ${command}`);
      // Probot answers a slow delivery before its handler is done.
      await expect.poll(talk.phase, { timeout: 60_000, interval: 500 }).toBe(phase);
    }
    expect((await talk.maintainer.file("main", "notes/T1.txt"))?.text).toBe("finished\n");
    expect([talk.calls("plan").length, talk.calls("task").length]).toEqual([1, 1]);
    expect((await stop()).output).not.toMatch(/Greet visitors|PRIVATE KEY|ghs_/);
  });

  /** An issue whose `/brief` nobody has heard yet, and a serverless function to call. */
  async function unheardCommand() {
    const sandbox = await startSandbox({ files: { "README.md": "# Hello\n" } });
    onTestFinished(sandbox.close);
    const person = new Person({ sandbox, settle: sandbox.idle }, sandbox.addUser("maintainer", "write"));
    await person.comment(await person.openIssue("Make it better", "It is bad."), "/brief");
    const { id, event: name, payload: fields } = sandbox.deliveries.at(-1)!;
    const payload = JSON.stringify(fields);
    const digest = createHmac("sha256", sandbox.app.webhookSecret).update(payload).digest("hex");
    const { cwd, env } = hostProject(sandbox);
    const call = (event, variables = {}) =>
      runProcess(process.execPath, ["function.mjs", sandbox.apiUrl], {
        cwd,
        env: { ...offlineEnvironment, ...env, ...variables },
        input: JSON.stringify(event),
        timeoutMs: 120_000,
      });
    return { sandbox, person, call, delivery: { id, name, payload, signature: `sha256=${digest}` } };
  }

  it.for(["a delivery", "a sweep"])("is done with %s when a serverless handler resolves", async (kind) => {
    const { sandbox, person, call, delivery } = await unheardCommand();
    const { stdout, output } = await call(kind === "a sweep" ? { isScheduled: true } : delivery);
    expect(stdout, output).toBe('{"threads":0,"timers":0}');
    expect(await person.state(1)).toMatchObject({ phase: "interview", outbox: [], lease: null });
    expect(sandbox.world.issues[0]!.comments.some(({ author }) => author.type === "Bot")).toBe(true);
  });

  it("does nothing with a wrong signature, without a secret, or for another GitHub than was meant", async () => {
    const { sandbox, call, delivery } = await unheardCommand();
    const before = sandbox.requests.length;
    const refusals = [
      await call({ ...delivery, signature: `sha256=${"0".repeat(64)}` }),
      await call(delivery, { WEBHOOK_SECRET: "" }),
      await call(delivery, { GITHUB_API_URL: `${sandbox.url}/other` }),
    ];
    expect(refusals.map(({ exitCode, output }) => [exitCode, output])).toEqual([
      [1, expect.stringContaining("signature does not match")],
      [1, expect.stringContaining("Error: WEBHOOK_SECRET is not set")],
      [1, expect.stringContaining(`would talk to ${sandbox.apiUrl}`)],
    ]);
    expect(sandbox.requests).toHaveLength(before);
  });
});

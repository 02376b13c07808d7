import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { startSandbox } from "../../src/sandbox/sandbox.ts";
import { allowedEnvironment } from "../../src/system/environment.ts";
import { runProcess } from "../../src/system/process.ts";
import { NODE_PROJECT } from "../setup/support.ts";
import { offlineEnvironment, projectRoot } from "../support/cli.ts";
import { localRepository, temporaryFolder } from "../support/repository.ts";

// These install from npm's cache, and from the registry whatever the cache lacks.
const SLOW = { timeout: 900_000 };
const NPM_ENV = {
  ...allowedEnvironment(process.env, ["npm_config_registry", "NPM_CONFIG_REGISTRY"]),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
};

async function succeed(cwd, env, program, ...args) {
  const { exitCode, output, stdout } = await runProcess(program, args, { cwd, env, timeoutMs: 600_000 });
  expect(exitCode, output).toBe(0);
  return stdout;
}

/** The work tree as a fresh clone would have it. Packing the checkout itself would rebuild the dist that tests use. */
function freshClone() {
  const clone = localRepository({});
  const listing = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: projectRoot,
  });
  for (const path of listing.toString().split("\0"))
    if (path && path !== "node_modules" && existsSync(join(projectRoot, path)))
      cpSync(join(projectRoot, path), join(clone.dir, path));
  clone.commit({});
  return clone.dir;
}

const SOURCES = {
  "npm pack's tarball": async () => {
    const [clone, out] = [freshClone(), temporaryFolder()];
    symlinkSync(join(projectRoot, "node_modules"), join(clone, "node_modules"));
    await succeed(clone, NPM_ENV, "npm", "pack", "--pack-destination", out);
    return join(out, readdirSync(out)[0]!);
  },
  "a git URL": async () => `git+file://${freshClone()}`,
};

it.for(Object.entries(SOURCES))(
  "installed from %s, it plays the demo, sets a repository up and exports the app",
  SLOW,
  async ([, source]) => {
    const prefix = temporaryFolder();
    await succeed(prefix, NPM_ENV, "npm", "install", "--prefix", prefix, await source());
    const { dir } = localRepository(NODE_PROJECT);
    const installed = async (...args) =>
      JSON.parse(
        await succeed(dir, offlineEnvironment, join(prefix, "node_modules/.bin/briefwright"), ...args, "--json"),
      );

    expect(await installed("demo")).toMatchObject({ phase: "done" });
    expect((await installed("init")).files.map(({ outcome }) => outcome)).toEqual(Array(4).fill("created"));
    expect(readdirSync(join(dir, ".github/briefwright"))).toEqual(
      expect.arrayContaining(["action.yml", "launch", "bundle-1", "LICENSES.txt"]),
    );

    const listExports = 'console.log(Object.keys(await import("briefwright")).join())';
    const exported = await succeed(
      prefix,
      offlineEnvironment,
      process.execPath,
      "--input-type=module",
      "-e",
      listExports,
    );
    expect(exported).toBe("default,sweep\n");
    // Everything is bundled, so any dependency would be fetched for nothing.
    expect(readdirSync(join(prefix, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["briefwright"]);
  },
);

/** Carries out the Dockerfile's COPY, RUN and ENV lines in plain folders. No image is built. */
async function followDockerfile() {
  const lines = (name) => readFileSync(join(projectRoot, name), "utf8").split("\n");
  const context = temporaryFolder();
  for (const line of lines(".dockerignore").filter((each) => each.startsWith("!")))
    cpSync(join(projectRoot, line.slice(1)), join(context, line.slice(1)), { recursive: true });
  const stages: string[] = [];
  const image = { dir: "", env: {}, CMD: [] as string[], HEALTHCHECK: [] as string[] };
  for (const line of lines("Dockerfile")) {
    const [verb, ...words] = line.split(" ");
    if (verb === "FROM") stages.push((image.dir = temporaryFolder()));
    if (verb === "RUN") await succeed(image.dir, NPM_ENV, "sh", "-c", words.join(" "));
    if (verb === "ENV") Object.assign(image.env, Object.fromEntries(words.map((pair) => pair.split("="))));
    if (verb === "CMD" || verb === "HEALTHCHECK") image[verb] = JSON.parse(line.slice(line.indexOf("[")));
    if (verb !== "COPY") continue;
    const from = words[0] === "--from=build" && words.shift() ? stages[0]! : context;
    const target = words.pop()!;
    for (const path of words.map((word) => word.replace("/app/", "")))
      cpSync(join(from, path), join(image.dir, target, target.endsWith("/") ? path : ""), { recursive: true });
  }
  return image;
}

it("the Dockerfile's steps, followed without Docker, give an app that is healthy and stops cleanly", SLOW, async () => {
  const { dir, CMD, HEALTHCHECK, env: imageEnv } = await followDockerfile();
  const { app, apiUrl, close } = await startSandbox();
  onTestFinished(close);
  const credentials = { APP_ID: String(app.id), PRIVATE_KEY: app.privateKey, WEBHOOK_SECRET: app.webhookSecret };
  const env = {
    ...offlineEnvironment,
    ...imageEnv,
    ...credentials,
    GITHUB_API_URL: apiUrl,
    HOST: "127.0.0.1",
    PORT: "0",
  };
  const stopping = new AbortController();
  onTestFinished(() => stopping.abort());
  let log = "";
  const ended = runProcess(CMD[0]!, CMD.slice(1), {
    cwd: dir,
    env,
    timeoutMs: 120_000,
    signal: stopping.signal,
    onStdout: (text) => (log += text),
  });
  await expect.poll(() => log, { timeout: 60_000 }).toMatch(/"msg":"Listening on/);
  await succeed(dir, { ...env, PORT: /127\.0\.0\.1:(\d+)/.exec(log)![1] }, HEALTHCHECK[0], ...HEALTHCHECK.slice(1));
  stopping.abort();
  expect((await ended).exitCode).toBe(0);
});

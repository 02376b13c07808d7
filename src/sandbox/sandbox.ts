import { once, setMaxListeners } from "node:events";
import { mkdtemp, realpath, rm } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pressCheckButton } from "./activity/checks.ts";
import { appKeys, issueToken, userCredential } from "./auth.ts";
import { type Seed, seedRepository } from "./git/seed.ts";
import type { Account, ActionRunner, Delivery, LoggedRequest, Payload, Role, Run } from "./records.ts";
import { fireSchedule, startWorkflows } from "./runner/triggers.ts";
import { serve } from "./server.ts";
import { newWebhook, sendEvent } from "./webhooks.ts";
import { APP, FULL_NAME, World } from "./world.ts";

export interface SandboxOptions extends Seed {
  port?: number;
  /** Commit statuses are then hidden from a token without `statuses: read`. */
  isPrivate?: boolean;
  secrets?: Record<string, string>;
  vars?: Record<string, string>;
  /** Variables for every step, besides PATH and the runner's own. */
  runnerEnv?: Record<string, string>;
  /** Files in .github/workflows to run besides Briefwright's own. */
  workflows?: string[];
  /** Takes the place of the child process for local actions, which is most of a job's cost. */
  runAction?: ActionRunner;
  /** Sees every event, whether or not an app is listening. */
  onEvent?: (name: string, payload: Payload) => void;
}

export interface Sandbox extends Pick<World, "url" | "apiUrl" | "defaultBranch" | "secrets" | "vars"> {
  world: World;
  server: Server;
  /** `owner/name`. */
  repo: string;
  app: typeof APP & { privateKey: string; webhookSecret: string; setWebhookUrl: (url: string | null) => void };
  requests: LoggedRequest[];
  deliveries: Delivery[];
  runs: Run[];
  /** Gives the user's token. For a known login, it changes the role. */
  addUser: (login: string, role: Role, traits?: Partial<Pick<Account, "type" | "missing">>) => string;
  fireSchedule: () => void;
  /** Without an identifier, it presses "Re-run". */
  pressCheckButton: (checkRunId: number, login: string, identifier?: string) => void;
  /** Resolves when no request, delivery or run is in flight. */
  idle: () => Promise<void>;
  close: () => Promise<void>;
}

async function createWorld(server: Server, dir: string, options: SandboxOptions): Promise<World> {
  const repository = await seedRepository(dir, options);
  await once(server.listen(options.port ?? 0, "127.0.0.1"), "listening");
  const world = new World({ ...repository, dir, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` });
  for (const key of ["secrets", "vars", "runnerEnv"] as const) Object.assign(world[key], options[key]);
  world.isPrivate = options.isPrivate ?? false;
  world.runAction = options.runAction;
  world.workflowFiles.push(...(options.workflows ?? []));
  setMaxListeners(0, world.shutdown.signal);
  return world;
}

/** Starts a GitHub for one repository, with an Actions runner, on a loopback port. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const dir = await realpath(await mkdtemp(join(tmpdir(), "briefwright-sandbox-")));
  const removeDir = (): Promise<void> => rm(dir, { recursive: true, force: true, maxRetries: 3 });
  // Closing idle connections would race with a busy client that is about to reuse one.
  const server = createServer({ keepAliveTimeout: 0 });
  const world = await createWorld(server, dir, options).catch(async (error) => {
    await removeDir();
    throw error;
  });
  server.on("request", (request, response) => world.track(serve(world, request, response)));
  const webhook = newWebhook();
  world.listeners.push((name, payload, by) => {
    if (world.shutdown.signal.aborted) return;
    options.onEvent?.(name, payload);
    sendEvent(world, webhook, name, payload, by);
    startWorkflows(world, name, payload, by);
  });

  const { url, apiUrl, defaultBranch, secrets, vars, requests, deliveries, runs } = world;
  return {
    world,
    server,
    url,
    apiUrl,
    defaultBranch,
    secrets,
    vars,
    requests,
    deliveries,
    runs,
    repo: FULL_NAME,
    app: {
      ...APP,
      get privateKey() {
        return appKeys().privateKey.export({ type: "pkcs1", format: "pem" }).toString();
      },
      webhookSecret: webhook.secret,
      setWebhookUrl(target) {
        webhook.url = target;
      },
    },
    addUser(login, role, traits) {
      const account = world.accounts.get(login.toLowerCase()) ?? { id: world.nextId(), login, type: "User", role };
      world.accounts.set(login.toLowerCase(), Object.assign(account, { role }, traits));
      return issueToken(world, userCredential(account));
    },
    fireSchedule: () => fireSchedule(world),
    pressCheckButton: (id, login, identifier) => pressCheckButton(world, id, login, identifier),
    idle: () => world.idle(),
    async close() {
      world.shutdown.abort();
      server.close().closeAllConnections();
      try {
        await world.idle();
      } finally {
        await removeDir();
      }
    },
  };
}

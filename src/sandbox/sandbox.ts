import { once, setMaxListeners } from "node:events";
import { mkdtemp, realpath, rm } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pressCheckButton } from "./activity/checks.ts";
import { deleteIssue } from "./activity/issues.ts";
import { appKeys, issueToken, userCredential } from "./auth.ts";
import { type Seed, seedRepository } from "./git/seed.ts";
import type { Account, ActionRunner, Delivery, JobRecord, LoggedRequest, Payload, Role, Run } from "./records.ts";
import { fireSchedule, startWorkflows } from "./runner/triggers.ts";
import { serve } from "./server.ts";
import { Webhooks } from "./webhooks.ts";
import { APP, FULL_NAME, type Interceptor, type Settings, World } from "./world.ts";

export interface SandboxOptions extends Seed {
  port?: number;
  secrets?: Record<string, string>;
  vars?: Record<string, string>;
  /** Variables for every step, besides PATH and the runner's own. */
  runnerEnv?: Record<string, string>;
  /** Files in .github/workflows to run besides briefwright.yml. */
  workflows?: string[];
  settings?: Partial<Settings>;
  /** Takes the place of the child process for local actions, which is most of a job's cost. */
  runAction?: ActionRunner;
  /** Sees every event, whether or not an app is listening. */
  onEvent?: (name: string, payload: Payload) => void;
}

/** A job's name, or a test on the job. */
type JobMatch = string | ((job: JobRecord, run: Run) => boolean);
type Undo = () => void;

export interface Sandbox extends Pick<World, "url" | "apiUrl" | "defaultBranch" | "secrets" | "vars" | "settings"> {
  world: World;
  /** `owner/name`. */
  repo: string;
  app: typeof APP & { privateKey: string; webhookSecret: string; setWebhookUrl: (url: string | null) => void };
  requests: LoggedRequest[];
  deliveries: Delivery[];
  runs: Run[];
  /** Gives the user's token. For a known login, it changes the role. */
  addUser: (login: string, role: Role, traits?: Partial<Pick<Account, "type" | "missing">>) => string;
  fireSchedule: () => void;
  /** As when an issue is deleted or transferred: queries no longer find it. */
  deleteIssue: (number: number) => void;
  /** Without an identifier, it presses "Re-run". */
  pressCheckButton: (checkRunId: number, login: string, identifier?: string) => void;
  intercept: (interceptor: Interceptor) => Undo;
  /** Matching jobs fail before their first step, as when a runner dies. */
  failJob: (match: JobMatch) => Undo;
  skipJob: (match: JobMatch) => Undo;
  /** Resolves when no request, delivery or run is in flight. */
  idle: () => Promise<void>;
  close: () => Promise<void>;
  /** Closes without waiting for jobs, for when they wait on a clock that has stopped. */
  abandon: () => Promise<void>;
}

function register<T>(set: Set<T>, member: T): Undo {
  set.add(member);
  return () => void set.delete(member);
}

function endJobs(world: World, match: JobMatch, conclusion: "failure" | "skipped"): Undo {
  const matches = typeof match === "string" ? (job: JobRecord) => job.name === match : match;
  return register(world.jobHooks, (job, run) => (matches(job, run) ? conclusion : undefined));
}

async function createWorld(server: Server, dir: string, options: SandboxOptions): Promise<World> {
  const repository = await seedRepository(dir, options);
  await once(server.listen(options.port ?? 0, "127.0.0.1"), "listening");
  const world = new World({ ...repository, dir, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` });
  for (const key of ["secrets", "vars", "runnerEnv", "settings"] as const) Object.assign(world[key], options[key]);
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
  const webhooks = new Webhooks(world);
  world.listeners.push((name, payload, by) => {
    if (world.shutdown.signal.aborted) return;
    options.onEvent?.(name, payload);
    webhooks.send(name, payload, by);
    startWorkflows(world, name, payload, by);
  });

  const { url, apiUrl, defaultBranch, secrets, vars, settings, requests, deliveries, runs } = world;
  return {
    world,
    url,
    apiUrl,
    defaultBranch,
    secrets,
    vars,
    settings,
    requests,
    deliveries,
    runs,
    repo: FULL_NAME,
    app: {
      ...APP,
      get privateKey() {
        return appKeys().privateKey.export({ type: "pkcs1", format: "pem" }).toString();
      },
      webhookSecret: webhooks.secret,
      setWebhookUrl(target) {
        webhooks.url = target;
      },
    },
    addUser(login, role, traits) {
      const account = world.accounts.get(login.toLowerCase()) ?? { id: world.nextId(), login, type: "User", role };
      world.accounts.set(login.toLowerCase(), Object.assign(account, { role }, traits));
      return issueToken(world, userCredential(account));
    },
    fireSchedule: () => fireSchedule(world),
    deleteIssue: (number) => deleteIssue(world, number),
    pressCheckButton: (id, login, identifier) => pressCheckButton(world, id, login, identifier),
    intercept: (interceptor) => register(world.interceptors, interceptor),
    failJob: (match) => endJobs(world, match, "failure"),
    skipJob: (match) => endJobs(world, match, "skipped"),
    idle: () => world.idle(),
    abandon() {
      server.close();
      return removeDir();
    },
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

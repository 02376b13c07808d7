import type { Repository } from "./git/repository.ts";
import type * as records from "./records.ts";
import type { Account, Credential, Delivery, LoggedRequest, Payload, Run } from "./records.ts";

export const OWNER = "sandbox";
export const REPO_NAME = "project";
export const FULL_NAME = `${OWNER}/${REPO_NAME}`;
export const REPO_ID = 500;
export const APP = { id: 100, slug: "briefwright", installationId: 200 };

export const OWNER_ACCOUNT: Account = { id: 1, login: OWNER, type: "User", role: "admin" };
export const APP_BOT: Account = { id: 2, login: `${APP.slug}[bot]`, type: "Bot", role: "none" };
export const ACTIONS_BOT: Account = { id: 3, login: "github-actions[bot]", type: "Bot", role: "none" };

export type Listener = (name: string, payload: Payload, by: Credential) => void;

export interface Location {
  url: string;
  dir: string;
  git: Repository;
  defaultBranch: string;
}

/** Everything that one sandbox knows. Handlers change it synchronously, so each request is atomic. */
export class World {
  readonly url: string;
  readonly apiUrl: string;
  readonly repoApi: string;
  readonly repoPage: string;
  readonly dir: string;
  readonly git: Repository;
  readonly defaultBranch: string;
  readonly createdAt = now();

  readonly secrets: Record<string, string> = {};
  readonly vars: Record<string, string> = {};
  readonly runnerEnv: Record<string, string> = { PATH: process.env.PATH ?? "" };
  runAction: records.ActionRunner | undefined;
  /** Names of the files in .github/workflows that may run. */
  readonly workflowFiles = ["briefwright.yml", "briefwright-sweep.yml"];
  /** The paths of the workflows that are switched off. */
  readonly disabledWorkflows = new Set<string>();
  isPrivate = false;

  readonly accounts = new Map([OWNER_ACCOUNT, APP_BOT, ACTIONS_BOT].map((account) => [account.login, account]));
  readonly tokens = new Map<string, Credential>();
  readonly quotas = new Map<string, { used: number; resetAt: number }>();
  readonly issues: records.Issue[] = [];
  readonly labels: records.Label[] = [];
  readonly checkRuns: records.CheckRun[] = [];
  readonly statuses: records.CommitStatus[] = [];
  readonly signedCommits = new Set<string>();
  readonly runs: Run[] = [];
  readonly downloads = new Map<string, { type: string; bytes: Uint8Array }>();
  readonly concurrencyGroups = new Map<string, { start: () => void; stop: AbortController }[]>();

  readonly requests: LoggedRequest[] = [];
  readonly deliveries: Delivery[] = [];
  readonly listeners: Listener[] = [];
  /** What stands in for an operation here, by the operation. See wrappable.ts. */
  readonly wrapped = new Map<unknown, unknown>();
  readonly shutdown = new AbortController();

  private lastId = 1000;
  private readonly inFlight = new Set<Promise<unknown>>();
  private readonly crashes: unknown[] = [];

  constructor(location: Location) {
    this.url = location.url;
    this.dir = location.dir;
    this.git = location.git;
    this.defaultBranch = location.defaultBranch;
    this.apiUrl = `${location.url}/api`;
    this.repoApi = `${this.apiUrl}/repos/${FULL_NAME}`;
    this.repoPage = `${location.url}/${FULL_NAME}`;
  }

  nextId(): number {
    return ++this.lastId;
  }

  track(work: Promise<unknown>): void {
    const tracked = work.catch((error) => this.crashes.push(error)).finally(() => this.inFlight.delete(tracked));
    this.inFlight.add(tracked);
  }

  /** Rejects when the sandbox's own code threw in the background, so that a test cannot miss it. */
  async idle(): Promise<void> {
    do {
      await Promise.all(this.inFlight);
      await new Promise((resolve) => setImmediate(resolve));
    } while (this.inFlight.size > 0);
    if (this.crashes.length > 0) throw this.crashes.splice(0)[0];
  }
}

/** GitHub's times are whole seconds. */
export function timestamp(milliseconds: number): string {
  return `${new Date(milliseconds).toISOString().slice(0, 19)}Z`;
}

export function now(): string {
  return timestamp(Date.now());
}

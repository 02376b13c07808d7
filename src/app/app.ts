import type { Octokit } from "@octokit/rest";
import * as z from "zod";
import { type Wake, wakeFor } from "../engine/wake.ts";
import { createClient, type TokenSource } from "../github/client.ts";
import { asRefusal } from "../github/errors.ts";
import { handleWake } from "../github/wake.ts";
import { UnreadableState } from "../host/host.ts";
import type { Environment } from "../system/environment.ts";
import { messageOf } from "../system/errors.ts";
import { WakeQueue } from "./queue.ts";

const WAKES_AT_ONCE_PER_INSTALLATION = 4;

const repositorySchema = z.object({ id: z.number(), name: z.string(), owner: z.object({ login: z.string() }) });
const addressSchema = z.object({ installation: z.object({ id: z.number() }), repository: repositorySchema });

/** What the app needs of its credentials. */
export interface Installations {
  list: () => Promise<number[]>;
  tokensFor: (installationId: number) => TokenSource;
}

export interface App {
  /** Resolves when no work is left, with whether there was any. */
  idle: () => Promise<boolean>;
  /** Takes a verified delivery, and resolves when its work is done. A failure is reported, not thrown. */
  receive: (name: string, payload: unknown) => Promise<void>;
  /** Starts to look at every repository that the app is installed on. `idle` tells when that is done. */
  sweep: () => Promise<void>;
}

export function createApp(
  installations: Installations,
  baseUrl: string,
  env: Environment,
  reportError: (message: string) => void,
): App {
  const clients = new Map<number, Octokit>();
  const queue = new WakeQueue(WAKES_AT_ONCE_PER_INSTALLATION, (error, key) => {
    // The message alone: a request error also carries the request's headers and body.
    reportError(`${key}: ${messageOf(error)}`);
    return error instanceof UnreadableState || asRefusal(error) ? "give up" : "retry";
  });

  function clientFor(installationId: number): Octokit {
    const client = clients.get(installationId) ?? createClient(baseUrl, installations.tokensFor(installationId));
    clients.set(installationId, client);
    return client;
  }

  function enqueue(
    installationId: number,
    { id, name, owner }: z.infer<typeof repositorySchema>,
    wake: Wake,
  ): Promise<void> {
    const key = `${id}/${wake.kind === "issue" ? wake.issue : wake.kind}`;
    // Sweeps wait in a line of their own, so that a command is never behind a thousand of them.
    const group = wake.kind === "sweep" ? `sweep ${installationId}` : String(installationId);
    const keys = { group, key, name: `${id} ${JSON.stringify(wake)}` };
    return queue.add(keys, () =>
      handleWake(
        {
          repository: { octokit: clientFor(installationId), names: { owner: owner.login, repo: name } },
          createModel: async (config) => (await import("../agents/create-model.ts")).createModel(config, env),
          usesWorkflowToken: false,
        },
        wake,
      ),
    );
  }

  function receive(name: string, payload: unknown): Promise<void> {
    const wake = wakeFor(name, payload);
    const address = wake && addressSchema.safeParse(payload).data;
    return wake && address ? enqueue(address.installation.id, address.repository, wake) : Promise.resolve();
  }

  async function sweep(): Promise<void> {
    for (const id of await installations.list()) {
      const key = `installation ${id}`;
      void queue.add({ group: `sweep ${id}`, key, name: key }, async () => {
        const client = clientFor(id);
        const repositories = await client.paginate(client.rest.apps.listReposAccessibleToInstallation, {
          per_page: 100,
        });
        for (const repository of repositories)
          if (!repository.archived) void enqueue(id, repository, { kind: "sweep" });
      });
    }
  }

  return { receive, sweep, idle: () => queue.idle() };
}

import type { Octokit } from "@octokit/rest";
import type { Probot } from "probot";
import * as z from "zod";
import { type Wake, wakeFor } from "../engine/wake.ts";
import { createClient } from "../github/client.ts";
import { asRefusal, messageOf } from "../github/errors.ts";
import { handleWake } from "../github/wake.ts";
import { UnreadableState } from "../host/host.ts";
import type { Environment } from "../system/environment.ts";
import { WakeQueue } from "./queue.ts";
import { installationTokens } from "./tokens.ts";

const WAKINGS_PER_INSTALLATION = 4;

const repositorySchema = z.object({ id: z.number(), name: z.string(), owner: z.object({ login: z.string() }) });
const addressSchema = z.object({ installation: z.object({ id: z.number() }), repository: repositorySchema });

export interface App {
  queue: WakeQueue;
  /** Looks at every repository that the app is installed on. */
  sweep: () => Promise<void>;
}

/** Connects Probot's events to the engine. A delivery is answered at once, and the work follows in the background. */
export function attach(probot: Probot, baseUrl: string, env: Environment, reportError: (message: string) => void): App {
  const clients = new Map<number, Octokit>();
  const queue = new WakeQueue(WAKINGS_PER_INSTALLATION, (error, key) => {
    // The message alone: a request error also carries the request's headers and body.
    reportError(`${key}: ${messageOf(error)}`);
    return error instanceof UnreadableState || asRefusal(error) ? "give up" : "retry";
  });

  function clientFor(installationId: number): Octokit {
    const client = clients.get(installationId) ?? createClient(baseUrl, installationTokens(probot, installationId));
    clients.set(installationId, client);
    return client;
  }

  function enqueue(installationId: number, repository: z.infer<typeof repositorySchema>, wake: Wake): void {
    const key = `${repository.id}/${wake.kind === "issue" ? wake.issue : wake.kind}`;
    queue.add(String(installationId), key, `${repository.id} ${JSON.stringify(wake)}`, () =>
      handleWake(
        {
          repository: {
            octokit: clientFor(installationId),
            names: { owner: repository.owner.login, repo: repository.name },
          },
          createModel: async (config) => (await import("../agents/create-model.ts")).createModel(config, env),
          usesWorkflowToken: false,
        },
        wake,
      ),
    );
  }

  probot.onAny(({ name, payload }) => {
    const wake = wakeFor(name, payload);
    const address = wake && addressSchema.safeParse(payload).data;
    if (wake && address) enqueue(address.installation.id, address.repository, wake);
  });

  async function sweep(): Promise<void> {
    const appClient = await probot.auth();
    for (const { id, suspended_at } of await appClient.paginate(appClient.rest.apps.listInstallations, {
      per_page: 100,
    })) {
      if (suspended_at) continue;
      queue.add(String(id), `installation ${id}`, `installation ${id}`, async () => {
        const client = clientFor(id);
        const repositories = await client.paginate(client.rest.apps.listReposAccessibleToInstallation, {
          per_page: 100,
        });
        for (const repository of repositories) if (!repository.archived) enqueue(id, repository, { kind: "sweep" });
      });
    }
  }

  return { queue, sweep };
}

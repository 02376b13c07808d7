import { createApp } from "../../src/app/app.ts";
import { installationCredential, issueToken } from "../../src/sandbox/auth.ts";
import { isDelivered } from "../../src/sandbox/webhooks.ts";
import { APP } from "../../src/sandbox/world.ts";
import type { Rig } from "./rig.ts";

const SWEEP_MS = 15 * 60_000;

/** Two replicas of the real app behind an unreliable load balancer. One that crashes is started again later. */
export function startReplicas({ world, settings, luck, faults, network, trace }: Rig) {
  function start(index: number) {
    const self = {
      isDead: false,
      crash() {
        self.isDead = true;
        trace(`replica ${index} crashes`);
        setTimeout(() => (replicas[index] = start(index)), luck.between(5000, 120_000));
      },
    };
    let token = "";
    async function tokens(refresh: boolean) {
      if (refresh || !token) network.register((token = issueToken(world, installationCredential(world))), self);
      return token;
    }
    const installations = { list: async () => [APP.installationId], tokensFor: () => tokens };
    const app = createApp(installations, world.apiUrl, {}, (message) => trace(`replica ${index}: ${message}`));
    const sweep = () => {
      if (self.isDead) return;
      void app.sweep();
      setTimeout(sweep, SWEEP_MS);
    };
    setTimeout(sweep, luck.between(0, SWEEP_MS));
    return { self, app };
  }
  const replicas = [start(0), start(1)];

  world.listeners.push((name, payload, by) => {
    if (!isDelivered(world, name, by)) return;
    const repeats = faults.strikes("repeated webhook") || settings.deliveriesComeTwice;
    const copies = faults.strikes("dropped webhook") ? 0 : repeats ? 2 : 1;
    for (let copy = 0; copy < copies; copy++) {
      const deliver = () => {
        const { self, app } = luck.pick(replicas);
        if (!self.isDead) void app.receive(name, { ...payload, installation: { id: APP.installationId } });
      };
      setTimeout(deliver, luck.between(50, faults.strikes("late webhook") ? 300_000 : 1000));
    }
  });
}

import { createHmac, randomBytes, randomUUID } from "node:crypto";
import type { Credential, Delivery, Payload } from "./records.ts";
import { APP, type World } from "./world.ts";

export const APP_EVENTS = [
  "check_run",
  "issue_comment",
  "issues",
  "pull_request",
  "pull_request_review",
  "push",
  "workflow_run",
];
const DELIVERY_TIMEOUT_MS = 10_000;

export function isDelivered({ settings }: World, event: string, by: Credential): boolean {
  const isHeard = by.kind === "job" ? settings.appHearsJobTokens : by.kind === "user" || settings.appHearsItsOwnWrites;
  return APP_EVENTS.includes(event) && (isHeard || event === "workflow_run");
}

/** Sends signed events to the app. Like GitHub, it never tries twice. */
export class Webhooks {
  readonly secret = randomBytes(20).toString("hex");
  url: string | null = null;

  constructor(private readonly world: World) {}

  send(event: string, payload: Payload, by: Credential): void {
    if (!isDelivered(this.world, event, by)) return;
    const { deliveryIdsAreHugeNumbers, deliveriesComeTwice } = this.world.settings;
    const id = deliveryIdsAreHugeNumbers ? String(2n ** 62n + BigInt(this.world.deliveries.length)) : randomUUID();
    for (let copy = deliveriesComeTwice ? 2 : 1; copy > 0; copy--) this.deliver(id, event, payload);
  }

  private deliver(id: string, event: string, payload: Payload): void {
    const installation = { id: APP.installationId, node_id: `IN_${APP.installationId}` };
    const status = this.url ? "pending" : "unsent";
    const delivery: Delivery = { id, event, payload: { ...payload, installation }, status };
    this.world.deliveries.push(delivery);
    if (this.url) this.world.track(this.post(this.url, delivery).then((outcome) => (delivery.status = outcome)));
  }

  private async post(url: string, delivery: Delivery): Promise<Delivery["status"]> {
    if ((await this.world.intercepted({ kind: "delivery", ...delivery })) === "drop") return "dropped";
    const body = JSON.stringify(delivery.payload);
    const headers = {
      "content-type": "application/json",
      "x-github-event": delivery.event,
      "x-github-delivery": delivery.id,
      "x-hub-signature-256": `sha256=${createHmac("sha256", this.secret).update(body).digest("hex")}`,
    };
    try {
      const response = await fetch(url, {
        method: "POST",
        headers,
        body,
        signal: AbortSignal.timeout(DELIVERY_TIMEOUT_MS),
      });
      await response.arrayBuffer();
      return response.status;
    } catch {
      return "failed";
    }
  }
}

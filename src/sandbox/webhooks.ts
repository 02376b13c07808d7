import { createHmac, randomBytes, randomUUID } from "node:crypto";
import type { Credential, Delivery, Payload } from "./records.ts";
import { APP, type World } from "./world.ts";
import { wrappable } from "./wrappable.ts";

export const APP_EVENTS = [
  "check_run",
  "issue_comment",
  "issues",
  "pull_request",
  "pull_request_review",
  "pull_request_review_comment",
  "push",
  "status",
  "workflow_run",
];
const DELIVERY_TIMEOUT_MS = 10_000;

/** Where the app listens, if it does, and the secret with which its events are signed. */
export interface Webhook {
  url: string | null;
  secret: string;
}

export function newWebhook(): Webhook {
  return { url: null, secret: randomBytes(20).toString("hex") };
}

/** The app hears of what anyone does, itself included. */
export const isDelivered = wrappable((_world, event: string, _by: Credential): boolean => APP_EVENTS.includes(event));

export const post = wrappable(
  async (_world, url: string, secret: string, delivery: Delivery): Promise<Delivery["status"]> => {
    const body = JSON.stringify(delivery.payload);
    const headers = {
      "content-type": "application/json",
      "x-github-event": delivery.event,
      "x-github-delivery": delivery.id,
      "x-hub-signature-256": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`,
    };
    try {
      const signal = AbortSignal.timeout(DELIVERY_TIMEOUT_MS);
      const response = await fetch(url, { method: "POST", headers, body, signal });
      await response.arrayBuffer();
      return response.status;
    } catch {
      return "failed";
    }
  },
);

export const deliver = wrappable((world, { url, secret }: Webhook, event: Omit<Delivery, "status">): void => {
  const delivery: Delivery = { ...event, status: url ? "pending" : "unsent" };
  world.deliveries.push(delivery);
  if (url) world.track(post(world, url, secret, delivery).then((status) => (delivery.status = status)));
});

/** Sends a signed event to the app. Like GitHub, it never tries twice. */
export function sendEvent(world: World, webhook: Webhook, event: string, payload: Payload, by: Credential): void {
  if (!isDelivered(world, event, by)) return;
  const installation = { id: APP.installationId, node_id: `IN_${APP.installationId}` };
  deliver(world, webhook, { id: randomUUID(), event, payload: { ...payload, installation } });
}

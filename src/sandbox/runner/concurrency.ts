import type { TemplateToken } from "@actions/workflow-parser/templates/tokens/index";
import type { Contexts } from "../../setup/ci/evaluate.ts";
import type { World } from "../world.ts";
import { wrappable } from "../wrappable.ts";
import { child, textOf } from "./expressions.ts";

/** Cancels the member that is pending, and with `cancelRunning` the one that runs. */
export const makeRoom = wrappable((world, name: string, cancelRunning: boolean, _newcomer: AbortController): void => {
  const group = world.concurrencyGroups.get(name) ?? [];
  for (const member of group.slice(cancelRunning ? 0 : 1)) member.stop.abort();
});

/**
 * Does `work` when its turn in the group comes, or never if `stop` is aborted first. A group holds one running and
 * one pending member, so a newcomer cancels the pending one.
 */
export async function inTurn(
  world: World,
  setting: { token: TemplateToken | undefined; contexts: Contexts },
  stop: AbortController,
  work: () => Promise<void>,
): Promise<void> {
  const { token, contexts } = setting;
  const name = textOf(child(token, "group") ?? token, contexts).toLowerCase();
  if (!name) return work();
  const group = world.concurrencyGroups.get(name) ?? [];
  world.concurrencyGroups.set(name, group);
  const cancelRunning = textOf(child(token, "cancel-in-progress"), contexts) === "true";
  makeRoom(world, name, cancelRunning, stop);
  if (stop.signal.aborted) return;
  await new Promise<void>((start) => {
    stop.signal.addEventListener("abort", () => start());
    if (group.push({ start, stop }) === 1) start();
  });
  try {
    if (!stop.signal.aborted) await work();
  } finally {
    group.splice(
      group.findIndex((member) => member.stop === stop),
      1,
    );
    group[0]?.start();
  }
}

import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, it } from "vitest";
import { WakeQueue } from "../../src/app/queue.ts";

it("a caller waits for the work that stands in for its own, and not for other issues", async () => {
  const queue = new WakeQueue(4, () => "give up");
  const finishers: (() => void)[] = [];
  const resolved: string[] = [];
  const add = (caller, key) =>
    void queue
      .add({ group: "one", key, name: key }, () => new Promise((finish) => finishers.push(finish)))
      .then(() => resolved.push(caller));

  add("first", "issue 1");
  add("elsewhere", "issue 2");
  await nextTurn();
  add("second", "issue 1");
  add("third", "issue 1");
  finishers[0]!();
  await nextTurn();
  expect(resolved).toEqual(["first"]);
  finishers[2]!();
  await nextTurn();
  expect([resolved, finishers.length]).toEqual([["first", "second", "third"], 3]);
});

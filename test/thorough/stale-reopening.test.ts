import { expect, it, onTestFinished, vi } from "vitest";
import { conversation } from "../support/conversation.ts";
import { wrapRoutes } from "../support/github/routes.ts";

it("a stale reading of a reopened pull request does not cancel the work again", async () => {
  const talk = await conversation({ tasks: { T1: {} } });
  await talk.say("/brief plan");
  await talk.say("/brief cancel");
  // The clock stands, so the sweep comes in the same moment as the reopening however busy the machine is.
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  await talk.say("/brief reopen");
  const { world } = talk.sandbox;
  const pull = world.issues[(await talk.state()).pull! - 1]!;
  let staleReads = 1;
  wrapRoutes(world, {
    "POST /graphql"({ body }, usual) {
      if (staleReads === 0 || !JSON.stringify(body).includes("pullRequest(number")) return usual();
      staleReads--;
      pull.state = "closed";
      const reply = usual();
      pull.state = "open";
      return reply;
    },
  });
  await talk.sweep();
  expect([staleReads, await talk.phase()]).toEqual([0, "approval"]);
});

import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { projectRoot } from "../support/cli.ts";
import { conversation } from "../support/conversation.ts";
import { restoreWorld } from "../support/saved-world.ts";

const WORKFLOW = ".github/workflows/briefwright.yml";
const moments = readdirSync(`${projectRoot}test/fixtures/state/format-1`).filter((name) => !name.endsWith(".json"));

/** What a maintainer says in each phase that waits for one. */
const COMMENTS = {
  idle: "/brief",
  interview: "/brief skip",
  briefed: "/brief plan",
  approval: "/brief approve",
  queued: "/brief after none",
  ready: "/brief merge",
  cancelled: "/brief reopen",
};
/** The scripted agents' calls that are still to be paid for: a plan, and a task. */
const UNPAID = { idle: [1, 2], interview: [1, 2], briefed: [1, 2], planning: [0, 2], approval: [0, 2], queued: [0, 2] };

describe.each(["its own", "today's"])("under %s workflow file, a feature that release 7a19c8f left", (workflow) => {
  it.each(moments)("in %s is finished, and nothing is paid for twice", async (moment) => {
    const talk = await conversation({ hosting: "action" });
    await restoreWorld(talk, "format-1", moment);
    if (workflow === "today's") {
      const text = readFileSync(`${projectRoot}templates/workflow.yml`, "utf8");
      await talk.maintainer.commitFile("main", WORKFLOW, text);
    }
    await talk.say("/brief status");
    for (let turns = 0; turns < 12 && (await talk.phase()) !== "done"; turns++) {
      const { phase, tasks } = await talk.state();
      const inReview = tasks.find(({ status }) => status === "review");
      if (COMMENTS[phase]) await talk.say(COMMENTS[phase]);
      else if (inReview) await talk.merge(inReview.id);
    }
    expect(await talk.phase()).toBe("done");
    for (const id of ["T1", "T2"])
      expect((await talk.maintainer.file("main", `notes/${id}.txt`))?.text).toBe("finished\n");
    const unpaid = UNPAID[moment] ?? [0, moment === "outbox-and-run" ? 1 : 0];
    expect([talk.calls("plan").length, talk.calls("task").length]).toEqual(unpaid);
  });
});

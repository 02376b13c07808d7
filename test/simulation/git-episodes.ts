import { isSettled } from "../../src/engine/state.ts";
import { pressCheckButton } from "../../src/sandbox/activity/checks.ts";
import { branchDiff } from "../../src/sandbox/git/diff.ts";
import { command, until } from "./commands.ts";
import type { Desk } from "./desk.ts";
import { type Episode, keptTask } from "./episodes.ts";
import { noteOf, textOf, wordsIn } from "./notes.ts";
import type { Twist } from "./scenario.ts";

const adding = (wish: string) => (text: string) => textOf([...wordsIn(text), wish]);

/** A task whose pull request is open, and that will not be given up. */
function openTask({ rig, state, pull }: Desk, status?: string) {
  const open = state().tasks.filter(
    (task) =>
      !isSettled(task) &&
      task.status === (status ?? task.status) &&
      pull(task.pull)?.state === "open" &&
      !(task.id === "T2" && rig.scenario.twists.has("drop")),
  );
  return rig.luck.pick(open);
}

const isTakenIn = (desk: Desk, wish: string) => JSON.stringify(desk.state()).includes(wish);

/** What people do on pull requests and branches. */
export const GIT_EPISODES: Partial<Record<Twist, Episode>> = {
  fix: {
    moments: ["running", "review", "verifying", "ready"],
    async play(desk) {
      const wish = desk.rig.newWish("fix");
      await command(desk, `fix ${keptTask(desk)} Add ${wish}.`, () => isTakenIn(desk, wish));
    },
  },
  review: {
    moments: ["review", "stacked", "ready"],
    async play(desk) {
      const { rig, state, act } = desk;
      const pull = desk.pull(openTask(desk, "review")?.pull ?? state().pull)!;
      const file = branchDiff(rig.world.git, pull.base.sha, pull.head.sha).find(({ filename }) =>
        filename.startsWith("notes/"),
      );
      if (!file) return false;
      const way = rig.luck.pick(["a request for changes", "a line comment", "fix on a pull request"] as const);
      const wish = rig.newWish(way);
      const line = Number(/\+(\d+)/.exec(file.patch!)![1]);
      const comments = [{ path: file.filename, line, body: `Add ${wish}.` }];
      rig.trace(`#${pull.number} ${way}: ${wish}`);
      const reviews = `pulls/${pull.number}/reviews`;
      if (way === "a request for changes") act("POST", reviews, { event: "REQUEST_CHANGES", body: `Add ${wish}.` });
      else if (way === "a line comment") act("POST", reviews, { event: "COMMENT", body: "/brief fix", comments });
      else act("POST", `issues/${pull.number}/comments`, { body: `/brief fix Add ${wish}.` });
      // A request on the feature's pull request waits for its tasks, and so for people.
      return until(
        desk,
        way,
        () => isTakenIn(desk, wish) || state().fixRequests.some((asked) => asked.pull === pull.number),
      );
    },
  },
  "re-run button": {
    moments: ["review"],
    async play(desk) {
      const { world } = desk.rig;
      const head = openTask(desk, "review")?.provenHead;
      const check = world.checkRuns.findLast(({ sha, externalId }) => sha === head && externalId);
      // A press is known only from its event, which may be lost, so no effect is demanded.
      return Boolean(check) && pressCheckButton(world, check!.id, "colleague");
    },
  },
  "push to a task": {
    moments: ["running", "review"],
    async play(desk) {
      const { rig, push, pull } = desk;
      const task = openTask(desk);
      if (!task) return false;
      const path = rig.luck.pick([task.files[0]!, noteOf("extra")]);
      push(pull(task.pull)!.head.ref, path, adding(rig.newWish("a push to a task")));
      return true;
    },
  },
  "push to the feature": {
    moments: ["running", "review", "verifying", "ready"],
    async play({ rig, push, branch }) {
      push(branch(), noteOf("by-hand"), adding(rig.newWish("a push to the feature")));
    },
  },
  "conflict with the base": {
    moments: ["running", "review", "verifying", "ready"],
    async play(desk) {
      const { rig, push } = desk;
      push(rig.world.defaultBranch, noteOf(keptTask(desk)), adding(rig.newWish("a push to the base")));
    },
  },
};

import { setTimeout as sleep } from "node:timers/promises";
import { documentPath } from "../../src/documents/paths.ts";
import { researchPath } from "../../src/documents/research.ts";
import { commandHelp } from "../../src/engine/commands/table.ts";
import { findTask, isOpen, isSettled, type State } from "../../src/engine/state.ts";
import { openPulls } from "../../src/sandbox/activity/refs.ts";
import { approve, command, drop, until, verify } from "./commands.ts";
import type { Desk } from "./desk.ts";
import { planWith } from "./notes.ts";
import type { Twist } from "./scenario.ts";

export const MOMENTS = {
  planning: ({ phase }: State) => phase === "planning",
  approval: ({ phase, proposal }: State) => phase === "approval" && Boolean(proposal?.comment),
  running: ({ tasks }: State) => tasks.some(({ status }) => status === "running"),
  review: ({ tasks }: State) => tasks.some(({ status }) => status === "review"),
  stacked: ({ tasks }: State) => tasks.some(({ status, stackedOn }) => status === "review" && "T2" in stackedOn),
  verifying: ({ phase }: State) => phase === "verifying",
  ready: ({ phase }: State) => phase === "ready",
};

export interface Episode {
  /** When people may do it. A seed picks one, and takes a later one if that goes by unseen. */
  moments: (keyof typeof MOMENTS)[];
  /** Returns false when it turns out not to fit the moment. */
  play: (desk: Desk) => Promise<unknown>;
}

const ANY_TIME = Object.keys(MOMENTS) as Episode["moments"];

/** A task that will not be given up, so that what is asked of it must reach the merge. */
export function keptTask({ rig, state }: Desk) {
  const isKept = ({ id, kind, digest }) =>
    kind === "auto" && digest && !(id === "T2" && rig.scenario.twists.has("drop"));
  return rig.luck.pick(state().tasks.filter(isKept)).id;
}

/** Gives a command that a run has to answer. Returns false if that run died, which the bot says and leaves at that. */
async function request(desk: Desk, text: string, isPending: (state: State) => boolean, isDone: () => unknown) {
  const [kind = ""] = text.split(" ");
  const { runs } = desk.rig.world;
  const earlier = runs.length;
  const hasDied = () =>
    runs
      .slice(earlier)
      .filter(({ inputs }) => String(inputs.run).startsWith(`${desk.issue}-${kind}-`))
      .some(
        ({ jobs, conclusion }) =>
          conclusion === "cancelled" || jobs.some((job) => job.name === "work" && job.conclusion === "failure"),
      );
  await command(desk, text, isPending);
  await until(desk, kind, () => isDone() || (hasDied() && !isPending(desk.state())));
  return Boolean(isDone());
}

const onBranch = ({ rig, branch }: Desk, path: string) => rig.textAt(rig.world.git.branch(branch())!, path) ?? "";

async function hold(desk: Desk, meanwhile = async () => {}) {
  desk.word.isHeld = true;
  await meanwhile();
  await desk.rig.luck.pause(1000, 900_000);
  desk.word.isHeld = false;
}

/** What people do with commands, beyond what the bot asks of them. */
export const COMMAND_EPISODES: Partial<Record<Twist, Episode>> = {
  pause: {
    moments: ANY_TIME,
    async play(desk) {
      await command(desk, "pause", ({ paused }) => paused);
      await hold(desk, async () => {
        // Either would start a run at once, were it not for the pause.
        if (MOMENTS.approval(desk.state())) await approve(desk);
        else if (MOMENTS.ready(desk.state())) await verify(desk);
      });
      await command(desk, "resume", ({ paused }) => !paused);
    },
  },
  cancel: {
    moments: ANY_TIME,
    async play(desk) {
      const pulls = () => openPulls(desk.rig.world).filter(({ head }) => head.ref.startsWith(desk.branch()));
      await command(desk, "cancel", ({ phase, runs }) => phase === "cancelled" && runs.every((run) => run.superseded));
      await until(desk, "cancel", () => pulls().length === 0);
      await hold(desk);
      const { pull } = await command(desk, "reopen", ({ phase }) => isOpen(phase));
      await until(desk, "reopen", () => desk.pull(pull)?.state !== "closed");
    },
  },
  priority: {
    moments: ANY_TIME,
    play: (desk) => command(desk, "priority low", ({ priority }) => priority === "low"),
  },
  drop: {
    moments: ["running", "review", "stacked"],
    async play(desk) {
      if (isSettled(findTask(desk.state(), "T2")!)) return false;
      const { status, pull } = findTask(await drop(desk, "T2"), "T2")!;
      if (status === "dropped") desk.rig.word.dropped.add("T2");
      return until(desk, "drop", () => desk.pull(pull)?.state !== "open");
    },
  },
  verify: {
    moments: ["ready"],
    async play(desk) {
      const reviews = () => desk.rig.paid.filter(({ work }) => work.startsWith(`${desk.issue} feature`)).length;
      const earlier = reviews();
      const { tasks } = await verify(desk);
      if (tasks.every(isSettled))
        await until(desk, "verify", () => reviews() > earlier || MOMENTS.running(desk.state()));
    },
  },
  refine: {
    moments: ["approval", "running", "review", "verifying", "ready"],
    async play(desk) {
      const wish = desk.rig.newWish("refine");
      const isPending = ({ refinements }: State) => refinements.join().includes(wish);
      const isWritten = () => onBranch(desk, documentPath(desk.state().feature, "brief")).includes(wish);
      if (!(await request(desk, `refine ${keptTask(desk)} needs ${wish}.`, isPending, isWritten)))
        desk.rig.word.wishes.delete(wish);
    },
  },
  ask: {
    moments: ANY_TIME,
    async play(desk) {
      const reply = "Scripted answer to Why so";
      const isAnswered = () => desk.botComments().some(({ body }) => body.includes(reply));
      if (await request(desk, "ask Why so", ({ questions }) => questions.length > 0, isAnswered))
        desk.rig.word.saidOnce.push(reply);
    },
  },
  research: {
    moments: ["approval", "running"],
    play: (desk) =>
      request(
        desk,
        "research Greetings",
        ({ research }) => research.some(({ status }) => status === "wanted"),
        () => onBranch(desk, researchPath(desk.state().feature, 1, "Greetings")).includes("Scripted findings"),
      ).then(() => true),
  },
  todo: {
    moments: ANY_TIME,
    async play(desk) {
      const ideas = ["One idea", "Another idea"];
      await Promise.all(ideas.map((idea, who) => command(desk, `todo ${idea}`, () => true, who)));
      await until(desk, "todo", () => ideas.every((idea) => desk.rig.world.issues.some(({ title }) => title === idea)));
    },
  },
  help: {
    moments: ANY_TIME,
    async play(desk) {
      const earlier = desk.botComments().length;
      const isSaid = (text: string) =>
        desk
          .botComments()
          .slice(earlier)
          .some(({ body }) => body.includes(text));
      const { help } = commandHelp().at(-1)!;
      await Promise.all([desk.say("/brief help"), desk.say("/brief status all", 1)]);
      await until(desk, "help", () => isSaid(help));
      await until(desk, "status", () => isSaid(desk.state().title));
      desk.rig.word.saidOnce.push(help);
    },
  },
  "long wait": {
    moments: ["approval", "review", "ready"],
    async play({ rig, state }) {
      const { runs, refinements } = state();
      if (
        rig.scenario.issues.length > 1 ||
        runs.length + refinements.length > 0 ||
        rig.scenario.config.merge === "auto"
      )
        return false;
      rig.faults.stop();
      await sleep(140 * 60_000);
      const { revision } = state();
      await sleep(70 * 60_000);
      // Each write would also keep the hourly sweep switched on, and billed.
      return rig.demand(state().revision === revision, "the state is written while nothing happens");
    },
  },
  "edit at approval": {
    moments: ["approval"],
    async play(desk) {
      const { rig, state, push, branch } = desk;
      const [task, wish] = [keptTask(desk), rig.newWish("an edit of the plan")];
      // New commands are tried before the plan is shown again.
      const check = rig.luck.pick(["grep -q ", "grep -qs "]);
      const edit = () =>
        push(branch(), documentPath(state().feature, "plan"), (plan) =>
          planWith(plan, task, wish).replace("grep -q ", check),
        );
      const isEditFirst = rig.luck.chance(0.7);
      if (isEditFirst) edit();
      const approval = approve(desk);
      if (!isEditFirst) edit();
      await approval;
    },
  },
};

import type { State } from "../../src/engine/state.ts";
import { pressCheckButton } from "../../src/sandbox/activity/checks.ts";
import { FULL_NAME } from "../../src/sandbox/world.ts";
import { CLEAR_REQUEST } from "../support/plans.ts";
import type { Rig } from "./simulate.ts";

export const ANSWERS = ["1. It writes every greeting to `first.csv`.", "2. `export()` returns 42 for a full log."];

/** Commands that two people send in the same moment. */
const ASIDES = [
  (number) => [`/brief todo Idea ${number}a`, `/brief todo Idea ${number}b`],
  () => ["/brief help", "/brief status"],
  () => ["/brief pause", "/brief priority high"],
  () => ["/brief cancel", "/brief status all"],
];

/** Maintainers who do what the bot asks of them, and nothing to repair it. */
export function startPeople(rig: Rig, withAsides: boolean) {
  const { world, luck, network, states, trace, sent } = rig;
  const tokens = ["maintainer", "colleague"].map((login) => rig.addUser(login, "write"));
  const act = (method, path, body, who = 0): any =>
    network.answer(tokens[who]!, method, `${world.apiUrl}/repos/${FULL_NAME}/${path}`, body).body;
  function say(issue: number, ...bodies: string[]) {
    for (const [who, body] of bodies.entries()) {
      trace(`#${issue} ${body}`);
      sent.push({ issue, body, id: act("POST", `issues/${issue}/comments`, { body }, who).id });
    }
  }

  function whatIsAsked(state: State): string | undefined {
    if (state.phase === "cancelled") return "/brief reopen";
    if (state.paused) return "/brief resume";
    if (state.problem?.includes("Allow GitHub Actions to create")) rig.settings.actionsMayOpenPulls = true;
    if (state.problem || state.tasks.some(({ status }) => status === "failed")) return "/brief retry";
    if ((state as any).starved) return `/brief budget ${Math.ceil(state.spentUsd) + 2}`;
    if (state.phase === "approval" && state.proposal?.comment) return "/brief approve";
    return state.phase === "ready" ? "/brief merge" : undefined;
  }

  const isUnplanned = ({ issue, phase, planRequest, seen }: State) =>
    phase === "briefed" &&
    !planRequest &&
    !seen.plan &&
    !world.issues[issue - 1]!.labels.some(({ name }) => name === "brief:plan");

  async function follow(issue: number) {
    let [asides, presses, isAnswered] = [withAsides ? luck.between(0, 4) : 0, withAsides ? 1 : 0, false];
    for (let state = states.get(issue); state?.phase !== "done"; state = states.get(issue)) {
      const last = sent.findLast((command) => command.issue === issue)!;
      const isHeard =
        state && state.cursor.comment >= last.id && state.outbox.every(({ type }) => /dispatch|delete/.test(type));
      if (state && asides > 0 && state.phase !== "interview" && luck.chance(0.1))
        say(issue, ...luck.pick(ASIDES)(`${issue}.${asides--}`));
      else if (state && isHeard) {
        const command = whatIsAsked(state);
        const reviewable = state.tasks.find(({ status }) => status === "review");
        if (command) say(issue, command);
        else if (state.phase === "interview" && state.interview?.rounds.length) {
          say(issue, ...(isAnswered ? ["/brief skip"] : ANSWERS));
          isAnswered = true;
        } else if (isUnplanned(state)) {
          act("POST", `issues/${issue}/labels`, { labels: ["brief:plan"] });
        } else if (reviewable && presses > 0 && luck.chance(0.3)) {
          presses--;
          const check = world.checkRuns.findLast(({ sha }) => sha === reviewable.provenHead);
          if (check) pressCheckButton(world, check.id, "colleague");
        } else if (reviewable && !rig.mergesItself)
          act("PUT", `pulls/${reviewable.pull}/merge`, { sha: reviewable.provenHead });
      }
      await luck.pause(1000, 120_000);
    }
  }

  act("POST", "labels", { name: "brief:plan" });
  act("POST", "issues", { title: "Add an export", body: "We should be able to export stuff." });
  act("POST", "issues", { title: "Greet visitors", body: CLEAR_REQUEST });
  for (const issue of [1, 2]) say(issue, "/brief");
  return Promise.all([follow(1), follow(2)]);
}

import { CONFIG_PATH } from "../documents/config.ts";
import { BREAK_QUESTION } from "../engine/names.ts";
import type { NextAction } from "../engine/next-actions.ts";
import { code } from "../text/escape.ts";
import { capitalised, type HostWords, type Writers, write } from "./view.ts";

const MOST_SHOWN = 8;

const sentences: Writers<NextAction, HostWords> = {
  start: (_, host) => `${capitalised(host.send)} ${host.command("")} to start.`,
  reply: ({ open }, host) => {
    const what = open.length > 0 ? `Still to answer: ${open.join(", ")}. Reply` : "Answer the questions in a reply";
    return `${what}, or ${host.command("skip")} to go on with assumptions.`;
  },
  "ask-for-plan": (_, host) => `Read the brief, then ${host.askForPlan}.`,
  "fix-documents": (_, host) => `Fix the errors in the documents, or ${host.command("plan")} again.`,
  approve: (_, host) => `Read the plan, then ${host.command("approve")}.`,
  "approve-amendment": (_, host) => `Read the amendment, then ${host.command("approve")}.`,
  answer: ({ task }, host) => `Answer ${code(task)} with ${host.command(`answer ${task} …`)}.`,
  rescue: ({ task }, host) =>
    `${code(task)} failed: ${host.command(`retry ${task}`)}, ${host.command(`drop ${task}`)}, or ${host.fixTask}.`,
  review: ({ task, pull }, host) => `Review and merge ${host.pull(pull)} (${code(task)}).`,
  "look-at-pull": ({ task, pull }, host) =>
    `${host.pull(pull)} (${code(task)}) could not merge by itself. Have a look.`,
  "fix-ci": ({ pull }, host) =>
    `CI fails on ${host.pull(pull)}. Mend it, or ${host.command("fix")} sends it to an agent.`,
  "ci-unsure": ({ pull, why }, host) => {
    const cause = {
      "not-started": "has not started. If its run awaits approval, approve it",
      cancelled: "did not finish. Run it again",
    };
    return `${host.pull(pull)} merges when its CI has passed, which ${cause[why]}.`;
  },
  "fix-verification": (_, host) => `Verification failed. ${host.fixFeature}, or ${host.command("retry")}.`,
  "merge-feature": ({ pull }, host) => host.takeFeature(host.pull(pull)),
  "fix-config": (_, host) => `Fix ${code(CONFIG_PATH)}, then ${host.command("status")}.`,
  "fix-set-up": (_, host) => `Mend the set-up in ${code(CONFIG_PATH)}, then ${host.command("check")}.`,
  "fix-problem": (_, host) => `Fix the problem, then ${host.goOn}.`,
  resume: (_, host) => `${host.command("resume")} when you are ready.`,
  "raise-budget": (_, host) => `Raise the budget, as in ${host.command("budget 40")}.`,
  "confirm-breaks": (_, host) =>
    `Confirm the broken contract with ${host.command(`answer ${BREAK_QUESTION} yes`)}, or change the brief.`,
  "planning-next": () => "Nothing for now. Planning comes next.",
  planning: () => "Nothing for now. An agent is studying the repository.",
  trying: () => "Nothing for now. The plan's commands are being tried, with no agent.",
  amending: () => "An agent is drafting the amendment.",
  working: () => "Nothing for now. The agents are working.",
  verifying: () => "Nothing for now. The whole feature is being verified.",
  ci: ({ pull }, host) => `${host.pull(pull)} merges when its CI has passed.`,
  "other-issues": ({ issues }) => `Waiting for ${issues.map((issue) => `#${issue}`).join(", ")}.`,
  slot: ({ slots }) => `Waiting for one of the repository's ${slots} slots.`,
  "daily-budget": () => "Waiting for the repository's daily budget.",
  merged: () => "Nothing. This is merged.",
  cancelled: (_, host) => `Nothing. ${host.command("reopen")} takes it up again.`,
};

export function nextLine(actions: NextAction[], host: HostWords): string {
  const shown = actions.slice(0, MOST_SHOWN).map((action) => write(sentences, action, host));
  if (actions.length > MOST_SHOWN) shown.push(`And ${actions.length - MOST_SHOWN} more.`);
  return `**Next:** ${shown.join(" ")}`;
}

/** The first thing that a person has to do, if any. */
export function blockedOn(actions: NextAction[], host: HostWords): string | null {
  const action = actions.find(({ by }) => by === "person");
  return action ? write(sentences, action, host) : null;
}

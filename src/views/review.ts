import type { ReviewNotice } from "../engine/notices.ts";
import { code, inline, quote } from "../text/escape.ts";
import { count, list, paragraphs } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import type { Writers } from "./view.ts";

const WHY_NO_AGENT = {
  "about-the-pull": "it checks the pull request itself, which no change to a file can mend",
  "red-at-base": "it fails on the base too, so this change is not its cause",
  tried: "agents have had their try at the CI",
};

export const reviewNotices: Writers<ReviewNotice> = {
  noted: () => "Noted. The status comment on the issue shows what happens next.",
  "how-to-send": (_, { host }) =>
    `Line comments alone start no agent. When you are ready, ${host.send} ${host.command("fix")} to send every open thread back to one, or ${host.command("ask")} with a question.`,
  "fix-or-ask": (_, { host }) =>
    `To have something changed, put ${host.command("fix")} before it. For a question, ${host.command("ask")}.`,
  "fix-waits": ({ why }) =>
    why === "running"
      ? "An agent or a check is at work on this task. Your request goes to the next agent as soon as that has finished."
      : "Some tasks have not merged yet. Your request goes to an agent as soon as they have.",
  "left-out": ({ byOthers, bots, forLength, isEmpty }, { host }) => {
    const reasons = [
      byOthers > 0 &&
        `${count(byOthers, "comment")} by people without write access. Say it in your own words if it should count.`,
      ...bots.map((bot) => `The findings of ${code(bot)}. ${host.command(`fix what ${bot} found`)} sends them.`),
      forLength > 0 &&
        `All or part of ${count(forLength, "thread")}, for length. Resolve those that are done, and send the rest again.`,
    ].filter((reason) => reason !== false);
    return paragraphs(
      isEmpty &&
        `There is nothing to send to an agent. Say what to change, as in ${host.command("fix rename the option")}.`,
      reasons.length > 0 && "I left these out:",
      list(reasons),
    );
  },
  "thread-done": ({ sha, reply, pull }, { host }) =>
    paragraphs(
      `Reworked in ${sha.slice(0, 7)}${pull === null ? "" : `, in ${host.pull(pull)}`}.`,
      reply ? quote(reply) : "The agent did not say what it did about this thread, so please look.",
    ),
  answered: ({ by, question, text }) =>
    paragraphs(
      `**${code(by)} asked:** ${inline(clip(question, 200))}`,
      quote(text),
      "<sub>A read-only agent answered. Nothing was changed or run to check it.</sub>",
    ),
  "ci-needs-person": ({ failures }, { host }) =>
    paragraphs(
      "**CI fails here, and I am starting no agent for it.**",
      list(failures.map(({ name, why }) => `${code(name)}: ${WHY_NO_AGENT[why]}.`)),
      `Mend it and run it again. If a file has to change after all, ${host.command("fix")} with what to do.`,
    ),
  "resolving-conflict": ({ task }, { facts }) =>
    `The feature conflicts with ${code(facts.base.branch)}, so it is not ready. An agent resolves that as ${code(task)}, and then it is verified again.`,
  "no-such-base": ({ branch }) => `There is no branch ${code(branch)} to build on. Check the name, or push it first.`,
  "base-changed": ({ branch, hasPlan, oldHead }, { host }) =>
    paragraphs(
      `This feature is built on ${code(branch)}, and will be merged into it. Settings still come from the default branch.`,
      oldHead && `Its branch starts again from there, with the documents alone. It was at ${oldHead.slice(0, 7)}.`,
      hasPlan && `The plan was written for the old base. If the two differ much, ${host.command("plan")} again.`,
    ),
  "merged-elsewhere": ({ to }, { facts }) =>
    `**This was merged into ${code(to)}, but it was built on ${code(facts.base.branch)}.** That branch's other commits came along, so check ${code(to)} and revert the merge if they do not belong there.`,
};

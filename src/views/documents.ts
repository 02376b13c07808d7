import { readBrief } from "../documents/read-brief.ts";
import { researchPath } from "../documents/research.ts";
import { limitOf } from "../engine/budget.ts";
import { BREAK_QUESTION } from "../engine/names.ts";
import type { DocumentNotice } from "../engine/notices.ts";
import type { PlanChanges } from "../engine/proposal.ts";
import type { TaskState } from "../engine/state.ts";
import { code, codeBlock, inline } from "../text/escape.ts";
import { describeFinding, errorsIn, type Finding } from "../text/finding.ts";
import { count, dollars, list, paragraphs, table, titledList } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import { allowances } from "./allowances.ts";
import { interviewMessage, responseMessage } from "./interview.ts";

import { documentLink } from "./links.ts";
import { mendList } from "./mends.ts";
import { weakChecks } from "./rehearsal.ts";
import type { View, Writers } from "./view.ts";

function findingLists(findings: Finding[]): string {
  const described = (severity: Finding["severity"]): string[] =>
    findings
      .filter((finding) => finding.severity === severity)
      .map((finding) => describeFinding({ ...finding, file: finding.file?.split("/").at(-1) }));
  return paragraphs(titledList("Errors", described("error")), titledList("Warnings", described("warning")));
}

function diffBlock(diff: string | null): string | null {
  return diff && paragraphs("**The change to the brief**", codeBlock(clip(diff, 6000), "diff"));
}

function planTable(tasks: TaskState[]): string {
  const rows = tasks.slice(0, 40).map((task) => [
    inline(`${task.id}: ${clip(task.title, 70)}`),
    inline(task.depends_on.join(", ")),
    inline(task.covers.join(", ")),
    task.kind === "auto"
      ? task.verify
          .slice(0, 3)
          .map((command) => code(clip(command, 120), true))
          .join("<br>")
      : `a person (${task.kind})`,
  ]);
  const columns = ["Task", "After", "Covers", "Proven by"];
  if (tasks.some(({ depends_on }) => depends_on.length > 0)) return table(columns, rows);
  return table(
    columns.toSpliced(1, 1),
    rows.map((row) => row.toSpliced(1, 1)),
  );
}

function changeList({ added, changed, removed }: PlanChanges): string {
  const line = (name: string, ids: string[]): string[] =>
    ids.length > 0 ? [`${name}: ${inline(ids.join(", "))}`] : [];
  const lines = [...line("Redone", changed), ...line("New", added), ...line("Dropped", removed)];
  return lines.length > 0
    ? paragraphs(list(lines), "A merged task that is redone may change its own tests. Every other task keeps its work.")
    : "No task has to be redone.";
}

function assumptionList(briefText: string): string | null {
  const lines = (readBrief(briefText).value?.sections.assumptions ?? "").split("\n").filter((line) => line.trim());
  const shown = lines.map((line) => clip(line.replace(/^[-*+] /, ""), 400));
  return titledList("Assumed, since nobody said", shown) || null;
}

function proposal(shown: Extract<DocumentNotice, { kind: "proposal" }>, view: View): string {
  const { state, facts, host } = view;
  const links = `${documentLink(view, "brief")} and ${documentLink(view, "plan")}`;
  const hasErrors = errorsIn(shown.findings).length > 0;
  const touched = shown.changes && [...shown.changes.added, ...shown.changes.changed];
  const tasks = shown.tasks.filter(({ id }) => !touched || touched.includes(id));
  const parts = !state.locked && state.parts.length > 1 ? state.parts.map(({ title }) => title) : [];
  const planAgain = state.locked ? "" : `, ${host.command("plan")} again`;
  return paragraphs(
    state.locked
      ? `**An amendment to ${links} needs approval.** Until then the approved version stays in force.`
      : `**The plan is ready**, with ${count(shown.tasks.length, "task")}. See ${links}.`,
    diffBlock(shown.briefDiff),
    shown.changes && changeList(shown.changes),
    tasks.length > 0 && planTable(tasks),
    mendList(shown.mends),
    assumptionList(facts.branch?.brief?.text ?? ""),
    allowances(tasks, facts.config),
    findingLists(shown.findings),
    weakChecks(state.rehearsal),
    titledList("Still open after review", state.concerns),
    titledList(`This is large for one plan. ${host.command("split")} would make these sub-issues`, parts),
    hasErrors
      ? `It cannot be approved with errors. Edit the files${planAgain} or ${host.command("refine")}.`
      : `It can cost at most ${dollars(limitOf(state, facts.config))}, of which ${dollars(state.spentUsd)} is spent. ${host.approveToStart}`,
  );
}

export const documentNotices: Writers<DocumentNotice> = {
  proposal,
  questions: ({ round, modelNotice }, { host }) =>
    interviewMessage(round, { notice: modelNotice, skipCommand: host.command("skip") }),
  response: ({ response }, { host }) => responseMessage(response, host.command),
  unread: ({ attached }) =>
    paragraphs(
      "**I could not read all that this issue points to**, so no agent will see these. Paste what matters into a comment.",
      list(attached.flatMap(({ name, unread }) => (unread ? `${code(clip(name, 200))}: ${unread}.` : []))),
    ),
  correction: ({ next }, { state, host }) => {
    const asking = state.tasks.find(({ status }) => status === "asking");
    const orAnswer = asking ? ` To answer the open question, use ${host.command(`answer ${asking.id} text`)}.` : "";
    const refine = host.command("refine what should change");
    const when =
      state.phase === "briefed" ? "when the plan is written" : `before ${host.command("approve")} locks anything`;
    return {
      kept: `Noted. This is taken into the brief ${when}.`,
      unsure:
        state.phase === "briefed"
          ? `Noted. The planner will read this, and what you add later. To change the brief itself, use ${refine}.`
          : `I cannot tell whether this changes the work, so the plan stays as it is. The agents that review the work will read it, and what you add later. To have the plan redone, use ${refine}.`,
      amending: "I am taking this into the brief and the plan, and will show them again for approval.",
      "amending-first":
        "**Not approved yet.** The issue has changed since the brief was written. I am taking that in, and will show the plan again.",
      "too-late": `The approved brief stays in force, so this changes nothing yet. To amend it, use ${refine}.${orAnswer}`,
    }[next];
  },
  "brief-ready": ({ briefText }, view) => {
    const { state, host } = view;
    const brief = readBrief(briefText).value;
    const research = ` ${host.command("research")} looks into its research topics first.`;
    return paragraphs(
      `**The brief is ready:** ${documentLink(view, "brief")}. It counts as done when:`,
      list(brief?.criteria.map(({ id, text }) => inline(`${id}: ${clip(text, 300)}`)) ?? []),
      state.modelNotice && `<sub>${inline(state.modelNotice)}</sub>`,
      host.afterReadingBrief + (brief?.sections.research ? research : ""),
    );
  },
  "brief-changed": ({ findings, diff }) => {
    const change = diff ? "**The brief is amended.**" : "That changed nothing in the brief.";
    const opening = errorsIn(findings).length > 0 ? "**The brief has errors**, which block planning." : change;
    return paragraphs(opening, diffBlock(diff), findingLists(findings));
  },
  "brief-unfit": ({ errors }, { host }) =>
    paragraphs(
      `**The brief is not ready for planning.** Edit it or ${host.command("refine")} it, then ask for a plan again.`,
      findingLists(errors),
    ),
  "trial-failed": ({ faults }) =>
    paragraphs(
      "**The plan would fail as it stands**, so the planner mends it. It keeps every task and its text, and you see what it changed before you approve.",
      list(faults.map(inline)),
    ),
  "edited-meanwhile": ({ documents }) =>
    `Someone edited the ${documents.join(" and the ")} while the agent was working, so I kept that edit and not the agent's version. Send the command again to build on it.`,
  "contracts-broken": ({ breaks }, { host }) =>
    paragraphs(
      "**This brief breaks a contract that another feature set.**",
      list(breaks.map(inline)),
      `Change the brief to keep to it, or confirm the break with ${host.command(`answer ${BREAK_QUESTION} yes`)}.`,
    ),
  "research-done": (_, { state, host }) => {
    const notes = state.research
      .filter(({ status }) => status === "done")
      .map(({ number, topic }) => host.file(inline(clip(topic, 120)), researchPath(state.feature, number, topic)));
    return paragraphs("**Research is done.** The planner will read these notes:", list(notes));
  },
};

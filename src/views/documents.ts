import { featureBranch } from "../documents/paths.ts";
import { readBrief } from "../documents/read-brief.ts";
import { researchPath } from "../documents/research.ts";
import type { PlanChanges } from "../engine/proposal.ts";
import type { State, TaskState } from "../engine/state.ts";
import { code, codeBlock, inline } from "../text/escape.ts";
import { describeFinding, errorsIn, type Finding } from "../text/finding.ts";
import { count, dollars, list, paragraphs, table, titledList } from "../text/layout.ts";
import { clip } from "../text/visible-text.ts";
import { documentLink, fileUrl } from "./links.ts";

/** The id under which `/brief answer` confirms a broken contract. */
export const BREAK_QUESTION = "C1";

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

export function briefReadyMessage(state: State, repositoryUrl: string, briefText: string): string {
  const brief = readBrief(briefText).value;
  const research = brief?.sections.research ? " `/brief research` looks into its research topics first." : "";
  return paragraphs(
    `**The brief is ready:** ${documentLink(state, repositoryUrl, "brief")}. It counts as done when:`,
    list(brief?.criteria.map(({ id, text }) => inline(`${id}: ${clip(text, 300)}`)) ?? []),
    state.modelNotice && `<sub>${inline(state.modelNotice)}</sub>`,
    `Edit the file if anything is off. Then add the label \`brief:plan\`, or comment \`/brief plan\`.${research}`,
  );
}

export function briefChangedMessage(findings: Finding[], diff: string | null): string {
  const opening =
    errorsIn(findings).length > 0
      ? "**The brief has errors**, which block planning."
      : diff
        ? "**The brief is amended.**"
        : "That changed nothing in the brief.";
  return paragraphs(opening, diffBlock(diff), findingLists(findings));
}

export function unfitBriefMessage(errors: Finding[]): string {
  return paragraphs(
    "**The brief is not ready for planning.** Edit it or `/brief refine` it, then ask for a plan again.",
    findingLists(errors),
  );
}

export function editedMeanwhileMessage(names: string[]): string {
  return `Someone edited the ${names.join(" and the ")} while the agent was working, so I kept that edit and not the agent's version. Send the command again to build on it.`;
}

export function contractBreakMessage(breaks: string[]): string {
  return paragraphs(
    "**This brief breaks a contract that another feature set.**",
    list(breaks.map(inline)),
    `Change the brief to keep to it, or confirm the break with \`/brief answer ${BREAK_QUESTION} yes\`.`,
  );
}

export function researchMessage(state: State, repositoryUrl: string): string {
  const notes = state.research
    .filter(({ status }) => status === "done")
    .map(({ number, topic }) => {
      const url = fileUrl(repositoryUrl, featureBranch(state.feature), researchPath(state.feature, number, topic));
      return `[${inline(clip(topic, 120))}](${url})`;
    });
  return paragraphs("**Research is done.** The planner will read these notes:", list(notes));
}

interface Shown {
  tasks: TaskState[];
  findings: Finding[];
  /** Null for a first plan. */
  changes: PlanChanges | null;
  briefDiff: string | null;
  limitUsd: number;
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
  return table(["Task", "After", "Covers", "Proven by"], rows);
}

function changeList({ added, changed, removed }: PlanChanges): string {
  const line = (name: string, ids: string[]): string[] =>
    ids.length > 0 ? [`${name}: ${inline(ids.join(", "))}`] : [];
  const lines = [...line("Redone", changed), ...line("New", added), ...line("Dropped", removed)];
  return lines.length > 0 ? paragraphs(list(lines), "Every other task keeps its work.") : "No task has to be redone.";
}

export function proposalMessage(state: State, repositoryUrl: string, shown: Shown): string {
  const links = `${documentLink(state, repositoryUrl, "brief")} and ${documentLink(state, repositoryUrl, "plan")}`;
  const hasErrors = errorsIn(shown.findings).length > 0;
  const touched = shown.changes && [...shown.changes.added, ...shown.changes.changed];
  const tasks = shown.tasks.filter(({ id }) => !touched || touched.includes(id));
  const split = !state.locked && state.parts.length > 1;
  return paragraphs(
    state.locked
      ? `**An amendment to ${links} needs approval.** Until then the approved version stays in force.`
      : `**The plan is ready**, with ${count(shown.tasks.length, "task")}. See ${links}.`,
    diffBlock(shown.briefDiff),
    shown.changes && changeList(shown.changes),
    tasks.length > 0 && planTable(tasks),
    findingLists(shown.findings),
    titledList("Still open after review", state.concerns),
    split &&
      titledList(
        "This is large for one plan. `/brief split` would make these sub-issues",
        state.parts.map(({ title }) => title),
      ),
    hasErrors
      ? `It cannot be approved with errors. Edit the files${state.locked ? "" : ", `/brief plan` again"} or \`/brief refine\`.`
      : `It can cost at most ${dollars(shown.limitUsd)}, of which ${dollars(state.spentUsd)} is spent. Comment \`/brief approve\` to lock it and start.`,
  );
}

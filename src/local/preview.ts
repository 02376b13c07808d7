import { agentFor } from "../catalog/roles.ts";
import { isDraft, leftToPlanner } from "../documents/mend-plan.ts";
import { featureBranch } from "../documents/paths.ts";
import { readPlan } from "../documents/read-plan.ts";
import { limitOf } from "../engine/budget.ts";
import type { Document } from "../engine/facts.ts";
import { freshTasks } from "../engine/proposal.ts";
import { lintDocuments } from "../engine/rules/documents.ts";
import { readyTasks, tasksToStart } from "../engine/schedule.ts";
import { initialState, type State, type TaskState } from "../engine/state.ts";
import { moveTask } from "../engine/transitions.ts";
import { awaitsPlanner } from "../engine/trial.ts";
import { type ExitStatus, printJson } from "../system/exit.ts";
import { code, inline } from "../text/escape.ts";
import { describeFinding, errorsIn, type Finding } from "../text/finding.ts";
import { count, dollars, list, paragraphs, table } from "../text/layout.ts";
import { isAdopted, type Source, type Target } from "./adopt.ts";
import { agentBilling } from "./billing.ts";
import { Branches } from "./branches.ts";
import { noBriefYet } from "./features.ts";
import { readBranch } from "./files.ts";
import type { Invocation } from "./invocation.ts";
import type { Project } from "./project.ts";
import { tasksFor } from "./scope.ts";
import { readStored } from "./store.ts";
import { renderMarkdown } from "./terminal/markdown.ts";
import { ThreadStore } from "./thread.ts";

const NEXT_STEPS = {
  planning: "Planning comes next, and then your approval.",
  trial: "The plan's commands are tried before you approve it. If they cannot prove a task, the planner mends it.",
};

interface Forecast {
  title: string;
  hasPlan: boolean;
  next: keyof typeof NEXT_STEPS | null;
  steps: TaskState[][];
  findings: Finding[];
  notice: string;
  limitUsd: number;
  spentUsd: number;
}

/** The scheduler's own choices, if every task passed and took equally long. */
function inSteps(planned: TaskState[], maxParallel: number, only: string[] | undefined): TaskState[][] {
  const tasks = structuredClone(planned);
  for (const task of tasks) moveTask(task, "send back");
  const held = tasks.map(({ id }) => id).filter((id) => only?.includes(id) === false);
  const steps: TaskState[][] = [];
  for (;;) {
    const checkpoints = readyTasks(tasks).filter(({ id, kind }) => kind !== "auto" && !held.includes(id));
    const step = [...tasksToStart(tasks, maxParallel, held), ...checkpoints];
    if (step.length === 0) return steps;
    for (const task of step) moveTask(task, "complete");
    steps.push(step);
  }
}

async function documentsOf(project: Project, { issue, source }: Target, state: State): Promise<Source["texts"]> {
  if (source && (issue === null || !isAdopted(project, issue, source))) return source.texts;
  const branches = new Branches(project.root, new ThreadStore(project, state.issue).read());
  const head = await branches.head(featureBranch(state.feature));
  const branch = head ? await readBranch(project.root, state.feature, head) : null;
  if (!branch?.brief) throw noBriefYet(state.issue);
  return { brief: branch.brief.text, plan: branch.plan?.text ?? null };
}

export function previewFindings(feature: string, brief: string, plan: string | null): Finding[] {
  const asDocument = (text: string | null): Document | null => (text === null ? null : { id: "", text });
  const findings = lintDocuments(feature, asDocument(brief), asDocument(plan));
  return (isDraft(plan ?? "") ? leftToPlanner(findings) : findings).map((finding) => ({
    ...finding,
    file: finding.file?.split("/").at(-1),
  }));
}

function describe({ title, hasPlan, next, steps, findings, notice, limitUsd, spentUsd }: Forecast): string {
  const provenBy = ({ kind, verify }: TaskState): string =>
    kind === "auto" ? verify.map((command) => code(command, true)).join("<br>") : `a person (${kind})`;
  const rows = steps.flatMap((step, index) =>
    step.map((task) => [inline(`${task.id}: ${task.title}`), String(index + 1), provenBy(task)]),
  );
  return paragraphs(
    `**${inline(title)}:** ${hasPlan ? `${count(rows.length, "task")} would run.` : "an agent would write the plan."}`,
    rows.length > 0 && table(["Task", "Step", "Proven by"], rows),
    list(findings.map((finding) => inline(`${finding.severity}: ${describeFinding(finding)}`))),
    next && NEXT_STEPS[next],
    `${inline(notice)} The feature can cost at most ${dollars(limitUsd)}, of which ${dollars(spentUsd)} is spent.`,
    "This was a dry run: nothing was written or spent.",
  );
}

/** `--dry-run`: what would run and who would pay. With `isPlanning`, only a plan would be written. */
export async function preview(
  { project, config, terminal }: Invocation,
  target: Target,
  { task, isPlanning }: { task?: string; isPlanning?: boolean },
): Promise<ExitStatus> {
  const state =
    target.issue === null ? initialState(0, target.source.brief.title) : readStored(project, target.issue).state;
  const texts = await documentsOf(project, target, state);
  const planText = isPlanning && !state.locked ? null : texts.plan;
  const findings = previewFindings(state.feature, texts.brief, planText);
  const plan = planText === null ? null : readPlan(planText).value;
  const tasks = state.locked ? state.tasks : plan ? freshTasks(plan, []) : [];
  const steps = inSteps(tasks, config.max_parallel, tasks.length > 0 ? tasksFor(tasks, task) : undefined);
  const needsPlanner = planText === null || awaitsPlanner(planText, texts.brief);
  const isShown = state.locked !== null || state.proposal !== null || errorsIn(findings).length > 0;
  const next = needsPlanner ? "planning" : isShown ? null : "trial";
  const { variables: billing, notice } = agentBilling(config, process.env);
  const cost = { notice, limitUsd: limitOf(state, config), spentUsd: state.spentUsd };
  if (terminal.isJson) {
    const listed = steps.map((step) =>
      step.map(({ id, title, kind, files, verify }) => ({ id, title, kind, files, verify })),
    );
    const worker = agentFor(config, "work");
    const agent = typeof worker === "string" ? worker : "acp" in worker ? "acp" : "command";
    printJson({
      dryRun: true,
      issue: target.issue,
      title: state.title,
      agent,
      billing,
      ...cost,
      next,
      steps: listed,
      findings,
    });
  } else {
    const markdown = describe({ title: state.title, hasPlan: planText !== null, next, steps, findings, ...cost });
    console.log(renderMarkdown(markdown, terminal.look));
  }
  return errorsIn(findings).length > 0 ? 1 : 0;
}

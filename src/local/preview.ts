import { type ExitStatus, printJson, UsageError } from "../cli/usage.ts";
import type { Config } from "../documents/config.ts";
import { describeFinding, errorsIn } from "../documents/finding.ts";
import { featureBranch } from "../documents/paths.ts";
import { readPlan } from "../documents/read-plan.ts";
import { limitOf } from "../engine/budget.ts";
import { freshTasks } from "../engine/proposal.ts";
import { lintDocuments } from "../engine/rules/documents.ts";
import { readyTasks, tasksToStart } from "../engine/schedule.ts";
import { initialState, isSettled, type State, type TaskState } from "../engine/state.ts";
import { code, inline } from "../views/escape.ts";
import { count, dollars, list, paragraphs, table } from "../views/layout.ts";
import { isAdopted, type Target } from "./adopt.ts";
import { agentBilling } from "./billing.ts";
import { Branches } from "./branches.ts";
import { readBranch } from "./files.ts";
import type { Project } from "./project.ts";
import { tasksFor } from "./scope.ts";
import { readStored } from "./store.ts";
import { renderMarkdown } from "./terminal/markdown.ts";
import type { Terminal } from "./terminal/terminal.ts";
import { ThreadStore } from "./thread.ts";

interface Request {
  project: Project;
  config: Config;
  terminal: Terminal;
  target: Target;
  task?: string;
  isJson?: boolean;
  /** Whether only a plan would be written. */
  isPlanning?: boolean;
}

/** The scheduler's own choices, if every task passed and took equally long. */
function inSteps(planned: TaskState[], maxParallel: number, only: string[] | undefined): TaskState[][] {
  const tasks = planned.map((task): TaskState => ({ ...task, status: isSettled(task) ? task.status : "waiting" }));
  const held = tasks.map(({ id }) => id).filter((id) => only?.includes(id) === false);
  const steps: TaskState[][] = [];
  for (;;) {
    const checkpoints = readyTasks(tasks).filter(({ id, kind }) => kind !== "auto" && !held.includes(id));
    const step = [...tasksToStart(tasks, maxParallel, held), ...checkpoints];
    if (step.length === 0) return steps;
    for (const task of step) task.status = "done";
    steps.push(step);
  }
}

async function documentsOf(
  { project, target }: Request,
  state: State,
): Promise<{ brief: string; plan: string | null }> {
  const { issue, source } = target;
  if (source && (issue === null || !isAdopted(project, issue, source))) return source.texts;
  const head = await new Branches(project.root, new ThreadStore(project, state.issue).read()).head(
    featureBranch(state.feature),
  );
  const branch = head ? await readBranch(project.root, state.feature, head) : null;
  if (branch?.brief) return { brief: branch.brief.text, plan: branch.plan?.text ?? null };
  throw new UsageError(`Feature ${state.issue} has no brief yet. Go on with "briefwright interview ${state.issue}".`);
}

/** `--dry-run`: what would run and who would pay. It writes nothing and starts no agent. */
export async function preview(request: Request): Promise<ExitStatus> {
  const { project, config, terminal, target } = request;
  const state =
    target.issue === null ? initialState(0, target.source.brief.title) : readStored(project, target.issue).state;
  const texts = { ...(await documentsOf(request, state)), ...(request.isPlanning && !state.locked && { plan: null }) };
  const asDocument = (text: string | null): { id: string; text: string } | null =>
    text === null ? null : { id: "", text };
  const findings = lintDocuments(state.feature, asDocument(texts.brief), asDocument(texts.plan)).map((finding) => ({
    ...finding,
    file: finding.file?.split("/").at(-1),
  }));
  const plan = texts.plan === null ? null : readPlan(texts.plan).value;
  const tasks = state.locked ? state.tasks : plan ? freshTasks(plan, []) : [];
  const steps = inSteps(tasks, config.max_parallel, tasks.length > 0 ? tasksFor(tasks, request.task) : undefined);
  const { variables, notice } = agentBilling(config, process.env);
  const [limitUsd, { spentUsd, title }] = [limitOf(state, config), state];
  if (request.isJson) {
    const listed = steps.map((step) =>
      step.map(({ id, title, kind, files, verify }) => ({ id, title, kind, files, verify })),
    );
    const agent = typeof config.agent === "string" ? config.agent : "command";
    const facts = { issue: target.issue, title, agent, billing: variables, notice, limitUsd, spentUsd };
    printJson({ dryRun: true, ...facts, steps: listed, findings });
  } else {
    const provenBy = ({ kind, verify }: TaskState): string =>
      kind === "auto" ? verify.map((command) => code(command, true)).join("<br>") : `a person (${kind})`;
    const rows = steps.flatMap((step, index) =>
      step.map((task) => [inline(`${task.id}: ${task.title}`), String(index + 1), provenBy(task)]),
    );
    const markdown = paragraphs(
      `**${inline(title)}:** ${texts.plan === null ? "an agent would write the plan." : `${count(rows.length, "task")} would run.`}`,
      rows.length > 0 && table(["Task", "Step", "Proven by"], rows),
      list(findings.map((finding) => inline(`${finding.severity}: ${describeFinding(finding)}`))),
      `${inline(notice)} The feature can cost at most ${dollars(limitUsd)}, of which ${dollars(spentUsd)} is spent.`,
      "This was a dry run: nothing was written or spent.",
    );
    console.log(renderMarkdown(markdown, { ...terminal.look, code: (text) => text, link: () => null }));
  }
  return errorsIn(findings).length > 0 ? 1 : 0;
}

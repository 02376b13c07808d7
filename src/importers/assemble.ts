import { orderRules } from "../documents/lint/order-rules.ts";
import { type Task, taskSchema } from "../documents/plan.ts";
import { type Finding, quoted } from "../text/finding.ts";
import { paragraphs } from "../text/layout.ts";
import { checkCount } from "./failure.ts";
import { coveredBy } from "./finished.ts";
import { linkGroups, renameRepeats } from "./link.ts";
import { errorIn, type Group, type Outline, type Spec, type Step } from "./outline.ts";
import { applyPlanRules } from "./plan-rules.ts";
import { withoutAuthorFolder } from "./text/author-folder.ts";
import { unique } from "./text/lists.ts";
import { insideRepository, isOutsideRepository } from "./text/paths.ts";

export interface Assembled {
  group: Group;
  task: Task;
  done: boolean;
}

function listedAs(label: string, steps: Step[]): string {
  return steps.length > 0 ? `${label}: ${steps.map(({ id }) => id).join(", ")}.` : "";
}

function taskOf(group: Group, id: string, allFiles: string[], spec: Spec | undefined): Task {
  const { steps, settings, source } = group;
  const finished = steps.filter(({ done }) => done);
  const work = finished.length === steps.length ? steps : steps.filter(({ done }) => !done);
  const files = unique([...work.flatMap((step) => step.files), ...(settings.files ?? [])]);
  const verify = [...work.flatMap((step) => step.verify), ...(settings.verify ?? [])].map((command) =>
    withoutAuthorFolder(command, allFiles).trim(),
  );
  const instructions = paragraphs(
    listedAs(
      "Already done, and not to be done again",
      finished.filter(({ isLeftOut }) => !isLeftOut),
    ),
    listedAs(
      "Given up, and not to be done",
      finished.filter(({ isLeftOut }) => isLeftOut),
    ),
    withoutAuthorFolder(group.instructions, allFiles),
    `From \`${source.file}\`, line ${source.line}.`,
  );
  const kind = settings.kind ?? (work.every((step) => step.kind === "human-verify") ? "human-verify" : "auto");
  // What a manual check mentions is for the person to run and look at.
  const isManual = kind !== "auto" && settings.kind === undefined;
  return taskSchema.parse({
    ...settings,
    kind,
    id,
    title: group.title.trim() || id,
    covers: coveredBy(steps, spec),
    files: isManual ? [] : insideRepository(files),
    verify: isManual ? [] : unique(verify.filter(Boolean)),
    instructions,
  });
}

function outsideFiles({ steps, settings, source }: Group): Finding[] {
  return [...steps, { files: settings.files ?? [], source }].flatMap(({ files, source: place }) =>
    files
      .filter(isOutsideRepository)
      .map((file) =>
        errorIn(
          place,
          "files-unsafe",
          `${quoted(file)} is outside the repository, so no task may change it. Write it from the repository's root.`,
        ),
      ),
  );
}

/** Makes a task of each group, finished or not, and joins them by their dependencies. */
export function assemble(
  { groups = [], backlog = [], spec, plan }: Outline,
  path: string,
): { tasks: Assembled[]; findings: Finding[] } {
  checkCount(path, groups.length + backlog.length, "tasks");
  checkCount(path, spec?.criteria.length ?? 0, "criteria");
  const steps = groups.flatMap((group) => group.steps);
  const repeats = renameRepeats(steps);
  const { waits, findings } = linkGroups(groups);
  const allFiles = unique([...steps, ...groups.map(({ settings }) => settings)].flatMap(({ files }) => files ?? []));
  const tasks = groups.map((group, index) => ({
    group,
    task: plan?.tasks[index] ?? {
      ...taskOf(group, `T${index + 1}`, allFiles, spec),
      depends_on: (waits[index] ?? []).map((other) => `T${other + 1}`),
    },
    done: group.steps.length > 0 && group.steps.every(({ done }) => done),
  }));
  const cycles = applyPlanRules(
    orderRules.filter(({ rule }) => rule === "cycle"),
    tasks.map(({ group, task }) => ({
      task,
      source: group.after[0]?.source ?? group.source,
      label: group.steps[0]?.id,
    })),
  );
  return { tasks, findings: [...repeats, ...findings, ...cycles, ...groups.flatMap(outsideFiles)] };
}

/** The unfinished tasks. One that waited for a finished task now waits for what that one waited for. */
export function workLeft(tasks: Assembled[]): Task[] {
  const finished = new Map(tasks.filter(({ done }) => done).map(({ task }) => [task.id, task.depends_on]));
  return tasks
    .filter(({ done }) => !done)
    .map(({ task }) => {
      if (finished.size === 0) return task;
      const reached = new Set(task.depends_on);
      for (const id of reached) for (const earlier of finished.get(id) ?? []) reached.add(earlier);
      return { ...task, depends_on: [...reached].filter((id) => !finished.has(id)) };
    });
}

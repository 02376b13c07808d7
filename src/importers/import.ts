import type { Brief } from "../documents/brief.ts";
import type { Plan, Task } from "../documents/plan.ts";
import { buildsOnly } from "../shell/builds-only.ts";
import type { Finding } from "../text/finding.ts";
import { paragraphs } from "../text/layout.ts";
import { type Assembled, assemble, workLeft } from "./assemble.ts";
import { claimFindings } from "./claims.ts";
import { ImportError } from "./failure.ts";
import { coveredBy, withoutFinishedCriteria } from "./finished.ts";
import { baseName, DESIGN_NAME, folderOf, tidyPath } from "./names.ts";
import {
  type BacklogItem,
  DEFAULT_STRATEGY,
  type Outline,
  type Place,
  type Step,
  type Unit,
  warningIn,
} from "./outline.ts";
import { indexBy } from "./text/lists.ts";
import type { SourceFile } from "./text/source.ts";
import { findUnits, readUnit } from "./units.ts";

export { ImportError, type ImportFailure } from "./failure.ts";
export { readableFiles, sourcePaths, unreadFiles } from "./source-paths.ts";

export interface Imported {
  format: string;
  title: string;
  /** The files that it was read from. */
  files: string[];
  steps: (Pick<Step, "id" | "title" | "kind" | "done" | "parallel" | "source"> & {
    covers: string[];
    left_out?: true;
  })[];
  /** Every group of steps. The finished ones are here too, but not in `plan`. */
  tasks: (Pick<Task, "id" | "title" | "kind" | "depends_on" | "files" | "verify" | "covers"> & {
    steps: string[];
    done: boolean;
  })[];
  warnings: (Finding & Place)[];
  /** Null if the source has no steps, or all of them are done. */
  plan: Plan | null;
  /** The text of a plan from which no steps were read, for the planner. */
  request: string | null;
  brief: Brief | null;
  backlog: BacklogItem[];
}

/** Where a file has no title, its folder often names the feature. */
function featureTitle({ title, spec }: Outline, { sources: [{ path }] }: Unit): string {
  const stem = baseName(path).replace(/\.\w+$/, "");
  const name = (/^(tasks|plan|spec|requirements|proposal|brief)$/i.test(stem) && baseName(folderOf(path))) || stem;
  return title || spec?.brief.title || name.replace(/^[\d.-]{1,12}-/, "").replace(/[-_]/g, " ");
}

function inSourceOrder(steps: Step[]): Step[] {
  const byFile = [...indexBy(steps, ({ source }) => [source.file]).values()];
  return byFile.flatMap((own) =>
    own.sort(
      (first, second) => first.source.line - second.source.line || (first.position ?? 0) - (second.position ?? 0),
    ),
  );
}

function planOf(outline: Outline, unit: Unit, tasks: Task[]): Plan {
  const designs = unit.beside
    .filter(({ path }) => DESIGN_NAME.test(baseName(path)))
    .map(({ path }) => `Read \`${path}\`.`);
  const origin = `Imported from ${unit.sources.map(({ path }) => `\`${path}\``).join(", ")}.`;
  return {
    issue: null,
    title: featureTitle(outline, unit),
    overview: paragraphs(outline.overview, origin),
    design:
      paragraphs(outline.design, ...designs) ||
      "The source has no separate design. Each task's instructions say how it works.",
    strategy: outline.strategy || DEFAULT_STRATEGY,
    tasks,
  };
}

function onlyBuilds({ task: { id, kind, proof, verify }, group, done }: Assembled): Finding[] {
  if (done || kind !== "auto" || proof === "green" || verify.length === 0 || !verify.every(buildsOnly)) return [];
  const message = `${id}: Its commands only build or lint. Unless they fail today, the planner adds a test and its file before approval.`;
  return [warningIn(group.source, "verify-only-builds", message)];
}

/** Reads what `sourcePaths` chose. Throws an `ImportError` if it is not one plan, brief or backlog. */
export function importSources(named: string, files: SourceFile[]): Imported {
  const path = tidyPath(named);
  const { units, findings } = findUnits(path, files);
  const [unit] = units;
  if (units.length > 1) {
    const examples = units.slice(0, 3).map(({ sources }) => sources[0].path);
    throw new ImportError(
      "several",
      `${path || "."} holds ${units.length} separate plans or specs. Name one, such as ${examples.join(" or ")}.`,
    );
  }
  const outline = withoutFinishedCriteria(readUnit(unit));
  const { tasks, findings: linking } = assemble(outline, path);
  const work = workLeft(tasks);
  const start = { file: unit.sources[0].path, line: 1 };
  if (tasks.length === 0 && !outline.spec && !outline.backlog)
    throw new ImportError("empty", `${start.file} has no steps. Add some, or name another file.`);
  linking.push(...tasks.flatMap(onlyBuilds));
  if (tasks.length > 0 && work.length === 0)
    linking.push(
      warningIn(
        start,
        "already-done",
        "Every step is marked as done, so there is nothing to build. Untick the steps that should run.",
      ),
    );
  return {
    format: unit.format.name,
    title: featureTitle(outline, unit),
    files: [...unit.sources, ...unit.beside].map((source) => source.path),
    steps: inSourceOrder(tasks.flatMap(({ group }) => group.steps)).map((step) => {
      const { id, title, kind, done, parallel, source, isLeftOut } = step;
      const covers = coveredBy([step], outline.spec);
      return { id, title, kind, done, parallel, source, covers, ...(isLeftOut ? { left_out: true as const } : {}) };
    }),
    tasks: tasks.map(({ group, done, task: { id, title, kind, depends_on, files: paths, verify, covers } }) => {
      return {
        id,
        title,
        kind,
        done,
        steps: group.steps.map((step) => step.id),
        depends_on,
        files: paths,
        verify,
        covers,
      };
    }),
    warnings: [...findings, ...claimFindings(unit.sources), ...outline.findings, ...linking].map((finding) => ({
      ...start,
      ...finding,
      severity: "warning",
    })),
    plan: work.length > 0 ? (outline.plan ?? planOf(outline, unit, work)) : null,
    request: outline.request ?? null,
    brief: outline.spec
      ? { ...outline.spec.brief, title: outline.spec.brief.title || featureTitle(outline, unit) }
      : null,
    backlog: outline.backlog ?? [],
  };
}

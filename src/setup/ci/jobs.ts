import { posix } from "node:path";
import { tableOf } from "../../text/toml.ts";
import { SWEEP_PATH, WORKFLOW_PATH, WORKFLOWS_DIR } from "../paths.ts";
import type { Repository } from "../repository.ts";
import type { Contexts } from "./evaluate.ts";
import { type Cell, cellsOf, isAdded, oddnessOf, resolved, versionsOf } from "./matrix.ts";
import { containersOf, servicesContext } from "./services.ts";
import { asLocal, type CiStep, defaultsOf, MOST_NESTING, stepsOf, yamlTable } from "./steps.ts";
import { canHold, fill, fillAll, WORKSPACE } from "./values.ts";

/** A job as it would run for one cell of its matrix. */
export interface CiCell {
  cell: Cell;
  runsOn: string;
  /** Whether CI runs it on macOS, with nothing that needs that. */
  isBorrowed: boolean;
  containers: ReturnType<typeof containersOf>;
  env: Record<string, string>;
  steps: CiStep[];
  isOptional: boolean;
}

export interface CiJob {
  /** The workflow's file and the job's id, as in `ci.yml: test`. */
  source: string;
  /** Whether it runs for pull requests, and not only for pushes. */
  isForPulls: boolean;
  /** The most ordinary first. None if the job is of no use, and then `obstacle` says why. */
  cells: CiCell[];
  obstacle?: string;
}

interface Caller {
  repository: Repository;
  file: string;
  events: string[];
  inputs: Record<string, unknown>;
  depth: number;
}

const MOST_CELLS_READ = 24;
const NEEDS_MAC = /\bmac|osx|darwin|apple|\bios\b|\bbrew\b|xcode|swift|safari/i;

export function workflowPaths({ paths }: Repository): string[] {
  const isWorkflow = (path: string): boolean => posix.dirname(path) === WORKFLOWS_DIR && /\.ya?ml$/.test(path);
  return paths.filter((path) => isWorkflow(path) && path !== WORKFLOW_PATH && path !== SWEEP_PATH).sort();
}

/** The events by which a workflow judges a change. A push of tags alone is a release. */
function eventsOf(on: unknown): string[] {
  const names = typeof on === "string" || Array.isArray(on) ? [on].flat() : Object.keys(tableOf(on));
  const push = tableOf(tableOf(on).push);
  const isForTags = "tags" in push && !("branches" in push || "branches-ignore" in push);
  return ["pull_request", "merge_group", ...(isForTags ? [] : ["push"])].filter((event) => names.includes(event));
}

function contextsFor(event: string, inputs: object): Contexts {
  const pull = event === "pull_request" ? { pull_request: { draft: false, head: { repo: { fork: false } } } } : {};
  return {
    github: { event_name: event, event: pull, workspace: WORKSPACE, ref: "refs/heads/a-change", ref_type: "branch" },
    runner: { os: "Linux", arch: "X64", temp: "/tmp", environment: "github-hosted" },
    inputs,
    env: {},
    matrix: {},
    strategy: {},
  };
}

function runsOnOf(written: unknown, contexts: Contexts): string {
  const labels = [tableOf(written).labels ?? tableOf(written).group ?? written]
    .flat()
    .flatMap((label) => resolved(label, contexts));
  return labels
    .map((label) => fill(label, contexts))
    .join(", ")
    .toLowerCase();
}

function ordinaryFirst(cells: Cell[]): Cell[] {
  const settings = (cell: Cell): number =>
    Object.values(cell).filter((value) => /^-|=/.test(String(value as string))).length;
  return cells.toSorted(
    (first, second) =>
      oddnessOf(first) - oddnessOf(second) ||
      Number(isAdded(first)) - Number(isAdded(second)) ||
      settings(first) - settings(second) ||
      versionsOf(second).localeCompare(versionsOf(first), "en", { numeric: true }),
  );
}

function calledJobs(job: Record<string, unknown>, contexts: Contexts, caller: Caller): CiJob[] {
  const path = posix.normalize(asLocal(fill(job.uses, contexts)));
  const workflow = yamlTable(caller.repository.read(path) ?? "");
  const given = Object.entries(tableOf(job.with)).map(([name, value]) => {
    const text = fill(value, contexts);
    return [name, text === "true" || text === "false" ? text === "true" : text];
  });
  const inputs = { ...defaultsOf(tableOf(tableOf(workflow.on).workflow_call).inputs), ...Object.fromEntries(given) };
  return jobsOf(workflow, { ...caller, file: posix.basename(path), inputs, depth: caller.depth + 1 });
}

function jobsOf(workflow: Record<string, unknown>, caller: Caller): CiJob[] {
  const { repository, file, events, inputs } = caller;
  return Object.entries(tableOf(workflow.jobs)).flatMap(([id, written]): CiJob[] => {
    const job = tableOf(written);
    const known = { source: `${file}: ${id}`, isForPulls: events.includes("pull_request") };
    const refuse = (obstacle: string): CiJob[] => [{ ...known, cells: [], obstacle }];
    const base = events.map((event) => contextsFor(event, inputs)).find((contexts) => canHold(job.if, contexts));
    if (!base) return refuse("it does not run for an ordinary change");

    const isLinux = (matrix: Cell): boolean =>
      !/windows|macos|^win|^mac/.test(
        runsOnOf(job["runs-on"], { ...base, matrix }) || JSON.stringify(matrix).toLowerCase(),
      );
    const all = cellsOf(tableOf(job.strategy).matrix, base);
    // Some teams run everything on macOS only because it is fast, and those commands work on Linux too.
    const isBorrowed =
      !all.some(isLinux) &&
      runsOnOf(job["runs-on"], base).startsWith("macos") &&
      !NEEDS_MAC.test(
        `${file} ${id} ${JSON.stringify(job.steps, (key, value: unknown) => (key === "name" ? "" : value))}`,
      );
    const cells = ordinaryFirst(isBorrowed ? all : all.filter(isLinux)).slice(0, MOST_CELLS_READ);
    if (!cells[0]) return refuse("it does not run on Linux");
    if (typeof job.uses === "string") {
      if (!asLocal(job.uses).startsWith("./") || caller.depth >= MOST_NESTING)
        return refuse("its steps are in another repository");
      return calledJobs(job, { ...base, matrix: cells[0] }, caller);
    }

    const defaults = { ...tableOf(tableOf(workflow.defaults).run), ...tableOf(tableOf(job.defaults).run) };
    const readCell = (cell: Cell): CiCell => {
      const outer = { ...base, matrix: cell, job: servicesContext(job.services) };
      const shared = fillAll(tableOf(workflow.env), outer);
      const env = { ...shared, ...fillAll(tableOf(job.env), { ...outer, env: shared }) };
      const contexts = { ...outer, env };
      return {
        cell,
        env,
        runsOn: isBorrowed ? "" : runsOnOf(job["runs-on"], contexts),
        isBorrowed,
        containers: containersOf(job, contexts),
        steps: stepsOf(job.steps, { repository, contexts, defaults, env: {}, depth: 0 }),
        isOptional: fill(job["continue-on-error"], contexts) === "true",
      };
    };
    return [{ ...known, cells: cells.map(readCell) }];
  });
}

/** The jobs of the repository's own workflows, with local reusable workflows opened up. */
export function ciJobs(repository: Repository): CiJob[] {
  return workflowPaths(repository).flatMap((path) => {
    const workflow = yamlTable(repository.read(path) ?? "");
    const [file, events] = [posix.basename(path), eventsOf(workflow.on)];
    if (events.length > 0) return jobsOf(workflow, { repository, file, events, inputs: {}, depth: 0 });
    if (!workflow.jobs || JSON.stringify(workflow.on ?? "").includes("workflow_call")) return [];
    return { source: file, isForPulls: false, cells: [], obstacle: "it does not run for an ordinary change" };
  });
}

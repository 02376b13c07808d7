import { posix } from "node:path";
import { parse } from "yaml";
import { tableOf } from "../../text/toml.ts";
import { type Repository, readIn } from "../repository.ts";
import type { Contexts } from "./evaluate.ts";
import { canHold, fill, fillAll } from "./values.ts";

/** A step that would run, with its expressions filled in. */
export interface CiStep {
  name: string;
  uses: string;
  inputs: Record<string, string>;
  run: string;
  shell: string;
  /** As `working-directory` has it. */
  folder: string;
  /** What the step itself sets, beyond its job's variables. */
  env: Record<string, string>;
  /** Whether CI passes even if it fails. */
  isOptional: boolean;
}

export interface StepScope {
  repository: Repository;
  contexts: Contexts;
  /** The job's `defaults.run`. */
  defaults: Record<string, unknown>;
  /** What the steps that led into a composite action set. */
  env: Record<string, string>;
  depth: number;
}

export const MOST_NESTING = 4;

/** `$/` also names a folder of the repository itself. */
export const asLocal = (uses: string): string => uses.replace(/^\$\//, "./");

export function yamlTable(text: string): Record<string, unknown> {
  try {
    return tableOf(parse(text, { logLevel: "silent" }));
  } catch {
    return {};
  }
}

/** The `default` of each input that an action or a reusable workflow declares. */
export function defaultsOf(inputs: unknown): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(tableOf(inputs)).map(([name, input]) => [name, tableOf(input).default ?? ""]),
  );
}

function compositeSteps({ uses, inputs, env }: CiStep, scope: StepScope): CiStep[] | undefined {
  const folder = posix.normalize(uses);
  const action = yamlTable(readIn(scope.repository, folder, "action.yml", "action.yaml"));
  const { using, steps } = tableOf(action.runs);
  if (using !== "composite" || scope.depth >= MOST_NESTING) return undefined;
  const contexts = { ...scope.contexts, inputs: { ...fillAll(defaultsOf(action.inputs), scope.contexts), ...inputs } };
  const located = JSON.stringify(steps ?? []).replace(
    /\$\{\{ *github\.action_path *\}\}|\$\{?GITHUB_ACTION_PATH\}?/g,
    () => JSON.stringify(`\${{ github.workspace }}/${folder}`).slice(1, -1),
  );
  return stepsOf(JSON.parse(located), { ...scope, contexts, defaults: {}, env, depth: scope.depth + 1 });
}

/** The steps that would run, with the repository's own composite actions opened up. */
export function stepsOf(written: unknown, scope: StepScope): CiStep[] {
  // What earlier steps wrote to GITHUB_ENV, as far as it is plain.
  const exported: Record<string, string> = {};
  return (Array.isArray(written) ? written : []).map(tableOf).flatMap((raw) => {
    const outer = { ...scope.contexts.env, ...exported, ...scope.env };
    const env = { ...scope.env, ...fillAll(tableOf(raw.env), { ...scope.contexts, env: outer }) };
    const contexts = { ...scope.contexts, env: { ...outer, ...env } };
    if (!canHold(raw.if, contexts)) return [];
    const text = (key: string): string => fill(raw[key] ?? scope.defaults[key], contexts);
    const step: CiStep = {
      name: text("name"),
      uses: asLocal(text("uses")),
      inputs: fillAll(tableOf(raw.with), contexts),
      run: text("run"),
      shell: text("shell"),
      folder: raw.run ? text("working-directory") : "",
      env,
      isOptional: text("continue-on-error") === "true",
    };
    for (const [, name = "", value = ""] of step.run.matchAll(
      /^echo ["']?(\w+)=([^$`"'\n]*?)["']? *>> *"?\$\{?GITHUB_ENV/gm,
    ))
      exported[name] = value;
    return (step.uses.startsWith("./") && compositeSteps(step, scope)) || step;
  });
}

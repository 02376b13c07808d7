import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { NoOperationTraceWriter } from "@actions/workflow-parser";
import { parseAction } from "@actions/workflow-parser/actions/action-parser";
import { type Contexts, holds, type Status } from "../../setup/ci/evaluate.ts";
import { messageOf } from "../../system/errors.ts";
import type { Conclusion, StepRecord, StepResult } from "../records.ts";
import { createAppToken } from "./app-token.ts";
import { downloadArtifact, uploadArtifact } from "./artifacts.ts";
import { checkout } from "./checkout.ts";
import { child, pairsOf, parseFailure, textOf, textsOf, unfilledText } from "./expressions.ts";
import { mask } from "./machine.ts";
import type { BuiltInAction, JobScope } from "./scope.ts";
import { runShellStep } from "./shell-step.ts";
import { containerNotice, standIn } from "./stand-ins.ts";
import { runStepProcess, type StepProcess } from "./step-process.ts";
import type { Job, Step } from "./workflow.ts";

const BUILT_IN = new Map<string, BuiltInAction>([
  ["actions/checkout", checkout],
  ["actions/create-github-app-token", createAppToken],
  ["actions/download-artifact", downloadArtifact],
  ["actions/upload-artifact", uploadArtifact],
]);

function localAction(
  scope: JobScope,
  path: string,
  inputs: Record<string, string>,
  contexts: Contexts,
): Pick<StepProcess, "command" | "env"> {
  const dir = join(scope.workspace, path);
  const file = { name: `${path}/action.yml`, content: readFileSync(join(dir, "action.yml"), "utf8") };
  const { context, value: action } = scope.world.git.remember(`action ${file.content}`, () =>
    parseAction(file, new NoOperationTraceWriter()),
  );
  if (context.errors.count > 0) throw parseFailure(context.errors);
  const { using, main } = textsOf(child(action, "runs"));
  if (!using?.startsWith("node") || !main)
    throw new Error(`The sandbox runs only JavaScript actions, and ${path} is not one.`);
  const defaults = pairsOf(child(action, "inputs")).map(
    ([name, input]) => [name, textOf(child(input, "default"), contexts)] as const,
  );
  const variables = [...defaults, ...Object.entries(inputs)].map(([name, value]) => [
    `INPUT_${name.replaceAll(" ", "_").toUpperCase()}`,
    value,
  ]);
  return { command: [process.execPath, join(dir, main)], env: Object.fromEntries(variables) };
}

async function runStep(
  scope: JobScope,
  job: Job,
  { token }: Step,
  jobContexts: Contexts,
  signal: AbortSignal,
): Promise<StepResult> {
  const env = { ...scope.env, ...textsOf(child(token, "env"), jobContexts) };
  const contexts = { ...jobContexts, env };
  const text = (key: string): string => textOf(child(token, key), contexts);
  const uses = text("uses");
  const inputs = textsOf(child(token, "with"), contexts);
  const skipped = uses.startsWith("./") ? undefined : standIn(uses, text("run"), scope.workspace);
  if (skipped) return skipped;
  if (!uses) {
    const command = ["bash", "--noprofile", "--norc", text("shell") ? "-eo" : "+o", "pipefail", "-ec", text("run")];
    const cwd = resolve(scope.workspace, text("working-directory"));
    const jobScript = job.steps.map((step) => unfilledText(child(step.token, "run"))).join("\n");
    return runShellStep(scope, { command, env, signal, cwd }, jobScript);
  }
  if (uses.startsWith("./")) {
    const action = localAction(scope, uses, inputs, contexts);
    const step = { ...action, env: { ...env, ...action.env }, signal, cwd: scope.workspace };
    const { runAction } = scope.world;
    return runAction ? runAction({ ...scope.environment, ...step.env }, signal) : runStepProcess(scope, step);
  }
  const builtIn = BUILT_IN.get(uses.split("@")[0] ?? "");
  if (builtIn) return builtIn(scope, inputs);
  throw new Error(
    `The sandbox cannot run ${uses}. It runs local actions, shell steps and ${[...BUILT_IN.keys()].join(", ")}.`,
  );
}

export async function runSteps(
  scope: JobScope,
  job: Job,
  jobContexts: Contexts,
  stop: AbortSignal,
): Promise<Conclusion> {
  const { world, record, environment } = scope;
  const steps: Record<string, object> = {};
  const runner = {
    os: environment.RUNNER_OS,
    temp: environment.RUNNER_TEMP,
    tool_cache: environment.RUNNER_TOOL_CACHE,
  };
  const secrets = { ...world.secrets, GITHUB_TOKEN: scope.token };
  const contexts = { ...jobContexts, github: scope.github, secrets, runner, steps, env: scope.env };
  for (const owner of [scope.workflow.root, job.token])
    Object.assign(scope.env, textsOf(child(owner, "env"), contexts));
  record.steps.push(...containerNotice(job));
  let failure = false;
  const status = (cancelled: boolean): Status => ({ cancelled, failure, success: !cancelled && !failure });

  for (const step of job.steps) {
    const text = (key: string): string => textOf(child(step.token, key), contexts);
    const name = mask(scope, text("name") || `Run ${text("uses") || text("run").split("\n")[0]}`);
    const entry: StepRecord = { name, conclusion: null, log: "", summary: "" };
    record.steps.push(entry);
    let result: StepResult | undefined;
    let outcome: Conclusion = "skipped";
    if (!world.shutdown.signal.aborted && holds(step.condition, contexts, status(stop.aborted))) {
      const signal = holds(step.condition, contexts, status(true))
        ? world.shutdown.signal
        : AbortSignal.any([stop, world.shutdown.signal]);
      result = await runStep(scope, job, step, contexts, signal).catch((error) => ({
        ok: false,
        log: messageOf(error),
      }));
      outcome = result.ok ? "success" : "failure";
      if (signal.aborted) outcome = "cancelled";
    }
    const conclusion = outcome === "failure" && text("continue-on-error") === "true" ? "success" : outcome;
    failure ||= conclusion === "failure";
    Object.assign(entry, {
      conclusion,
      exitCode: result?.exitCode,
      log: mask(scope, result?.log ?? ""),
      summary: mask(scope, result?.summary ?? ""),
    });
    steps[text("id")] = { outcome, conclusion, outputs: result?.outputs ?? {} };
  }

  // An output that holds a secret is dropped whole.
  const outputs = Object.entries(textsOf(child(job.token, "outputs"), contexts));
  record.outputs = Object.fromEntries(outputs.filter(([, value]) => mask(scope, value) === value));
  if (stop.aborted || world.shutdown.signal.aborted) return "cancelled";
  return failure ? "failure" : "success";
}

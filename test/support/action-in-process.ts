import { readFileSync } from "node:fs";
import type { Runner } from "../../src/action/runner.ts";
import { runStep } from "../../src/action/steps.ts";
import type { ActionRunner } from "../../src/sandbox/records.ts";

export const inProcess =
  (step: (runner: Runner) => Promise<void>): ActionRunner =>
  async (env, signal) => {
    const lines: string[] = [];
    let summary = "";
    const outputs: Record<string, string> = {};
    const [owner = "", repo = ""] = env.GITHUB_REPOSITORY!.split("/");
    const payload = JSON.parse(readFileSync(env.GITHUB_EVENT_PATH!, "utf8"));
    const ok = await step({
      env,
      input: (name) => env[`INPUT_${name.toUpperCase()}`] ?? "",
      apiUrl: env.GITHUB_API_URL!,
      serverUrl: env.GITHUB_SERVER_URL!,
      names: { owner, repo },
      event: { name: env.GITHUB_EVENT_NAME!, payload },
      ref: env.GITHUB_REF!,
      defaultBranch: payload.repository?.default_branch,
      runId: Number(env.GITHUB_RUN_ID),
      runAttempt: Number(env.GITHUB_RUN_ATTEMPT),
      workspace: env.GITHUB_WORKSPACE!,
      temp: env.RUNNER_TEMP!,
      watchCancellation: () => signal,
      setOutput: (name, value) => (outputs[name] = value),
      setSummary: async (text) => (summary = text),
      info: (text) => lines.push(text),
      warn: (text) => lines.push(text),
    }).then(
      () => true,
      (error) => {
        lines.push(String(error));
        return false;
      },
    );
    return { ok, log: lines.join("\n"), outputs, summary };
  };

/** The Action's own steps without a process for each, for conversations that are not about hosting. */
export const actionInProcess = inProcess(runStep);

import * as core from "@actions/core";
import { context } from "@actions/github";
import * as z from "zod";
import { messageOf } from "../system/errors.ts";
import type { Runner } from "./runner.ts";
import { runStep } from "./steps.ts";

const pathsSchema = z.object({ GITHUB_WORKSPACE: z.string(), RUNNER_TEMP: z.string() });

function watchCancellation(): AbortSignal {
  const cancellation = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => cancellation.abort());
  return cancellation.signal;
}

function thisRunner(): Runner {
  const paths = pathsSchema.safeParse(process.env).data;
  if (!paths) throw new Error("This is a GitHub Action, and runs only as a step of a workflow.");
  return {
    env: process.env,
    input: (name) => core.getInput(name),
    apiUrl: context.apiUrl,
    serverUrl: context.serverUrl,
    names: context.repo,
    event: { name: context.eventName, payload: context.payload },
    ref: context.ref,
    defaultBranch: z.string().safeParse(context.payload.repository?.default_branch).data,
    runId: context.runId,
    runAttempt: context.runAttempt,
    workspace: paths.GITHUB_WORKSPACE,
    temp: paths.RUNNER_TEMP,
    watchCancellation,
    setOutput: core.setOutput,
    setSummary: (text) => core.summary.addRaw(text).write({ overwrite: true }),
    info: core.info,
    warn: core.warning,
  };
}

/** Runs the step through GitHub's toolkit. */
export async function runOnRunner(): Promise<void> {
  try {
    await runStep(thisRunner());
  } catch (error) {
    core.setFailed(messageOf(error));
  }
}

import { isDeepStrictEqual } from "node:util";
import type { Config } from "../../documents/config.ts";
import { CONFIG_PATH } from "../../documents/config.ts";
import { isAlwaysPassed } from "../../system/environment.ts";
import { describeFinding, type Reading } from "../../text/finding.ts";
import { RUNNER_PATH } from "../paths.ts";
import { type Runner, runnerOf } from "../runner.ts";
import type { Workflow } from "../workflow.ts";
import { fail, pass, type Result, warn } from "./check.ts";
import { REWRITE } from "./workflow.ts";

/** Whether both jobs are as the runner's file says, and its variables reach the commands. */
export function checkRunner({ value, findings }: Reading<Runner>, workflow: Workflow, config: Config | null): Result {
  if (!value)
    return fail(
      findings.map((finding) => describeFinding({ ...finding, file: RUNNER_PATH })).join("\n"),
      "Correct it.",
    );
  const differences = ["work", "verify"].flatMap((job) => {
    const installed = runnerOf(workflow, job);
    const keys = Object.keys({ ...value, ...installed }) as (keyof Runner)[];
    const differing = keys.filter((key) => !isDeepStrictEqual(value[key], installed[key]));
    return differing.length > 0 ? `The ${job} job differs from ${RUNNER_PATH} in ${differing.join(", ")}.` : [];
  });
  if (differences.length > 0)
    return warn(differences.join("\n"), `Run "briefwright init". If it keeps the workflow: ${REWRITE}`);
  const unnamed = Object.keys(value.env ?? {}).filter(
    (name) => config && !isAlwaysPassed(name) && ![...config.command_env, ...config.agent_env].includes(name),
  );
  if (unnamed.length > 0)
    return warn(
      `The jobs set ${unnamed.join(", ")}, which no command receives.`,
      `Add to "command_env" in ${CONFIG_PATH} what commands need.`,
    );
  return pass(`Both jobs are as ${RUNNER_PATH} says.`);
}

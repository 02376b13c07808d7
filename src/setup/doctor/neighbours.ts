import { BLOCKING_BRANCH, STATE_BRANCH } from "../../engine/names.ts";
import { fail, pass, type Result, unknown, warn } from "./check.ts";
import type { GitHubFacts } from "./facts.ts";

const READ_CONTENTS = "Use a token that can read the contents and the checks.";

/** Services that build every pushed branch, and that a state commit is not sure to turn away. */
const DEPLOY_SERVICES: [name: RegExp, advice: string][] = [
  [
    /vercel/i,
    "Vercel obeys the state branch's vercel.json only if the project's root directory is the repository's. Otherwise put a copy of that file in the root directory, on that branch.",
  ],
  [/amplify|railway|heroku|deno|zeabur/i, ""],
];

export function checkBranches({ hasBlockingBranch }: GitHubFacts): Result {
  if (hasBlockingBranch.hidden) return unknown(`Not seen: ${hasBlockingBranch.hidden}`, READ_CONTENTS);
  if (!hasBlockingBranch.value) return pass(`No branch is in the way of ${BLOCKING_BRANCH}/**.`);
  return fail(
    `There is a branch named ${BLOCKING_BRANCH}, beside which git allows no branch ${BLOCKING_BRANCH}/….`,
    "Rename or delete it.",
  );
}

/** A small feature makes some 25 commits on the state branch, and each could be a billed build. */
export function checkPreviews({ reporters, defaultBranch }: GitHubFacts): Result {
  if (!reporters.value) return unknown(`Not seen: ${reporters.hidden}`, READ_CONTENTS);
  const { onState, onDefault } = reporters.value;
  const names = onState ?? onDefault.filter((name) => DEPLOY_SERVICES.some(([service]) => service.test(name)));
  if (names.length === 0)
    return pass(
      onState
        ? `Nothing reported on the latest commits of ${STATE_BRANCH}.`
        : `No service on ${defaultBranch} is known to build ${STATE_BRANCH}. Look again after the first feature.`,
    );
  const advice = DEPLOY_SERVICES.flatMap(([service, text]) => (names.some((name) => service.test(name)) && text) || []);
  return warn(
    `${onState ? "These run" : "These may run"} for every commit of ${STATE_BRANCH}: ${names.join(", ")}.`,
    [`Exclude ${STATE_BRANCH} in the settings of each.`, ...advice].join(" "),
  );
}

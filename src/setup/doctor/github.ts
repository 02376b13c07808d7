import { BOT_ADVICE } from "../advice.ts";
import { WORKFLOW_PATH } from "../paths.ts";
import { digestOf } from "../record.ts";
import type { Workflow } from "../workflow.ts";
import { type Check, fail, named, pass, type Result, unknown, warn } from "./check.ts";
import { checkCloudVariables } from "./cloud.ts";
import type { GitHubFacts, Unreached } from "./facts.ts";
import { checkFiles, NEEDS_CONFIG, NEEDS_WORKFLOW } from "./files.ts";
import type { Installation } from "./installation.ts";
import { checkBranches, checkPreviews } from "./neighbours.ts";
import { checkActions, checkPulls, checkRules, checkSecrets, usesHostedApp } from "./settings.ts";

function checkRepository({ name, hasIssues, isArchived }: GitHubFacts): Result {
  if (isArchived) return fail(`${name} is archived.`, "Unarchive it under Settings → General.");
  return hasIssues ? pass(name) : fail(`${name} has issues turned off.`, "Turn them on under Settings → General.");
}

function fingerprint({ configText, workflowText, record }: Installation): string {
  return [configText, workflowText, JSON.stringify(record)].map(digestOf).join();
}

/** Only what is on the default branch ever runs. */
function checkDefaultBranch(facts: GitHubFacts, local: Installation, version: string): Result {
  const { defaultBranch, installation, workflowState } = facts;
  const push = `Get your .github onto ${defaultBranch}.`;
  if (!installation.value)
    return unknown(`Not seen: ${installation.hidden}`, "Use a token that can read the contents.");
  if (!installation.value.paths.includes(WORKFLOW_PATH))
    return fail(`${WORKFLOW_PATH} is not on ${defaultBranch}.`, `${push} Until then the bot cannot answer.`);
  const failures = checkFiles(installation.value, version).filter(({ status }) => status === "fail");
  if (failures.length > 0)
    return fail(
      failures.map(({ name, detail }) => `On ${defaultBranch}, ${name}: ${detail}`).join("\n"),
      `Make the checks above pass. ${push}`,
    );
  if (workflowState.hidden)
    return unknown(`Whether the workflow is enabled was not seen: ${workflowState.hidden}`, "Look on the Actions tab.");
  if (workflowState.value !== "active")
    return fail(
      `The workflow is ${workflowState.value}.`,
      `Enable it on the Actions tab. The bot would report: ${BOT_ADVICE.workflow}`,
    );
  if (fingerprint(installation.value) !== fingerprint(local))
    return warn(
      `Your files differ from those on ${defaultBranch}, which are the ones that run.`,
      "Push yours, or pull.",
    );
  return pass(`Installed on ${defaultBranch}, and enabled.`);
}

/** Settings are judged against the files that run, or against the local ones while there are none. */
export function checkGitHub(facts: GitHubFacts | Unreached, local: Installation, version: string): Check[] {
  const ask = (judge: (seen: GitHubFacts) => Result): Result =>
    "cause" in facts ? unknown(facts.cause, facts.fix) : judge(facts);
  const live = "cause" in facts ? undefined : facts.installation.value;
  const { workflow, config } = live?.workflow.value ? live : local;
  const withWorkflow = (judge: (seen: GitHubFacts, valid: Workflow) => Result): Result =>
    ask((seen) => (workflow.value ? judge(seen, workflow.value) : NEEDS_WORKFLOW));
  const isHosted = !("cause" in facts) && workflow.value && usesHostedApp(facts, workflow.value);
  const cloud =
    !("cause" in facts) && workflow.value && config.value && checkCloudVariables(facts, workflow.value, config.value);
  return named({
    repository: "cause" in facts && facts.isRefused ? fail(facts.cause, facts.fix) : ask(checkRepository),
    "default branch": ask((seen) => checkDefaultBranch(seen, local, version)),
    actions: withWorkflow(checkActions),
    secrets: withWorkflow((seen, valid) => (config.value ? checkSecrets(seen, valid, config.value) : NEEDS_CONFIG)),
    ...(cloud && { "cloud variables": cloud }),
    "pull requests": withWorkflow(checkPulls),
    rulesets: withWorkflow(checkRules),
    branches: ask(checkBranches),
    previews: ask(checkPreviews),
    ...(isHosted && {
      app: unknown(
        "A person's token cannot see whether the app is installed and running.",
        "Comment /brief help on an issue. The app answers at once.",
      ),
    }),
  });
}

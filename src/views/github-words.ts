import { featureBranch } from "../documents/paths.ts";
import { PLAN_LABEL } from "../engine/labels.ts";
import type { State } from "../engine/state.ts";
import { code } from "../text/escape.ts";
import { fileUrl } from "./links.ts";
import type { HostWords } from "./view.ts";
import { mergeYourself } from "./workflow-token.ts";

export function slashCommand(words: string): string {
  return code(`/brief ${words}`);
}

export function githubWords(
  repositoryUrl: string,
  { feature, phase, base, verification }: State,
  usesWorkflowToken = false,
): HostWords {
  const branch = featureBranch(feature);
  const documentsRef = phase === "done" ? (base ?? "HEAD") : branch;
  return {
    command: slashCommand,
    pull: (number) => `#${number}`,
    file: (label, path) => `[${label}](${fileUrl(repositoryUrl, documentsRef, path)})`,
    line: (path, line, ref = verification?.head ?? branch) =>
      `[${code(`${path}:${line}`, true)}](${fileUrl(repositoryUrl, ref, path)}#L${line})`,
    run: (label, id) => `[${label}](${repositoryUrl}/actions/runs/${id})`,
    featureBranch: `[${code(branch)}](${repositoryUrl}/tree/${branch})`,
    send: "comment",
    reply: "reply with",
    hasLabels: true,
    goOn: slashCommand("retry"),
    askForPlan: `add the label ${code(PLAN_LABEL)} or comment \`/brief plan\``,
    afterReadingBrief: `Edit the file if anything is off. Then add the label ${code(PLAN_LABEL)}, or comment \`/brief plan\`.`,
    approveToStart: "Comment `/brief approve` to lock it and start.",
    takeFeature: usesWorkflowToken ? mergeYourself : (name) => `Merge ${name}, or comment \`/brief merge\`.`,
    needsPerson: "I need a maintainer.",
    untilFixed: "Nothing new starts until someone comments `/brief retry`.",
    inDraft: (pull) => `in draft #${pull}`,
    mergeRefused: (pull) => `GitHub would not merge #${pull}:`,
    afterMergeRefused: "Deal with that, then merge it yourself.",
    whileCancelling: "Runs are being stopped and pull requests closed.",
    startParts: "comment `/brief` on each to start it",
    provideSecret: "Store it as a repository secret, pass it to the work job and list it under `agent_env`.",
    noSecrets: "Never put a secret in a comment.",
    fixTask: "push a fix",
    fixFeature: "Push a fix",
    afterDailyBudget: "Work goes on by itself when there is room",
    configPlace: "on the default branch",
  };
}

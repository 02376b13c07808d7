import { relative } from "node:path";
import { featureBranch } from "../../documents/paths.ts";
import type { State } from "../../engine/state.ts";
import { code } from "../../text/escape.ts";
import type { HostWords } from "../../views/view.ts";
import { HIDDEN_REFS } from "../branches.ts";
import { patchPath } from "../no-commit.ts";
import type { Project } from "../project.ts";
import { RunRecords } from "../run-records.ts";
import type { Thread } from "../thread.ts";

/** The feature that is spoken of. `flags` are those that the next command needs too. */
export interface Subject {
  project: Project;
  state: State;
  thread: Thread;
  flags: string;
}

function shellWord(text: string): string {
  return /^[\w./:@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function nearPath(path: string): string {
  const near = relative(process.cwd(), path);
  return shellWord(near.length < path.length ? near : path);
}

function mergeCommand({ project, state, thread }: Subject): string {
  if (!thread.noCommit) return `git merge ${featureBranch(state.feature)}`;
  // In a subfolder, `git apply` passes over the files outside it.
  const git = process.cwd() === project.root ? "git" : `git -C ${nearPath(project.root)}`;
  return `${git} apply ${shellWord(relative(project.root, patchPath(project, state)))}`;
}

/** The shell command that does what a `/brief` comment does on GitHub. */
function commandFor(subject: Subject, words: string): string {
  const { issue } = subject.state;
  const run = `briefwright run ${issue}${subject.flags}`;
  const [verb = "", ...rest] = words.split(" ");
  if (verb === "" || verb.startsWith("[")) return `briefwright interview ${issue} ${words}`;
  if (verb === "skip") return `briefwright interview ${issue} --skip`;
  if (verb === "plan") return [`briefwright plan ${issue}${subject.flags}`, ...rest].join(" ");
  if (verb === "approve" || verb === "resume") return run;
  return verb === "merge" ? mergeCommand(subject) : `${run} ${words.replaceAll("#", "")}`;
}

/** In a terminal, hints are shell commands, links are places on disk, and pull requests are branches. */
export function terminalWords(subject: Subject): HostWords {
  const { project, state, thread } = subject;
  const command = (words: string): string => code(commandFor(subject, words));
  const refOf = (branch: string): string => (thread.noCommit ? HIDDEN_REFS + branch : branch);
  const feature = refOf(featureBranch(state.feature));
  const documentsRef = state.phase === "done" ? "HEAD" : feature;
  const pull = (id: number): string => {
    const branch = thread.pulls.find(({ number }) => number === id)?.branch;
    return branch ? code(refOf(branch)) : "its branch";
  };
  return {
    command,
    pull,
    file: (label, path) => `${label} (${code(`git show ${shellWord(`${documentsRef}:${path}`)}`)})`,
    line: (path, line) => code(`${path}:${line}`, true),
    run: (label, id) => `${label} (${code(nearPath(new RunRecords(project, state.issue).logPath(id)))})`,
    featureBranch: `${code(featureBranch(state.feature))} (${code(`git switch --detach ${feature}`)})`,
    send: "run",
    reply: "run",
    hasLabels: false,
    goOn: command("resume"),
    askForPlan: command("plan"),
    afterReadingBrief: `If anything is off, ${command("refine what should change")}. Otherwise ${command("plan")}.`,
    approveToStart: "Approving locks it and starts the work.",
    takeFeature: () => `Take it with ${command("merge")}.`,
    needsPerson: "This needs you.",
    untilFixed: `Once that is fixed, ${command("resume")} goes on.`,
    inDraft: (id) => `on ${pull(id)}`,
    mergeRefused: (id) => `I did not merge ${pull(id)}:`,
    afterMergeRefused: `Take it with ${command("merge")}.`,
    whileCancelling: "Its runs are stopped, and its branches stay.",
    startParts: "`briefwright status` lists them",
    provideSecret: "Export it, and list it under `agent_env`.",
    noSecrets: "Never put a secret in an answer.",
    fixTask: "commit a fix on its branch",
    fixFeature: "Commit a fix on the feature branch",
    afterDailyBudget: `${command("resume")} goes on when there is room`,
    configPlace: "in your work tree",
  };
}
